// Rigol's DSA800 and RSA5000, after their programming guides, the RSA3000E's user guide (page
// 2-39), and a DSA832E driver's notes from the bench. Neither reports an overload.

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
  restartTrace,
  singleSweep,
  traceOf,
  zeroSpan,
  type Call,
  type Command,
} from './commands.js';
import { CISPR_RBWS, numbered, series, spanOf, type Limits, type Model } from './panel.js';
import type { Detection } from './scene.js';
import { block, boolean, keyword, optionMissing, scientific } from './scpi.js';

const BAND = '[:SENSe]:BANDwidth|BWIDth';
const DETECTIONS: Record<string, Detection> = {
  ...{ POS: 'peak', NORM: 'peak', NEG: 'lowest', SAMP: 'sample', QPE: 'quasi-peak' },
  ...{ RMS: 'rms', RAV: 'rms', VAV: 'volts', AVER: 'volts' },
};

/** Quasi-peak turns the EMI filter on, and another detector does not turn it off. */
function takeDetector(detector: string, { machine, panel }: Call) {
  if (detector === 'QPE' && !machine.model.emi) throw optionMissing();
  panel.emiFilter ||= detector === 'QPE';
  if ('detectorAuto' in panel) panel.detectorAuto = false;
  return detector;
}

function traceText(call: Call) {
  const isFirst = keyword(call.values[0], 'TRACE1|TRACE2|TRACE3|TRACE4') === 'TRACE1';
  return formatTrace(traceOf(call, isFirst), call.panel, (level) => scientific(level, 6), ', ');
}

/** The DSA answers in whole hertz and decibels. Its `WINdow` shortens to `WIN`. */
function shared(isDsa: boolean): Command[] {
  const whole = isDsa;
  const level = `:DISPlay:${isDsa ? 'WINdow' : 'WINdow|WINDow'}:TRACe:Y[:SCALe]:RLEVel`;
  return [
    ...common,
    ...singleSweep,
    abort,
    operationStatus,
    { header: ':CONFigure', get: ({ panel }) => panel.measurement },
    {
      header: ':CONFigure:SANalyzer',
      set: ({ panel }) => void (panel.measurement = isDsa ? 'OFF' : 'SAN'),
    },
    { header: ':CONFigure:CHPower', set: ({ panel }) => void (panel.measurement = 'CHP') },
    ...frequencies({ whole }),
    frequencyOffset,
    ...coupled(`${BAND}[:RESolution]`, 'rbwHz', rbwRange, { whole }),
    ...coupled(`${BAND}:VIDeo`, 'vbwHz', [1, 10e6], { whole }),
    flag(`${BAND}:EMIFilter:STATe`, 'emiFilter', {
      take(on, { machine, panel }) {
        if (on && !machine.model.emi) throw optionMissing();
        return on || panel.detector === 'QPE';
      },
    }),
    number('[:SENSe]:SWEep:POINts', 'points', ({ machine }) => [101, machine.model.mostPoints], {
      whole: true,
    }),
    referenceLevel(level, isDsa ? [-100, 20] : [-170, 30]),
    number(`${level}:OFFSet`, 'levelOffsetDb', [-300, 300]),
    ...attenuation('[:SENSe]:POWer[:RF]:ATTenuation', true),
    flag('[:SENSe]:POWer[:RF]:GAIN[:STATe]', 'preamplifier'),
    choice(':UNIT:POWer', 'unit', 'DBM|DBMV|DBUV|V|W'),
    choice(':FORMat:BORDer', 'byteOrder', 'NORMal|SWAPped'),
  ];
}

const family = {
  emi: true,
  outOfRange: 'clamp',
  sweepFactor: 1,
  compressionDbm: -5,
  ifHeadroomDb: Infinity,
  flagsOverload: false,
  bottomHz: 0,
  leastSpanHz: 100,
  mixerDbm: -10,
  whole: (value) => value.toFixed(0),
  detection: (panel) => DETECTIONS[panel.detector],
} satisfies Partial<Model>;

