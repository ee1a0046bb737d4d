import { excerpt } from '../../../text/decode.js';
import { bandwidthOfModel, limitOf } from '../bandwidth.js';
import { gatherWhole, says, signedCodes, type Maker } from '../maker.js';
import type { ErrorQueue } from '../scope.js';

/** The bits of the event status register for a command, execution or device error. */
const REFUSALS = 32 | 16 | 8;

/** Reading the register is what releases the events behind it. */
const EVENTS: ErrorQueue = {
  query: '*ESR?',
  async drain(scope) {
    const status = await scope.link.number('*ESR?');
    if ((status & REFUSALS) === 0) return [];
    const events = await scope.ask('ALLEV?');
    return [events ? excerpt(events, 200).slice(1, -1) : `event status ${status}`];
  },
};

export const tektronix: Maker = {
  vendor: /^tektronix/i,
  models: /^((MSO|DPO|MDO|TDS|TBS|LPD) ?\d|(DSA|CSA) ?7)/i,
  errors: EVENTS,
  rateQuery: 'HOR:SAMPLER?',
  setUp: (channel) => [
    'HEAD 0',
    'ACQ:MOD SAM',
    'ACQ:STOPA SEQ',
    `DAT:SOU CH${channel}`,
    'DAT:ENC SRI',
  ],
  bandwidthHz: async (scope) =>
    (await scope.askNumber('CONFIG:ANALO:BANDW?')) ??
    bandwidthOfModel(scope.model, [
      [/^(?:MSO|DPO|MDO|DSA) ?[2-7](\d{2,3})\d/i, 100],
      [/^TBS ?\d(\d\d)\d/i, 10],
    ]),
  async settings(scope) {
    const query = (rest: string): string => `CH${scope.channel}:${rest}?`;
    const probeGain = await scope.askNumber(query('PRO:GAIN'));
    const attenuation = await scope.askNumber(query('PROBEF:EXTA'));
    return {
      limitHz: limitOf(await scope.ask(query('BAN'))),
      fiftyOhms: says(await scope.ask(query('TER')), /^(50(\.0*)?(E\+?0+)?|5\.0*E\+?0?1)$/i),
      probeFactor: (probeGain ?? attenuation) && (attenuation ?? 1) / (probeGain ?? 1),
    };
  },
  async acquire(scope) {
    const { link } = scope;
    await scope.set('ACQ:STATE ON');
    await link.text('*OPC?');
    const points = await link.number('HOR:RECO?');
    // A model may heed only one of the two commands for the width, so it is read back.
    link.send('DAT:WID 2', 'WFMO:BYT_N 2', 'DAT:STAR 1', `DAT:STOP ${points}`);
    const width = (await scope.askNumber('WFMO:BYT_N?')) ?? 2;
    if (width !== 1 && width !== 2) throw link.unexpected('WFMO:BYT_N?', String(width));
    // One by one, because the fields of WFMO? differ with the firmware.
    const stepSeconds = await link.number('WFMO:XINCR?');
    const voltsPerCode = await link.number('WFMO:YMULT?');
    const offsetCodes = await link.number('WFMO:YOFF?');
    const offsetVolts = await link.number('WFMO:YZERO?');
    return {
      sampleRateHz: 1 / stepSeconds,
      ...signedCodes(await gatherWhole(link, { points, width }, 'CURV?'), width),
      voltsPerCode,
      zeroVolts: offsetVolts - offsetCodes * voltsPerCode,
    };
  },
};
