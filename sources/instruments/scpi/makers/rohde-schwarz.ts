import { bandwidthOfModel, bandwidthOfOptions, limitOf } from '../bandwidth.js';
import { gatherWhole, notPlainSampling, says, type Maker } from '../maker.js';
import type { Scope } from '../scope.js';

/** It sends volts, so clipping shows only as values at the edge of the channel's range. */
const CLIPPED_SHARE = 0.99;

/** The options that set the bandwidth, in MHz, of models with two channels and with four. */
const RTB_OPTIONS = { B221: 100, B241: 100, B222: 200, B242: 200, B223: 300, B243: 300 };
// prettier-ignore
const RTM_OPTIONS = { B222: 200, B242: 200, B223: 350, B243: 350, B225: 500, B245: 500, B2210: 1000, B2410: 1000 };
const RTB_LEAST_HZ = 70e6;

/** What differs between the families. `channel` is as in `CHAN1`. */
interface Own extends Pick<Maker, 'models' | 'bandwidthHz'> {
  setUp(channel: string): string[];
  /** Commands that it takes only while stopped. */
  whenStopped?(channel: string): string[];
  probeFactor(scope: Scope): Promise<number | undefined>;
}

function family(own: Own): Maker {
  return {
    vendor: /^rohde/i,
    models: own.models,
    rateQuery: 'ACQ:SRAT?',
    setUp: (channel) => ['FORM:DATA REAL,32', 'FORM:BORD LSBF', ...own.setUp(`CHAN${channel}`)],
    bandwidthHz: own.bandwidthHz,
    settings: async (scope) => ({
      limitHz: limitOf(await scope.ask(`CHAN${scope.channel}:BAND?`)),
      fiftyOhms: says(await scope.ask(`CHAN${scope.channel}:COUP?`), /^DC$/i),
      probeFactor: await own.probeFactor(scope),
    }),
    async acquire(scope) {
      const { link, channel } = scope;
      const query = (rest: string): string => `CHAN${channel}:${rest}?`;
      await scope.set('SING');
      await link.text('*OPC?');
      if (own.whenStopped) await scope.set(...own.whenStopped(`CHAN${channel}`));
      const [startSeconds, stopSeconds, points, valuesPerPoint] = await link.numbers(
        query('DATA:HEAD'),
        4,
      );
      if (valuesPerPoint !== 1) throw notPlainSampling(link);
      const reachVolts = (CLIPPED_SHARE * (await link.number(query('RANG')))) / 2;
      const positionVolts = (await link.number(query('POS'))) * (await link.number(query('SCAL')));
      const middleVolts = (await link.number(query('OFFS'))) - positionVolts;
      return {
        sampleRateHz: points / (stopSeconds - startSeconds),
        codes: new Float32Array(await gatherWhole(link, { points, width: 4 }, query('DATA'))),
        voltsPerCode: 1,
        zeroVolts: 0,
        rails: { low: middleVolts - reachVolts, high: middleVolts + reachVolts },
      };
    },
  };
}

export const rohdeSchwarzBench = family({
  models: /^(RT[ABCM]|HMO)/i,
  setUp: (channel) => [`${channel}:TYPE SAMP`, 'ACQ:TYPE REFR'],
  whenStopped: (channel) => [`${channel}:DATA:POIN MAX`],
  async bandwidthHz(scope) {
    const { model } = scope;
    if (!/^(RT[AB]|RTM3)/i.test(model)) return bandwidthOfModel(model, [[/^RTM[12](\d\d)/i, 100]]);
    const installed = (await scope.ask('*OPT?'))?.match(/\w+/g) ?? undefined;
    if (!installed) return undefined;
    return /^RTB/i.test(model)
      ? (bandwidthOfOptions(installed, RTB_OPTIONS) ?? RTB_LEAST_HZ)
      : bandwidthOfOptions(installed, RTM_OPTIONS);
  },
  probeFactor: (scope) => scope.askNumber(`PROB${scope.channel}:SET:ATT:MAN?`),
});

const lab: Own = {
  models: /^RT[OEP]/i,
  setUp: (channel) => [
    `${channel}:TYPE SAMP`,
    `${channel}:ARIT OFF`,
    'ACQ:COUN 1',
    'EXP:WAV:INCX OFF',
  ],
  bandwidthHz: async ({ model }) => bandwidthOfModel(model, [[/^RT[OE] ?[12](\d\d)\d/i, 100]]),
  async probeFactor(scope) {
    const query = (rest: string): string => `PROB${scope.channel}:SET:ATT${rest}?`;
    const isDetected = says(await scope.ask(query(':MODE')), /^AUTO/i);
    return scope.askNumber(query(isDetected ? '' : ':MAN'));
  },
};

export const rohdeSchwarzLab = family(lab);

export const rohdeSchwarzMxo = family({
  ...lab,
  models: /^MXO/i,
  setUp: () => ['ACQ:TYPE SAMP', 'ACQ:COUN 1'],
});
