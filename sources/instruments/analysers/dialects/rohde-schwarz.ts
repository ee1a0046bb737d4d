import { withAuto, type Dialect } from '../dialect.js';

const REFERENCE = ':DISP:TRAC:Y:RLEV';

/** The FSW, FSV, FSV3000 and FPL, and the ESR and ESW in their spectrum mode. */
export const rohdeSchwarz: Dialect = {
  identity: /^Rohde ?& ?Schwarz[^,]*, *(FS[A-Z]|FPL|FPS|ES[A-Z]|EPL)/i,
  limits: () => ({ fewestPoints: 101, mostPoints: 1001, mostAttenuationDb: 50 }),
  asksLimits: true,
  modes: [{ query: ':INST:SEL?', wanted: /^SAN/i, value: 'SAN', command: ':INST:SEL %' }],
  fixed: [
    [':CALC:UNIT:POW', 'DBM'],
    [':FORM', 'ASC'],
    [':TRIG:SOUR', 'IMM'],
    [':SWE:EGAT', 'OFF'],
    [':SWE:TYPE', 'SWE'],
    [':CALC:MATH:STAT', 'OFF'],
    [':DISP:TRAC1:SMO', 'OFF'],
    [':DISP:TRAC:X:SPAC', 'LIN'],
    [':BAND:VID:TYPE', 'LIN'],
    [':INP:IMP', 50],
    [':INP:GAIN:AUTO', 'OFF'],
  ],
  headers: {
    rbw: ':BAND',
    vbw: ':BAND:VID',
    reference: REFERENCE,
    trace: ':TRAC? TRACE1',
    points: ':SWE:POIN',
    attenuation: ':INP:ATT',
    coupling: ':INP:COUP',
    errors: ':SYST:ERR?',
    abort: ':ABOR',
  },
  preamp: [[':INP:GAIN:STAT', 'ON']],
  // The reference level is where its converter clips.
  referenceDb: -5,
  detectors: {
    peak: [[':DET', 'POS']],
    rms: [[':DET', 'RMS']],
    'quasi-peak': [[':DET', 'QPE']],
    'cispr-average': [[':DET', 'CAV']],
  },
  bypassVideo: ['rms', 'quasi-peak', 'cispr-average'],
  filters: { gaussian: [[':BAND:TYPE', 'NORM']], cispr: [':BAND:TYPE', 'PULS', 'CISP'] },
  hold: { mode: ':DISP:TRAC1:MODE', count: ':SWE:COUN' },
  end: 'event',
  flags: { overload: [':STAT:QUES:POW', 1 | 4 | 8], tooFast: [':STAT:QUES:TIM', 2] },
  corrections: [
    { name: 'level offset', header: `${REFERENCE}:OFFS`, sign: 1 },
    { name: 'transducer', list: ':CORR:TRAN:ACT?', select: ':CORR:TRAN:SEL', switch: ':CORR:TRAN' },
    { name: 'external preamplifier', switch: ':INP:EGA' },
  ],
  restored: [
    ...[':BAND:TYPE', ':SWE:POIN', ':DISP:TRAC1:MODE', ':SWE:COUN'],
    ...withAuto(':BAND', ':BAND:VID', ':DET', ':SWE:TIME'),
    ...[':INP:GAIN:STAT', ':INP:ATT', REFERENCE, ':INP:ATT:AUTO'],
  ],
};
