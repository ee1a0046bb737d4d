// Keysight X-series, after its Spectrum Analyzer Mode reference (pages 211, 248-256, 383, 505 and
// 522). The forms of its numbers, its clamping and what CONF:SAN presets are unconfirmed.

import {
  abort,
  attenuation,
  choice,
  common,
  correctionSets,
  coupled,
  errorQueue,
  flag,
  formatTrace,
  frequencies,
  frequencyOffset,
  impedance,
  number,
  operationStatus,
  rbwRange,
  referenceLevel,
  register,
  restartTrace,
  singleSweep,
  traceOf,
  type Call,
  type Command,
} from './commands.js';
import {
  CISPR_RBWS,
  numbered,
  series,
  spanOf,
  type Limits,
  type Model,
  type Panel,
} from './panel.js';
import type { Detection } from './scene.js';
import { keyword, optionMissing, scientific, settingsConflict } from './scpi.js';

const E24 = [
  1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.7, 3, 3.3, 3.6, 3.9, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8,
  7.5, 8.2, 9.1,
];
const WIDTHS = [...series(E24, 3e6), 4e6, 5e6, 6e6, 8e6];
/** What each way of naming a filter makes of its 3 dB width. */
const NAMING: Record<string, number> = { DB3: 1, DB6: 1.41, NOIS: 1.06, IMP: 1.48 };
const MEANS: Record<string, Detection> = { RMS: 'rms', SCAL: 'volts', LOG: 'decibels' };
const DETECTIONS: Record<string, Detection> = {
  ...{ NORM: 'peak', POS: 'peak', NEG: 'lowest', SAMP: 'sample' },
  ...{ QPE: 'quasi-peak', EAV: 'cispr-average', RAV: 'rms' },
};
const AUTO_DETECTORS: Record<string, string> = { MAXH: 'POS', MINH: 'NEG', AVER: 'SAMP' };
const DETECTORS = 'AVERage|NEGative|NORMal|POSitive|SAMPle|QPEak|EAVerage|RAVerage';
const TRACES = 'TRACE1|TRACE2|TRACE3|TRACE4|TRACE5|TRACE6';
const LEVEL = ':DISPlay:WINDow[1]:TRACe:Y[:SCALe]:RLEVel';
const BAND = '[:SENSe]:BANDwidth|BWIDth';

const isCispr = (detector: string) => ['QPE', 'EAV', 'RAV'].includes(detector);
const namingOf = (panel: Panel) => (panel.emiFilter ? Math.SQRT2 : NAMING[panel.filterWidth]);
const signed = (text: string) => (text.startsWith('-') ? text : `+${text}`);

function takeDetector(detector: string, { machine, panel }: Call) {
  if (isCispr(detector)) {
    if (!machine.model.emi) throw optionMissing();
    if (panel.sweepType === 'FFT' && !panel.sweepTypeAuto) throw settingsConflict();
    Object.assign(panel, { standard: 'CISP', emiFilter: true });
  }
  panel.detectorAuto = false;
  return detector;
}

function measure(measurement: string, presets: boolean): Command['set'] {
  return ({ machine, panel }) => {
    const { continuous, format, byteOrder } = panel;
    if (presets) machine.preset();
    Object.assign(machine.panel, { measurement, continuous, format, byteOrder });
  };
}

