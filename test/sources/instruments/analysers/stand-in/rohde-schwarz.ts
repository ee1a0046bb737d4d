// Rohde & Schwarz, after the FSW's user manual (1173.9411.02-43 pages 449 and 577; -19 pages 407
// and 567) and the FSV3000's (page 488). The forms of its numbers, its refusal of values out of
// range and the height of its IF's ceiling are unconfirmed.

import {
  abort,
  attenuation,
  choice,
  common,
  coupled,
  errorQueue,
  flag,
  formatTrace,
  frequencies,
  frequencyOffset,
  impedance,
  number,
  numbersOf,
  operationStatus,
  referenceLevel,
  register,
  restartTrace,
  singleSweep,
  traceOf,
  type Call,
  type Command,
} from './commands.js';
import { viewOf, CISPR_RBWS, numbered, series, spanOf } from './panel.js';
import type { Limits, Model, Panel } from './panel.js';
import type { Detection } from './scene.js';
import {
  boolean,
  keyword,
  optionMissing,
  quoted,
  scientific,
  ScpiError,
  settingsConflict,
} from './scpi.js';

const WIDTHS = [...series([1, 2, 3, 5], 10e6), 20e6, 28e6, 40e6, 50e6, 80e6];
const DETECTIONS: Record<string, Detection> = {
  ...{ APE: 'peak', POS: 'peak', NEG: 'lowest', SAMP: 'sample', RMS: 'rms', AVER: 'volts' },
  ...{ QPE: 'quasi-peak', CAV: 'cispr-average', CRMS: 'rms' },
};
const AUTO_DETECTORS: Record<string, string> = { MAXH: 'POS', MINH: 'NEG', AVER: 'SAMP' };
const TRACE = ':DISPlay[:WINDow[1]][:SUBWindow[1]]:TRACe';
const LEVEL = `${TRACE}[1]:Y[:SCALe]:RLEVel`;
const BAND = '[:SENSe]:BANDwidth|BWIDth';
const DETECTOR = '[:SENSe][:WINDow[1]]:DETector[1][:FUNCtion]';
const TRANSDUCER = '[:SENSe]:CORRection:TRANsducer';

interface Transducer {
  on: boolean;
  unit: string;
  table: number[];
}

const isCispr = (detector: string) => ['QPE', 'CAV', 'CRMS'].includes(detector);
const activeOf = (panel: Panel) =>
  Object.entries<Transducer>(panel.transducers).filter(([, { on }]) => on);
/** A transducer with a unit of its own imposes it on every level. */
const unitIsLocked = (panel: Panel) => activeOf(panel).some(([, { unit }]) => unit !== 'DB');
const widestOf = ({ widestRbwHz, widestSweptRbwHz = Infinity }: Limits, panel: Panel) =>
  Math.min(widestRbwHz, spanOf(panel) ? widestSweptRbwHz : Infinity);

function selected({ machine, panel }: Call): Transducer {
  const name = machine.hidden.transducer;
  if (name === undefined) throw settingsConflict();
  return (panel.transducers[name] ??= { on: false, unit: 'DB', table: [] });
}

function start(keepHold: boolean): Command['set'] {
  return ({ machine, panel }) => {
    if (panel.continuous) throw new ScpiError(-213, 'Init ignored');
    machine.start(keepHold || undefined);
  };
}

function traceNumber({ values }: Call) {
  return Number(keyword(values[0], 'TRACE1|TRACE2|TRACE3|TRACE4|TRACE5|TRACE6').at(-1));
}