export function rigolDsa(limits: Partial<Limits>): Model {
  const { widestRbwHz = 1e6 } = limits;
  return {
    ...family,
    identity: 'Rigol Technologies,DSA875,DSA8A000000001,00.01.06.00.04',
    topHz: 7.5e9,
    widestRbwHz,
    mostPoints: 3001,
    holdSurvivesRuns: true,
    ...limits,
    commands: [
      // Drivers poll for the end of a sweep, so this is taken not to wait for it.
      { header: '*OPC', set: ({ machine }) => void (machine.eventStatus |= 1), get: () => '1' },
      ...shared(true),
      errorQueue,
      choice(
        '[:SENSe]:DETector[:FUNCtion]',
        'detector',
        'NEGative|NORMal|POSitive|RMS|SAMPle|VAVerage|QPEak',
        { take: takeDetector, replies: { QPE: 'QPEAK' } },
      ),
      ...coupled('[:SENSe]:SWEep:TIME', 'sweepSeconds', [20e-6, 7500]),
      number('[:SENSe]:SWEep:COUNt', 'count', [1, 9999], { whole: true }),
      { header: '[:SENSe]:SWEep:COUNt:CURRent', get: ({ machine }) => String(machine.sweepsDone) },
      choice(':TRIGger:SEQuence:SOURce', 'trigger', 'IMMediate|VIDeo|EXTernal'),
      impedance(':INPut:IMPedance'),
      ...correctionSets,
      choice(':TRACe#:MODE', 'traceMode#', 'WRITe|MAXHold|MINHold|VIEW|BLANk|VIDeoavg|POWeravg', {
        after: restartTrace,
        replies: { BLAN: 'BLANK' },
      }),
      flag(':TRACe:MATH:STATe', 'mathsTrace'),
      choice(':FORMat[:TRACe][:DATA]', 'format', 'ASCii|REAL', {
        replies: { ASC: 'ASCII', REAL: 'REAL,32' },
      }),
      {
        header: ':TRACe[:DATA]',
        get: (call) =>
          call.panel.format === 'ASC' ? block(` ${traceText(call)}`, 9) : traceText(call),
      },
    ],
    preset: {
      ...{ measurement: 'OFF', points: 601, mathsTrace: false },
      ...numbered('traceMode', 2, 3, 'BLAN'),
      ...numbered('table', 1, 4, []),
      ...numbered('tableOn', 1, 4, false),
    },
    rbws: (panel) => (panel.emiFilter ? CISPR_RBWS.slice(0, 3) : series([1, 3], widestRbwHz, 10)),
    vbws: series([1, 3], 3e6),
    attenuation: { mostDb: 30, stepDb: 1, leastAutoDb: 0 },
    real: (value) => scientific(value, 6).toUpperCase(),
    sweeps: (panel) => panel.count,
  };
}

export function rigolRsa(limits: Partial<Limits>): Model {
  const { widestRbwHz = 10e6 } = limits;
  return {
    ...family,
    identity: 'Rigol Technologies,RSA5065,RSA5B000000001,00.01.00',
    topHz: 6.5e9,
    widestRbwHz,
    mostPoints: 10_001,
    holdSurvivesRuns: false,
    ...limits,
    commands: [
      ...shared(false),
      zeroSpan,
      choice(':INSTrument[:SELect]', 'mode', 'SA|RTSA|EMI|VSA'),
      ...['[:SENSe]:DETector[:FUNCtion]', '[:SENSe]:DETector:TRACe[1]'].map((header) =>
        choice(
          header,
          'detector',
          'AVERage|VAVerage|NEGative|NORMal|POSitive|SAMPle|QPEak|RAVerage|RMS',
          { take: takeDetector, aliases: { VAV: 'AVER', RMS: 'RAV' } },
        ),
      ),
      flag('[:SENSe]:DETector:TRACe[1]:AUTO', 'detectorAuto'),
      ...coupled('[:SENSe]:SWEep:TIME', 'sweepSeconds', ({ panel }) =>
        spanOf(panel) ? [1e-3, 4000] : [1e-6, 6000],
      ),
      number('[:SENSe]:AVERage:COUNt', 'count', [1, 10_000], { whole: true }),
      { header: '[:SENSe]:AVERage:COUNt:CURRent', get: (call) => String(call.machine.sweepsDone) },
      choice('[:SENSe]:AVERage:TYPE', 'averageType', 'LOG|RMS|SCALar', {
        after: ({ panel }) => (panel.averageTypeAuto = false),
      }),
      flag('[:SENSe]:AVERage:TYPE:AUTO', 'averageTypeAuto'),
      choice(':TRIGger[:SEQuence]:SOURce', 'trigger', 'IMMediate|VIDeo|EXT1|EXT2'),
      impedance('[:SENSe]:CORRection:IMPedance[:INPut][:MAGNitude]'),
      number('[:SENSe]:CORRection:SA[:RF]:GAIN', 'externalGainDb', [-120, 120]),
      choice(':TRACe#:MODE|TYPE', 'traceMode#', 'WRITe|AVERage|MAXHold|MINHold', {
        after: restartTrace,
      }),
      flag(':TRACe#:UPDate[:STATe]', 'update#'),
      flag(':TRACe#:DISPlay[:STATe]', 'display#'),
      {
        header: ':TRACe:MATH:STATe',
        set: ({ panel, values }) => void (panel.maths = boolean(values[0]) ? 'ON' : 'OFF'),
        get: ({ panel }) => (panel.maths === 'OFF' ? '0' : '1'),
      },
      choice(':FORMat[:TRACe][:DATA]', 'format', 'ASCii|REAL', {
        replies: { ASC: 'ASC,8', REAL: 'REAL,32' },
      }),
      { header: ':TRACe[:DATA]', get: traceText },
    ],
    preset: {
      ...{ points: 801, count: 100, detectorAuto: true, averageTypeAuto: true, display1: true },
      ...numbered('traceMode', 2, 6, 'WRIT'),
      ...numbered('update', 2, 6, false),
      ...numbered('display', 2, 6, false),
    },
    rbws: (panel) => (panel.emiFilter ? CISPR_RBWS : series([1, 3], widestRbwHz)),
    vbws: series([1, 3], 10e6),
    attenuation: { mostDb: 50, stepDb: 1, leastAutoDb: 0 },
    real: (value) => scientific(value, 9),
    couple(panel) {
      if (panel.detectorAuto) panel.detector = panel.traceMode1 === 'AVER' ? 'SAMP' : 'POS';
      if (panel.averageTypeAuto) panel.averageType = 'LOG';
    },
    sweeps: (panel) => (panel.traceMode1 === 'WRIT' ? 1 : panel.count),
  };
}