const commands: Command[] = [
  ...common,
  ...singleSweep,
  abort,
  errorQueue,
  operationStatus,
  ...register(':STATus:QUEStionable:INTegrity', { 'too-fast': 8, mixer: 16 }),
  { header: '*OPT', get: ({ machine }) => `"526,P26,B25${machine.model.emi ? ',EMC' : ''}"` },
  choice(':INSTrument[:SELect]', 'mode', 'SA|BASIC|PNOISE|EMI|RTSA'),
  { header: ':CONFigure', get: ({ panel }) => panel.measurement },
  ...['SANalyzer', 'CHPower', 'OBWidth', 'ACPower'].flatMap((name) => [
    { header: `:CONFigure:${name}`, set: measure(name.slice(0, 3), name === 'SANalyzer') },
    { header: `:CONFigure:${name}:NDEFault`, set: measure(name.slice(0, 3), false) },
  ]),

  ...frequencies(),
  frequencyOffset,
  ...coupled(`${BAND}[:RESolution]`, 'rbwHz', rbwRange),
  ...coupled(`${BAND}:VIDeo`, 'vbwHz', [1, 50e6]),
  choice(`${BAND}:SHAPe`, 'filterShape', 'GAUSsian|FLATtop', {
    take(shape, { panel }) {
      if (shape === 'FLAT' && panel.emiFilter) throw settingsConflict();
      return shape;
    },
  }),
  choice(`${BAND}:TYPE`, 'filterWidth', 'DB3|DB6|IMPulse|NOISe', {
    take(width, { panel }) {
      if (panel.emiFilter) throw settingsConflict();
      panel.rbwHz *= NAMING[width] / NAMING[panel.filterWidth];
      return width;
    },
  }),
  choice('[:SENSe]:EMC:STANdard[:SELect]', 'standard', 'NONE|CISPr|MIL', {
    take(standard, { machine, panel }) {
      if (standard !== 'NONE' && !machine.model.emi) throw optionMissing();
      if (standard !== 'CISP' && isCispr(panel.detector)) panel.detectorAuto = true;
      panel.emiFilter = standard !== 'NONE';
      return standard;
    },
  }),

  choice('[:SENSe]:DETector:TRACe[1]', 'detector', DETECTORS, {
    take: takeDetector,
    after: ({ panel }) => Object.assign(panel, { update1: true, display1: true, maths: 'OFF' }),
  }),
  flag('[:SENSe]:DETector:TRACe[1]:AUTO', 'detectorAuto'),
  choice('[:SENSe]:AVERage:TYPE', 'averageType', 'LOG|RMS|SCALar|POWer|VOLTage', {
    aliases: { POW: 'RMS', VOLT: 'SCAL' },
    after: ({ panel }) => (panel.averageTypeAuto = false),
  }),
  flag('[:SENSe]:AVERage:TYPE:AUTO', 'averageTypeAuto'),
  number('[:SENSe]:AVERage:COUNt', 'count', [1, 10_000], { whole: true }),

  number('[:SENSe]:SWEep:POINts', 'points', ({ machine }) => [1, machine.model.mostPoints], {
    whole: true,
  }),
  ...coupled('[:SENSe]:SWEep:TIME', 'sweepSeconds', ({ panel }) =>
    spanOf(panel) ? [1e-3, 4000] : [1e-6, 6000],
  ),
  choice('[:SENSe]:SWEep:TYPE', 'sweepType', 'SWEep|FFT', {
    take(type, { panel }) {
      if (type === 'FFT' && isCispr(panel.detector)) throw settingsConflict();
      panel.sweepTypeAuto = false;
      return type;
    },
  }),
  flag('[:SENSe]:SWEep:TYPE:AUTO', 'sweepTypeAuto'),
  flag('[:SENSe]:SWEep:EGATe[:STATe]', 'gate'),
  choice(':TRIGger[:SEQuence]:SOURce', 'trigger', 'IMMediate|VIDeo|LINE|EXT1|EXT2|RFBurst|FRAMe'),

  referenceLevel(LEVEL, [-170, 30]),
  number(`${LEVEL}:OFFSet`, 'levelOffsetDb', [-327.6, 327.6], {
    after: ({ panel }) => (panel.levelOffsetOn = true),
  }),
  flag(`${LEVEL}:OFFSet:STATe`, 'levelOffsetOn'),
  ...attenuation('[:SENSe]:POWer[:RF]:ATTenuation'),
  flag('[:SENSe]:POWer[:RF]:GAIN[:STATe]', 'preamplifier'),
  choice('[:SENSe]:POWer[:RF]:GAIN:BAND', 'preamplifierBand', 'LOW|FULL'),
  choice(':INPut:COUPling', 'coupling', 'AC|DC'),
  impedance('[:SENSe]:CORRection:IMPedance[:INPut][:MAGNitude]'),
  number('[:SENSe]:CORRection:SA[:RF]:GAIN', 'externalGainDb', [-120, 120]),
  ...correctionSets,
  choice(':UNIT:POWer', 'unit', 'DBM|DBMV|DBUV|DBUA|V|W'),

  choice(':TRACe#:TYPE', 'traceMode#', 'WRITe|AVERage|MAXHold|MINHold', { after: restartTrace }),
  flag(':TRACe#:UPDate[:STATe]', 'update#'),
  flag(':TRACe#:DISPlay[:STATe]', 'display#'),
  {
    header: ':CALCulate:MATH',
    set({ panel, values }) {
      const maths = keyword(values[1], 'PDIFference|PSUM|LOFFset|LDIFference|OFF');
      if (keyword(values[0], TRACES) === 'TRACE1') panel.maths = maths;
    },
    get: ({ panel, values }) =>
      `${keyword(values[0], TRACES) === 'TRACE1' ? panel.maths : 'OFF'},TRACE5,TRACE6,0,0`,
  },
  choice(':FORMat[:TRACe][:DATA]', 'format', 'ASCii|REAL', {
    replies: { ASC: 'ASC,8', REAL: 'REAL,32' },
  }),
  choice(':FORMat:BORDer', 'byteOrder', 'NORMal|SWAPped'),
  {
    header: ':TRACe[:DATA]',
    get: (call) =>
      formatTrace(
        traceOf(call, keyword(call.values[0], TRACES) === 'TRACE1'),
        call.panel,
        (level) => scientific(level, 7).toUpperCase(),
      ),
  },
];