const commands: Command[] = [
  ...common,
  { header: ':INITiate[1][:IMMediate]', set: start(false) },
  { header: ':INITiate[1]:CONMeas', set: start(true) },
  ...singleSweep,
  abort,
  errorQueue,
  operationStatus,
  ...register(':STATus:QUEStionable:POWer', { mixer: 1, if: 4 }),
  ...register(':STATus:QUEStionable:TIMe', { 'too-fast': 2 }),
  { header: '*OPT', get: ({ machine }) => `B8,B24${machine.model.emi ? ',K54' : ''}` },
  choice(':INSTrument[:SELect]', 'mode', 'SANalyzer|RECeiver|IQ|PNOise'),
  flag(':SYSTem:DISPlay:UPDate', 'displayUpdate'),

  ...frequencies(),
  frequencyOffset,
  ...coupled(`${BAND}[:RESolution]`, 'rbwHz', ({ machine, panel }) => [
    1,
    panel.emiFilter ? 1e6 : widestOf(machine.model, panel),
  ]),
  ...coupled(`${BAND}:VIDeo`, 'vbwHz', ({ machine }) => [
    1,
    Math.max(10e6, machine.model.widestRbwHz),
  ]),
  choice(`${BAND}:VIDeo:TYPE`, 'videoType', 'LINear|LOGarithmic'),
  choice(`${BAND}[:RESolution]:TYPE`, 'filter', 'NORMal|CFILter|RRC|P5|PULSe|CISPr', {
    aliases: { CISP: 'PULS' },
    take(filter, { machine, panel }) {
      if (filter === 'PULS' && !machine.model.emi) throw optionMissing();
      if (filter !== 'PULS' && isCispr(panel.detector)) throw settingsConflict();
      panel.emiFilter = filter === 'PULS';
      return filter;
    },
  }),
  choice(DETECTOR, 'detector', 'APEak|POSitive|NEGative|SAMPle|RMS|AVERage|QPEak|CAVerage|CRMS', {
    take(detector, { machine, panel }) {
      if (isCispr(detector) && !machine.model.emi) throw optionMissing();
      if (isCispr(detector) && !panel.emiFilter) throw settingsConflict();
      if (detector === 'QPE' && panel.rbwHz === 1e6) throw settingsConflict();
      panel.detectorAuto = false;
      return detector;
    },
  }),
  flag(`${DETECTOR}:AUTO`, 'detectorAuto'),
  choice('[:SENSe]:AVERage[1]:TYPE', 'averageType', 'VIDeo|LINear|POWer'),

  number(
    '[:SENSe]:SWEep[:WINDow[1]]:POINts',
    'points',
    (call) => [101, call.machine.model.mostPoints],
    {
      whole: true,
    },
  ),
  ...coupled('[:SENSe]:SWEep:TIME', 'sweepSeconds', ({ panel }) => [
    spanOf(panel) ? 1e-3 : 1e-6,
    16_000,
  ]),
  {
    header: '[:SENSe]:SWEep:DURation',
    get: ({ machine: { model }, panel }) => model.real(viewOf(panel, model).sweepSeconds),
  },
  number('[:SENSe]:SWEep|AVERage:COUNt', 'count', [0, 200_000], { whole: true }),
  { header: '[:SENSe]:SWEep:COUNt:CURRent', get: ({ machine }) => String(machine.sweepsDone) },
  choice('[:SENSe]:SWEep:TYPE', 'sweepType', 'AUTO|SWEep|FFT'),
  flag('[:SENSe]:SWEep:EGATe[:STATe]', 'gate'),
  choice(':TRIGger[:SEQuence]:SOURce', 'trigger', 'IMMediate|EXTernal|IFPower|RFPower|VIDeo|TIME'),

  referenceLevel(LEVEL, [-130, 30]),
  number(`${LEVEL}:OFFSet`, 'levelOffsetDb', [-200, 200]),
  ...attenuation(':INPut[1]:ATTenuation'),
  flag(':INPut[1]:GAIN:STATe', 'preamplifier'),
  flag(':INPut[1]:EGAin[:STATe]', 'externalPreamplifier'),
  choice(':INPut[1]:COUPling', 'coupling', 'AC|DC'),
  impedance(':INPut[1]:IMPedance'),
  choice('[:CALCulate[1]]:UNIT[1]:POWer', 'unit', 'DBM|DBMV|DBUV|DBUA|V|W', {
    take(unit, { panel }) {
      if (unitIsLocked(panel)) throw settingsConflict();
      return unit;
    },
  }),
  {
    header: `${TRANSDUCER}:SELect`,
    set: ({ machine, values }) => void (machine.hidden.transducer = quoted(values[0])),
    get: ({ machine }) => `'${machine.hidden.transducer ?? ''}'`,
  },
  {
    header: `${TRANSDUCER}:UNIT`,
    set: (call) => void (selected(call).unit = quoted(call.values[0]).toUpperCase()),
    get: (call) => `'${selected(call).unit}'`,
  },
  {
    header: `${TRANSDUCER}:DATA`,
    set: (call) => void (selected(call).table = numbersOf(call)),
    get: (call) => selected(call).table.join(','),
  },
  {
    header: `${TRANSDUCER}[:STATe]`,
    set(call) {
      const { machine, panel } = call;
      if (!unitIsLocked(panel)) machine.hidden.unit = panel.unit;
      selected(call).on = boolean(call.values[0]);
      panel.unit = unitIsLocked(panel) ? 'DBUV_M' : machine.hidden.unit;
    },
    get: (call) => (selected(call).on ? '1' : '0'),
  },
  {
    header: `${TRANSDUCER}:ACTive`,
    get: ({ panel }) =>
      activeOf(panel)
        .map(([name]) => `'${name}'`)
        .join(',') || "''",
  },

  choice(`${TRACE}#:MODE`, 'traceMode#', 'WRITe|AVERage|MAXHold|MINHold|VIEW|BLANk', {
    after: restartTrace,
  }),
  flag(`${TRACE}[1][:STATe]`, 'update1'),
  choice(`${TRACE}[1]:X:SPACing`, 'axis', 'LINear'),
  flag(`${TRACE}[1]:SMOothing[:STATe]`, 'smoothing'),
  {
    header: ':CALCulate[1]:MATH[1]:STATe',
    set: ({ panel, values }) => void (panel.maths = boolean(values[0]) ? 'ON' : 'OFF'),
    get: ({ panel }) => (panel.maths === 'OFF' ? '0' : '1'),
  },
  choice(':FORMat[:DATA]', 'format', 'ASCii|REAL', { replies: { ASC: 'ASC,0', REAL: 'REAL,32' } }),
  {
    header: ':TRACe[1][:DATA]',
    get: (call) =>
      formatTrace(traceOf(call, traceNumber(call) === 1), call.panel, (level) =>
        scientific(level, 9, 3).toUpperCase(),
      ),
  },
  {
    header: ':TRACe[1][:DATA]:X',
    get(call) {
      traceNumber(call);
      const { startHz, frequencyOffsetHz, points, sweepSeconds } = call.panel;
      const spanHz = spanOf(call.panel);
      const [first, length] = spanHz ? [startHz + frequencyOffsetHz, spanHz] : [0, sweepSeconds];
      return Array.from({ length: points }, (_, n) => first + (n * length) / (points - 1)).join(
        ',',
      );
    },
  },
];

