import { numberedTables, topHzOf, withAuto, type Dialect } from '../dialect.js';

// prettier-ignore
const TOPS: [RegExp, number][] = [
  [/SA44/, 4.4], [/SA124/, 12.4], [/BB60/, 6], [/SP145/, 14.5], [/SM200/, 20], [/SM435/, 43.5],
];

/** Signal Hound's receivers, through the sweep mode of their program Spike. */
export const spike: Dialect = {
  identity: /^Signal ?Hound/i,
  limits: (model) => ({
    topHz: topHzOf(model, TOPS),
    fewestPoints: 1,
    mostPoints: 10_001,
    mostAttenuationDb: 30,
  }),
  modes: [{ query: ':INST:SEL?', wanted: /^SA$/i, value: 'SA', command: ':INST:SEL %' }],
  fixed: [
    [':FORM:TRAC', 'ASCII'],
    [':TRAC:SEL', 1],
    [':TRAC:TYPE', 'WRITE'],
    [':TRAC:UPD', 'ON'],
    [':CALC:MATH:STAT', 'OFF'],
    // It keeps the lower of two sweeps, which loses bursts.
    [':POW:RF:SPURREJECT', 'OFF'],
    [':POW:RF:ATT:AUTO', 'ON'],
    [':POW:RF:GAIN:AUTO', 'ON'],
    [':POW:RF:PREAMP:AUTO', 'ON'],
  ],
  headers: {
    rbw: ':BAND:RES',
    vbw: ':BAND:VID',
    reference: ':POW:RF:RLEV',
    trace: ':TRAC:DATA?',
    errors: ':SYST:ERR?',
    plugged: ':SYST:DEV:ACT?',
  },
  preamp: [],
  referenceDb: -10,
  referenceUnit: 'DBM',
  detectors: {
    peak: [
      [':SWE:DET:FUNC', 'MINMAX'],
      [':SWE:DET:UNIT', 'POWER'],
    ],
    rms: [
      [':SWE:DET:FUNC', 'AVERAGE'],
      [':SWE:DET:UNIT', 'POWER'],
    ],
  },
  filters: { gaussian: [[':BAND:SHAPE', 'FLATTOP']] },
  end: 'query',
  corrections: [
    { name: 'level offset', header: ':POW:RF:RLEV:OFFS', sign: 1 },
    ...numberedTables(8, (n) => `:CORR:PATH${n}:STAT`),
  ],
  fft: { bandHz: 20e6, startQuery: ':TRAC:XSTART?', stepQuery: ':TRAC:XINC?' },
  restored: [
    ...[':BAND:SHAPE', ':SWE:DET:FUNC', ':SWE:DET:UNIT', ':SWE:TIME', ':POW:RF:RLEV'],
    ...withAuto(':BAND:RES', ':BAND:VID'),
  ],
};
