import { numberedTables, withAuto, type Dialect } from '../dialect.js';

const REFERENCE = ':DISP:WIND:TRAC:Y:RLEV';

/** The X-series in its swept SA measurement, the EMI receivers N9038 and N9048 included. */
export const keysight: Dialect = {
  identity: /^(Keysight|Agilent)[^,]*, *N90[0-4]\d[AB]/i,
  limits: () => ({ fewestPoints: 1, mostPoints: 1001, mostAttenuationDb: 50 }),
  asksLimits: true,
  modes: [
    { query: ':INST:SEL?', wanted: /^SA$/i, value: 'SA', command: ':INST:SEL %' },
    // Without NDEF, choosing a measurement presets it.
    { query: ':CONF?', wanted: /^SAN/i, value: 'SAN', command: ':CONF:%:NDEF' },
  ],
  fixed: [
    [':UNIT:POW', 'DBM'],
    [':FORM', 'ASC'],
    [':TRIG:SOUR', 'IMM'],
    [':SWE:EGAT', 'OFF'],
    // In an FFT sweep a point has no time of its own.
    [':SWE:TYPE', 'SWE'],
    [':TRAC1:UPD', 'ON'],
  ],
  headers: {
    rbw: ':BAND',
    vbw: ':BAND:VID',
    reference: REFERENCE,
    trace: ':TRAC? TRACE1',
    points: ':SWE:POIN',
    attenuation: ':POW:ATT',
    coupling: ':INP:COUP',
    errors: ':SYST:ERR?',
    abort: ':ABOR',
  },
  preamp: [
    [':POW:GAIN', 'ON'],
    [':POW:GAIN:BAND', 'FULL'],
  ],
  referenceDb: -10,
  detectors: {
    peak: [[':DET:TRAC1', 'POS']],
    rms: [
      [':DET:TRAC1', 'AVER'],
      [':AVER:TYPE', 'RMS'],
    ],
    'quasi-peak': [[':DET:TRAC1', 'QPE']],
    'cispr-average': [[':DET:TRAC1', 'EAV']],
  },
  bypassVideo: ['rms', 'quasi-peak', 'cispr-average'],
  filters: {
    gaussian: [
      [':EMC:STAN', 'NONE'],
      [':BAND:SHAP', 'GAUS'],
      [':BAND:TYPE', 'DB3'],
    ],
    cispr: [':EMC:STAN', 'CISP'],
  },
  hold: { mode: ':TRAC1:TYPE', count: ':AVER:COUN' },
  end: 'event',
  flags: { overload: [':STAT:QUES:INT', 16 | 32], tooFast: [':STAT:QUES:INT', 8] },
  corrections: [
    { name: 'external gain', header: ':CORR:SA:GAIN', sign: -1 },
    {
      name: 'level offset',
      header: `${REFERENCE}:OFFS`,
      sign: 1,
      switch: `${REFERENCE}:OFFS:STAT`,
    },
    ...numberedTables(8, (n) => `:CORR:CSET${n}`, ':CORR:CSET:ALL'),
  ],
  restored: [
    ...[':BAND:SHAP', ':BAND:TYPE', ':EMC:STAN', ':SWE:POIN', ':TRAC1:TYPE', ':AVER:COUN'],
    ...withAuto(':BAND', ':BAND:VID', ':DET:TRAC1', ':AVER:TYPE', ':SWE:TYPE', ':SWE:TIME'),
    ...[
      ':TRAC1:UPD',
      ':TRAC1:DISP',
      ':POW:GAIN:BAND',
      ':POW:GAIN',
      ':POW:ATT',
      REFERENCE,
      ':POW:ATT:AUTO',
    ],
  ],
};
