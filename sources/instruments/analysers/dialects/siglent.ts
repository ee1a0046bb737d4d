import { numberedTables, topHzOf, withAuto, type Dialect } from '../dialect.js';

const REFERENCE = ':DISP:WIND:TRAC:Y:RLEV';

// prettier-ignore
const TOPS: [RegExp, number][] = [
  [/5083/, 13.6], [/5085/, 26.5], [/\d015/, 1.5], [/\d021/, 2.1], [/\d032/, 3.2], [/\d050/, 5], [/\d075/, 7.5],
];

/** The SSA3000X, its Plus and -R, and the SVA1000X. They have no error queue. */
export const siglent: Dialect = {
  identity: /^Siglent[^,]*, *(SSA3|SVA1)/i,
  limits: (model) => ({
    topHz: topHzOf(model, TOPS),
    fewestPoints: 751,
    mostPoints: 751,
    mostAttenuationDb: 30,
  }),
  modes: [{ query: ':INST?', wanted: /^SA$/i, value: 'SA', command: ':INST %' }],
  fixed: [
    [':UNIT:POW', 'DBM'],
    [':FORM', 'ASC'],
    [':TRIG:SOUR', 'IMM'],
    [':SWE:MODE', 'SWE'],
    [':SWE:COUN', 1],
    [':TRAC1:MODE', 'WRIT'],
    [':CALC:MATH:FUNC', 'OFF'],
    [':DISP:WIND:TRAC:X:SPAC', 'LIN'],
    [':CORR:IMP', 'OHM50'],
    [':QPD:DWEL:TIME', 0.05],
  ],
  headers: {
    rbw: ':BWID',
    vbw: ':BWID:VID',
    reference: REFERENCE,
    trace: ':TRAC:DATA? 1',
    attenuation: ':POW:ATT',
    abort: ':ABOR',
  },
  preamp: [[':POW:GAIN', 'ON']],
  referenceDb: -20,
  detectors: {
    peak: [[':DET:TRAC1', 'POS']],
    rms: [
      [':DET:TRAC1', 'AVER'],
      [':AVER:TYPE', 'POW'],
    ],
    'quasi-peak': [[':DET:TRAC1', 'QUAS']],
  },
  filters: { gaussian: [[':FILT:TYPE', 'GAUSS']], cispr: [':FILT:TYPE', 'EMI'] },
  // The first SSA3000X may answer before its sweep has ended.
  end: 'query-and-wait',
  meterDwellSeconds: 0.05,
  corrections: [
    { name: 'level offset', header: ':DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS', sign: 1 },
    ...numberedTables(4, (n) => `:CORR:CSET${n}`, ':CORR:CSET:ALL'),
  ],
  restored: [
    ...[':FILT:TYPE', ':DET:TRAC1', ':AVER:TYPE', ...withAuto(':BWID', ':BWID:VID', ':SWE:TIME')],
    ...[':POW:GAIN', ':POW:ATT', REFERENCE, ':POW:ATT:AUTO'],
  ],
};

/** The SSA5000A differs in its points and in the name of its trace mode. */
export const siglent5000: Dialect = {
  ...siglent,
  identity: /^Siglent[^,]*, *SSA5/i,
  limits: (model) => ({ ...siglent.limits(model), fewestPoints: 201, mostPoints: 10_001 }),
  fixed: [...siglent.fixed.filter(([header]) => header !== ':TRAC1:MODE'), [':TRAC1:TYPE', 'WRIT']],
  headers: { ...siglent.headers, points: ':SWE:POIN' },
  restored: [':SWE:POIN', ...siglent.restored],
};
