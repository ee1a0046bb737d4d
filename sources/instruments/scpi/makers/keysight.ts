import { bandwidthOfModel, limitOf } from '../bandwidth.js';
import type { ScpiLink } from '../link.js';
import { gatherWhole, notPlainSampling, says, type Maker, type ScopeRecord } from '../maker.js';

const VENDOR = /^(keysight|agilent)/i;
const RUNNING = 8;

/** Both families begin their preamble with the same ten numbers. */
async function readWords(
  link: ScpiLink,
  plainType: number,
): Promise<Omit<ScopeRecord, 'codes' | 'rails'> & { words: ArrayBuffer }> {
  const [, type, points, , stepSeconds, , , voltsPerCode, originVolts, referenceCode] =
    await link.numbers(':WAV:PRE?', 10);
  if (type !== plainType) throw notPlainSampling(link);
  return {
    sampleRateHz: 1 / stepSeconds,
    voltsPerCode,
    zeroVolts: originVolts - referenceCode * voltsPerCode,
    words: await gatherWhole(link, { points, width: 2 }, ':WAV:DATA?'),
  };
}

export const infiniiVision: Maker = {
  vendor: VENDOR,
  models: /^((DSO|MSO|EDU)-?X ?[1-6]\d{3}|[DM]SO ?[567]\d{3}|HD3|[MP]924\d)/i,
  rateQuery: ':ACQ:SRAT?',
  setUp: (channel) => [
    ':ACQ:TYPE NORM',
    `:WAV:SOUR CHAN${channel}`,
    ':WAV:FORM WORD',
    ':WAV:BYT LSBF',
    ':WAV:UNS 1',
  ],
  bandwidthHz: async ({ model }) =>
    bandwidthOfModel(model, [
      // These are sold by licence, and their number gives only the least.
      [/^(EDU|HD3)/i, { EDU: 50, HD3: 200 }],
      [/X ?(1|200|600)/i, { 1: 70, 200: 70, 600: 1000 }],
      [/^[DM]SO\D*[2-7](\d\d)\d/i, 100],
    ]),
  settings: async (scope) => ({
    limitHz: limitOf(await scope.ask(`:CHAN${scope.channel}:BWL?`)),
    fiftyOhms: says(await scope.ask(`:CHAN${scope.channel}:IMP?`), /^FIFT/i),
    probeFactor: await scope.askNumber(`:CHAN${scope.channel}:PROB?`),
  }),
  async acquire(scope) {
    const { link } = scope;
    await link.text(':STOP;*OPC?');
    await scope.set(':SING');
    await link.waitFor(':OPER:COND?', (reply) => (Number(reply) & RUNNING) === 0);
    // Otherwise it sends the thinned record of its screen, which aliases.
    await scope.set(':WAV:POIN:MODE RAW', ':WAV:POIN MAX');
    const { words, ...scale } = await readWords(link, 0);
    return { ...scale, codes: new Uint16Array(words), rails: { low: 0x0100, high: 0xff00 } };
  },
};

export const infiniium: Maker = {
  vendor: VENDOR,
  models: /^((DSO|DSA|MSO)-?[SVXZ]? ?\d{3}|[EMU]XR ?\d|XR8|548\d\d|N8900)/i,
  rateQuery: ':ACQ:SRAT?',
  setUp: (channel) => [
    ':SYST:HEAD OFF',
    ':ACQ:MODE RTIM',
    ':ACQ:AVER OFF',
    ':ACQ:INT OFF',
    `:WAV:SOUR CHAN${channel}`,
    ':WAV:FORM WORD',
    ':WAV:BYT LSBF',
    ':WAV:STR OFF',
  ],
  bandwidthHz: async (scope) =>
    bandwidthOfModel(scope.model, [
      [/^(?:[DM]SO-?S|[EM]XR) ?(\d\d)\d/i, 100],
      [/^(?:DSO|DSA|MSO)-?[VZ] ?(\d\d)\d/i, 1000],
      [/^UXR ?(\d{3})\d/i, 1000],
      [/^(?:DSO|DSA|MSO)-?X? ?[89](\d{2,3})\d/i, 100],
    ]) ?? (await scope.askNumber(':ACQ:BAND?')),
  async settings(scope) {
    const ownHz = limitOf(await scope.ask(`:CHAN${scope.channel}:BWL?`));
    // A second filter acts on all the channels.
    const sharedHz = await scope.askNumber(':ACQ:BAND?');
    const probe = (await scope.ask(`:CHAN${scope.channel}:PROB?`)) ?? '';
    const value = Number.parseFloat(probe);
    return {
      limitHz: sharedHz ? Math.min(sharedHz, ownHz ?? Infinity) : ownHz,
      fiftyOhms: says(await scope.ask(`:CHAN${scope.channel}:INP?`), /50|FIFT/i),
      probeFactor: (/DEC/i.test(probe) ? 10 ** (value / 20) : value) || undefined,
    };
  },
  async acquire({ link, channel }) {
    await link.text(`:DIG CHAN${channel};*OPC?`);
    const { words, ...scale } = await readWords(link, 1);
    // Older models mark holes and clipping with codes from 31232 up.
    return { ...scale, codes: new Int16Array(words), rails: { low: -32_704, high: 31_232 } };
  },
};
