import { numberedTables, topHzOf, withAuto, type Dialect } from '../dialect.js';

/** The families shorten WINDOW differently. */
const REFERENCE = ':DISP:WINDOW:TRAC:Y:SCAL:RLEV';
const OFFSET = { name: 'level offset', header: `${REFERENCE}:OFFS`, sign: 1 } as const;
const INPUT = [':POW:GAIN', ':POW:ATT', REFERENCE, ':POW:ATT:AUTO'];

// prettier-ignore
const TOPS: [RegExp, number][] = [
  [/DSA705/, 0.5], [/DSA710/, 1], [/15/, 1.5], [/3030/, 3], [/32/, 3.2], [/3045/, 4.5], [/5065/, 6.5], [/875/, 7.5],
];

export const rigolDsa: Dialect = {
  identity: /^Rigol[^,]*, *DSA[78]\d\d/i,
  limits: (model) => ({
    topHz: topHzOf(model, TOPS),
    ...(/DSA(815|7)/i.test(model)
      ? { fewestPoints: 601, mostPoints: 601 }
      : { fewestPoints: 101, mostPoints: 3001 }),
    mostAttenuationDb: 30,
  }),
  modes: [],
  fixed: [
    [':UNIT:POW', 'DBM'],
    [':FORM:TRAC:DATA', 'ASC'],
    [':TRIG:SEQ:SOUR', 'IMM'],
    [':SWE:COUN', 1],
    [':TRAC1:MODE', 'WRIT'],
    [':INP:IMP', 50],
  ],
  headers: {
    rbw: ':BAND:RES',
    vbw: ':BAND:VID',
    reference: REFERENCE,
    trace: ':TRAC:DATA? TRACE1',
    points: ':SWE:POIN',
    attenuation: ':POW:ATT',
    errors: ':SYST:ERR?',
    abort: ':ABOR',
  },
  preamp: [[':POW:GAIN', 'ON']],
  referenceDb: -10,
  detectors: { peak: [[':DET', 'POS']], rms: [[':DET', 'RMS']], 'quasi-peak': [[':DET', 'QPE']] },
  filters: { gaussian: [[':BAND:EMIF:STAT', 'OFF']], cispr: [':BAND:EMIF:STAT', 'ON'] },
  end: 'condition',
  corrections: [OFFSET, ...numberedTables(4, (n) => `:CORR:CSET${n}:STAT`, ':CORR:CSET:ALL:STAT')],
  restored: [
    ...[':BAND:EMIF:STAT', ':DET', ':SWE:POIN'],
    ...[...withAuto(':BAND:RES', ':BAND:VID', ':SWE:TIME'), ...INPUT],
  ],
};

/** The RSA3000 and RSA5000, in their swept mode. No error queue is known. */
export const rigolRsa: Dialect = {
  ...rigolDsa,
  identity: /^Rigol[^,]*, *RSA[35]\d{3}/i,
  limits: (model) => ({
    topHz: topHzOf(model, TOPS),
    fewestPoints: 101,
    mostPoints: 10_001,
    mostAttenuationDb: 50,
  }),
  modes: [{ query: ':INST:SEL?', wanted: /^(GP)?SA$/i, value: 'SA', command: ':INST:SEL %' }],
  fixed: [
    [':UNIT:POW', 'DBM'],
    [':FORM', 'ASC'],
    [':TRIG:SOUR', 'IMM'],
    [':AVER:COUN', 1],
    [':TRAC1:MODE', 'WRIT'],
    [':TRAC1:UPD:STAT', 'ON'],
    [':TRAC:MATH:STAT', 'OFF'],
    [':CORR:IMP', 50],
  ],
  headers: { ...rigolDsa.headers, errors: undefined },
  // Its AVER is a mean of volts.
  detectors: {
    peak: [[':DET:TRAC1', 'POS']],
    rms: [[':DET:TRAC1', 'RAV', 'RMS']],
    'quasi-peak': [[':DET:TRAC1', 'QPE']],
  },
  corrections: [{ name: 'external gain', header: ':CORR:SA:GAIN', sign: -1 }, OFFSET],
  restored: [
    ...[':BAND:EMIF:STAT', ':SWE:POIN'],
    ...[...withAuto(':DET:TRAC1', ':BAND:RES', ':BAND:VID', ':SWE:TIME'), ...INPUT],
  ],
};