export function keysight(limits: Partial<Limits>): Model {
  const { widestRbwHz = 8e6 } = limits;
  return {
    identity: 'Keysight Technologies,N9020B,MY00000001,A.25.05',
    topHz: 26.5e9,
    widestRbwHz,
    mostPoints: 40_001,
    emi: true,
    outOfRange: 'clamp-and-queue',
    sweepFactor: 1.2,
    compressionDbm: -5,
    ifHeadroomDb: Infinity,
    flagsOverload: true,
    holdSurvivesRuns: false,
    ...limits,
    commands,
    preset: {
      ...{ startHz: 10e6, count: 100, coupling: 'AC', byteOrder: 'NORM', levelOffsetOn: false },
      ...{ detectorAuto: true, averageTypeAuto: true, sweepTypeAuto: true },
      ...{ standard: 'NONE', filterShape: 'GAUS', filterWidth: 'DB3', preamplifierBand: 'LOW' },
      ...numbered('traceMode', 2, 6, 'WRIT'),
      ...numbered('update', 2, 6, false),
      ...{ display1: true, ...numbered('display', 2, 6, false) },
      ...numbered('table', 1, 8, []),
      ...numbered('tableOn', 1, 8, false),
    },
    kept: /^(externalGainDb|ohms|table)/,
    bottomHz: 0,
    leastSpanHz: 10,
    rbws(panel) {
      const widths = [...WIDTHS, 10e6].filter((hz) => hz <= widestRbwHz);
      const named = widths.map((hz) => Number((hz * namingOf(panel)).toPrecision(3)));
      return panel.emiFilter ? [...named, ...CISPR_RBWS].sort((a, b) => a - b) : named;
    },
    vbws: [...WIDTHS, 50e6],
    attenuation: { mostDb: 70, stepDb: 2, leastAutoDb: 10 },
    mixerDbm: -10,
    ownZeroSpanTime: true,
    hasLimitWords: true,
    real: (value) => signed(scientific(value, 11, 3).toUpperCase()),
    whole: (value) => signed(String(value)),
    couple(panel) {
      if (panel.detectorAuto) panel.detector = AUTO_DETECTORS[panel.traceMode1] ?? 'NORM';
      if (panel.averageTypeAuto) panel.averageType = panel.detector === 'AVER' ? 'RMS' : 'LOG';
      if (panel.sweepTypeAuto) {
        panel.sweepType = panel.rbwHz < 10e3 && !isCispr(panel.detector) ? 'FFT' : 'SWE';
      }
    },
    detection: (panel) => DETECTIONS[panel.detector] ?? MEANS[panel.averageType],
    view: (panel) => ({
      widthHz: panel.rbwHz / namingOf(panel),
      flatTop: panel.filterShape === 'FLAT' && !panel.emiFilter,
      fftHz: panel.sweepType === 'FFT' && spanOf(panel) > 0 ? 8e6 : undefined,
      vbwHz: panel.detector === 'AVER' || isCispr(panel.detector) ? Infinity : panel.vbwHz,
      // The low band's preamplifier does nothing above 3.6 GHz.
      ...(panel.preamplifierBand === 'LOW' && panel.startHz >= 3.6e9
        ? { noiseDb: panel.attenuationDb }
        : {}),
    }),
    // Any trace that holds or averages makes a run of the whole count.
    sweeps: (panel) =>
      [1, 2, 3, 4, 5, 6].some((n) => panel[`update${n}`] && panel[`traceMode${n}`] !== 'WRIT')
        ? panel.count
        : 1,
  };
}
