import { setTimeout as sleep } from 'node:timers/promises';
import { bandwidthOfModel, bandwidthOfOptions, limitOf } from '../bandwidth.js';
import { gather, says, type Maker, type ScopeRecord } from '../maker.js';
import type { Scope } from '../scope.js';

/** The most that the DS1000Z sends at once. */
const PART_POINTS = 250_000;
/** Just after arming, the status can still be the last acquisition's STOP. */
const ARMING_MS = 150;

/** The licences that raise a DHO's bandwidth, to so many MHz, by the first digit of its number. */
const UPGRADES: Partial<Record<string, Record<string, number>>> = {
  1: { BW7T10: 100, BW7T20: 200, BW10T20: 200 },
  4: { BW2T4: 400, BW2T8: 800, BW4T8: 800 },
};

async function trigger(scope: Scope): Promise<void> {
  await scope.set(':SING');
  await scope.link.text('*OPC?');
  await sleep(ARMING_MS);
  await scope.link.waitFor(':TRIG:STAT?', (reply) => /^STOP/i.test(reply));
  await scope.set(':WAV:MODE RAW');
}

async function read({ link }: Scope, depth?: number): Promise<ScopeRecord> {
  // Unlike Keysight's, its origin is in codes.
  const [, , stated, , stepSeconds, , , voltsPerCode, originCode, referenceCode] =
    await link.numbers(':WAV:PRE?', 10);
  const points = depth ?? stated;
  const bytes = await gather(link, { points, width: 1 }, (first) => {
    link.send(`:WAV:STAR ${first + 1}`, `:WAV:STOP ${Math.min(points, first + PART_POINTS)}`);
    return link.block(':WAV:DATA?');
  });
  // Some models state the last range as the next record's length, so it is left at the whole.
  link.send(':WAV:STAR 1');
  return {
    sampleRateHz: 1 / stepSeconds,
    codes: new Uint8Array(bytes),
    voltsPerCode,
    zeroVolts: -(originCode + referenceCode) * voltsPerCode,
    rails: { low: 0, high: 255 },
  };
}

/** `1.0000E+06` or `1M`; nothing for `AUTO`. */
function depthOf(reply = ''): number | undefined {
  const scale = /\dM$/i.test(reply) ? 1e6 : /\dk$/i.test(reply) ? 1e3 : 1;
  return Math.round(scale * Number.parseFloat(reply)) || undefined;
}

export const rigol: Maker = {
  vendor: /^rigol/i,
  models: /^(DS|MSO) ?\d/i,
  rateQuery: ':ACQ:SRAT?',
  setUp: (channel) => [':ACQ:TYPE NORM', `:WAV:SOUR CHAN${channel}`, ':WAV:FORM BYTE'],
  bandwidthHz: async ({ model }) =>
    bandwidthOfModel(model, [
      [/^(?:DS|MSO) ?[125](\d\d)\d(?!\d)/i, 10],
      [/^(?:DS|MSO) ?[4678](\d{2,3})\d/i, 100],
    ]),
  settings: async (scope) => ({
    limitHz: limitOf(await scope.ask(`:CHAN${scope.channel}:BWL?`)),
    fiftyOhms: says(await scope.ask(`:CHAN${scope.channel}:IMP?`), /^FIFT/i),
    probeFactor: await scope.askNumber(`:CHAN${scope.channel}:PROB?`),
  }),
  async acquire(scope) {
    await trigger(scope);
    return read(scope);
  },
};

/** Once it has sent a part of a record, its preamble counts only that part. */
export const rigolDho: Maker = {
  ...rigol,
  models: /^(DHO|HDO|MHO) ?\d/i,
  async bandwidthHz(scope) {
    const upgrades = UPGRADES[/^(?:DHO|HDO) ?(\d)\d{3}/i.exec(scope.model)?.[1] ?? ''] ?? {};
    const installed = [];
    for (const name of Object.keys(upgrades))
      if ((await scope.ask(`:SYST:OPT:STAT? ${name}`)) === '1') installed.push(name);
    return (
      bandwidthOfOptions(installed, upgrades) ??
      bandwidthOfModel(scope.model, [
        [/^DHO ?([89]\d)\d(?!\d)/i, { 80: 70, 81: 100, 91: 125, 92: 250 }],
        [/^(?:DHO|HDO) ?[14](\d\d)\d/i, 10],
        [/^[DM]HO ?[25](\d\d)\d/i, 100],
      ])
    );
  },
  async acquire(scope) {
    // A change of mode resets the preamble's count, which is all there is if the depth is AUTO.
    scope.link.send(':WAV:MODE NORM');
    await trigger(scope);
    return read(scope, depthOf(await scope.ask(':ACQ:MDEP?')));
  },
};