export function rohdeSchwarz(limits: Partial<Limits>): Model {
  const model: Model = {
    identity: 'Rohde&Schwarz,FSW-26,1312.8000K26/100001,4.30',
    topHz: 26.5e9,
    widestRbwHz: 80e6,
    mostPoints: 100_001,
    emi: true,
    outOfRange: 'ignore-and-queue',
    sweepFactor: 1,
    compressionDbm: -5,
    ifHeadroomDb: 3,
    flagsOverload: true,
    holdSurvivesRuns: false,
    ...limits,
    commands,
    preset: {
      ...{ mode: 'SAN', count: 0, coupling: 'AC', averageType: 'VID', detectorAuto: true },
      ...{ filter: 'NORM', videoType: 'LIN', axis: 'LIN', smoothing: false, transducers: {} },
      ...{ externalPreamplifier: false, displayUpdate: false },
      ...numbered('traceMode', 2, 6, 'BLAN'),
    },
    bottomHz: 0,
    leastSpanHz: 10,
    rbws: (panel) =>
      panel.emiFilter ? CISPR_RBWS : WIDTHS.filter((hz) => hz <= widestOf(model, panel)),
    vbws: WIDTHS,
    attenuation: { mostDb: 79, stepDb: 1, leastAutoDb: 10 },
    mixerDbm: 0,
    ownZeroSpanTime: true,
    hasLimitWords: true,
    real: (value) => String(Number(value.toPrecision(12))).toUpperCase(),
    whole: String,
    couple(panel) {
      if (panel.detectorAuto) panel.detector = AUTO_DETECTORS[panel.traceMode1] ?? 'APE';
    },
    detection: (panel) => DETECTIONS[panel.detector],
    view(panel) {
      const { sweepType, rbwHz, emiFilter } = panel;
      const isFft = sweepType === 'FFT' || (sweepType === 'AUTO' && rbwHz <= 100e3 && !emiFilter);
      return {
        flatTop: ['CFIL', 'RRC'].includes(panel.filter),
        fftHz: isFft && spanOf(panel) > 0 ? 10e6 : undefined,
      };
    },
    sweeps: (panel) => Math.max(1, panel.count),
    tables: (panel) => [
      ...activeOf(panel).map(([, { table }]) => table),
      // The loss of the 25 Ω resistor that it assumes in series.
      ...(panel.ohms === 75 ? [[0, 10 * Math.log10(75 / 50)]] : []),
    ],
  };
  return model;
}
