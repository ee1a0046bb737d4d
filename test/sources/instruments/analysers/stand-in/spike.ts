// Signal Hound's Spike with an SM200C, after the maker's examples and sm_api.h, and pyHegel's
// driver with its measurements of the bins. It sweeps by FFT, so it chooses the points, and the
// sweep time is shared among stretches of 40 MHz (that width is unconfirmed). It has no zero span
// in this mode, no abort and no overload flag.

import {
  choice,
  common,
  coupled,
  errorQueue,
  flag,
  formatTrace,
  frequencies,
  longForms,
  number,
  rbwRange,
  referenceLevel,
  singleSweep,
  tables,
  traceOf,
  type Call,
  type Command,
} from './commands.js';
import { numbered, offsetOf, spanOf, type Limits, type Model, type Panel } from './panel.js';
import type { Detection } from './scene.js';
import { boolean, quantity } from './scpi.js';

const POWER = '[:SENSe]:POWer[:RF]';
const TRACE_TYPES = 'OFF|WRITe|AVERage|MAXHold|MINHold|MINMAX';
const MEANS: Record<string, Detection> = { POW: 'rms', VOLT: 'volts', LOG: 'decibels' };
const UNITS: Record<string, string> = { DBM: 'dBm', DBMV: 'dBmV', DBUV: 'dBuV', MV: 'mV' };
const RATE_HZ = 50e6;
/** It widens the RBW to keep a sweep to a few million bins. The figure is invented. */
const MOST_RBWS = 500_000;

/** The FFT is the next power of two above the window, and its bins fall inside the span. */
function binsOf(panel: Panel) {
  const window = ((panel.filterShape === 'FLAT' ? 3.77 : 2.02) * RATE_HZ) / panel.rbwHz;
  const stepHz = RATE_HZ / 2 ** Math.ceil(Math.log2(window));
  const points = Math.max(2, Math.floor(spanOf(panel) / stepHz));
  const startHz = Math.ceil(panel.startHz / stepHz) * stepHz;
  return { stepHz, points, startHz, stopHz: startHz + (points - 1) * stepHz };
}

const level = referenceLevel(`${POWER}:RLEVel`, [-130, 20]);
const ofSelected = (name: string) => (panel: Panel) => name + panel.selectedTrace;

function clear({ machine, panel }: Call) {
  if (panel.selectedTrace === 1) machine.clearTrace();
}

const commands: Command[] = [
  ...common,
  ...singleSweep,
  errorQueue,
  { header: ':SYSTem:ERRor:COUNt', get: ({ machine }) => String(machine.queue.length) },
  { header: ':SYSTem:ERRor:CLEar', set: ({ machine }) => void (machine.queue.length = 0) },
  { header: ':SYSTem:DEVice:ACTive', get: ({ machine }) => (machine.plugged ? '1' : '0') },
  { header: ':SYSTem:COMMunicate:GTLocal', set() {} },
  choice(':INSTrument[:SELect]', 'mode', 'SA|RTSA|ZS|EMI|IDLE'),

  ...frequencies({ zeroSpan: false }),
  ...coupled('[:SENSe]:BANDwidth[:RESolution]', 'rbwHz', rbwRange),
  ...coupled('[:SENSe]:BANDwidth:VIDeo', 'vbwHz', rbwRange),
  choice('[:SENSe]:BANDwidth:SHAPe', 'filterShape', 'FLATtop|NUTTall|GAUSsian', {
    replies: longForms('FLATtop|NUTTall|GAUSsian'),
  }),
  number('[:SENSe]:SWEep:TIME', 'sweepSeconds', ({ machine }) =>
    machine.model.identity.includes('BB60') ? [1e-3, 0.1] : [1e-6, 100],
  ),
  choice('[:SENSe]:SWEep:DETector:FUNCtion', 'detector', 'AVERage|MINMAX|MIN|MAX', {
    replies: longForms('AVERage'),
  }),
  choice('[:SENSe]:SWEep:DETector:UNITs', 'averageType', 'POWer|SAMPle|VOLTage|LOG', {
    replies: longForms('POWer|SAMPle|VOLTage'),
  }),

  {
    // The unit that comes with a level becomes the display's, but the reply is always dBm.
    header: level.header,
    set(call) {
      const { unit } = quantity(call.values[0]);
      if (unit in UNITS) call.panel.unit = unit;
      return level.set!(call);
    },
    get: ({ panel }) => (panel.referenceDbm + offsetOf(panel)).toFixed(6),
  },
  { header: `${POWER}:RLEVel:UNIT`, get: ({ panel }) => UNITS[panel.unit] },
  number(`${POWER}:RLEVel:OFFSet`, 'levelOffsetDb', [-100, 100]),
  number(`${POWER}:PDIVision`, 'divisionDb', [0.1, 30]),
  ...['ATTenuation', 'GAIN', 'PREAMP'].flatMap((word) => {
    const name = word.toLowerCase();
    return [
      number(`${POWER}:${word}`, `${name}Index`, [0, 6], {
        whole: true,
        after: ({ panel }) => (panel[`${name}Auto`] = false),
      }),
      flag(`${POWER}:${word}:AUTO`, `${name}Auto`),
    ];
  }),
  flag(`${POWER}:SPURReject`, 'spurReject'),
  ...tables('[:SENSe]:CORRection:PATHloss'),

  number(':TRACe:SELect', 'selectedTrace', [1, 6], { whole: true }),
  choice(':TRACe:TYPE', ofSelected('traceMode'), TRACE_TYPES, {
    after: clear,
    replies: longForms(TRACE_TYPES),
  }),
  flag(':TRACe:UPDate[:STATe]', ofSelected('update')),
  flag(':TRACe:DISPlay[:STATe]', ofSelected('display')),
  number(':TRACe:AVERage:COUNt', 'count', [2, 1000], { whole: true }),
  { header: ':TRACe:CLEar', set: clear },
  { header: ':TRACe:CLEar:ALL', set: ({ machine }) => machine.clearTrace() },
  { header: ':TRACe:POINts', get: ({ machine }) => String(machine.readTrace().length) },
  { header: ':TRACe:XSTARt', get: ({ panel }) => binsOf(panel).startHz.toFixed(6) },
  { header: ':TRACe:XINCrement', get: ({ panel }) => binsOf(panel).stepHz.toFixed(9) },
  {
    header: ':CALCulate:MATH[:STATe]',
    set: ({ panel, values }) => void (panel.maths = boolean(values[0]) ? 'ON' : 'OFF'),
    get: ({ panel }) => (panel.maths === 'OFF' ? '0' : '1'),
  },
  choice(':FORMat:TRACe[:DATA]', 'format', 'ASCii|REAL', { replies: longForms('ASCii') }),
  {
    header: ':TRACe[:DATA]',
    get(call) {
      const { panel } = call;
      const shown = { ...panel, unit: panel.unit === 'MV' ? 'MV' : 'DBM' };
      return formatTrace(traceOf(call, panel.selectedTrace === 1), shown, (db) => db.toFixed(6));
    },
  },
];

export function spike(limits: Partial<Limits>): Model {
  const { widestRbwHz = 3e6 } = limits;
  return {
    identity: 'SignalHound,SM200C,20000001,3.9.0',
    topHz: 20e9,
    widestRbwHz,
    mostPoints: Infinity,
    emi: false,
    outOfRange: 'clamp',
    sweepFactor: 1,
    compressionDbm: -5,
    ifHeadroomDb: 5,
    flagsOverload: false,
    holdSurvivesRuns: true,
    ...limits,
    commands,
    preset: {
      ...{ startHz: 100e3, referenceDbm: -20, sweepSecondsAuto: false, count: 10, tablesOn: true },
      ...{ filterShape: 'FLAT', detector: 'AVER', averageType: 'POW', spurReject: false },
      ...{ attenuationIndex: 0, gainIndex: 0, preampIndex: 0, divisionDb: 10, selectedTrace: 1 },
      ...{ attenuationAuto: true, gainAuto: true, preampAuto: true },
      ...numbered('traceMode', 2, 6, 'OFF'),
      ...numbered('update', 2, 6, true),
      ...numbered('display', 1, 6, true),
      ...numbered('table', 1, 8, []),
      ...numbered('tableOn', 1, 8, false),
    },
    bottomHz: 100e3,
    leastSpanHz: 20,
    // The reference level sets the attenuator, in steps of 5 dB.
    attenuation: { mostDb: 50, stepDb: 5, leastAutoDb: 0 },
    mixerDbm: -20,
    real: (value) => value.toFixed(6),
    whole: String,
    couple(panel) {
      panel.rbwHz = Math.min(widestRbwHz, Math.max(panel.rbwHz, spanOf(panel) / MOST_RBWS));
      panel.vbwHz = Math.min(panel.vbwHz, panel.rbwHz);
      panel.points = binsOf(panel).points;
    },
    detection({ detector, averageType }) {
      if (averageType === 'SAMP') return 'sample';
      return detector === 'AVER' ? MEANS[averageType] : detector === 'MIN' ? 'lowest' : 'peak';
    },
    view(panel) {
      const { startHz, stopHz } = binsOf(panel);
      return {
        ...{ startHz, stopHz, bins: true, fftHz: 40e6, steadyOnly: panel.spurReject },
        widthHz: panel.rbwHz / (panel.filterShape === 'GAUS' ? Math.SQRT2 : 1),
        flatTop: panel.filterShape === 'FLAT',
        ...(panel.attenuationAuto ? {} : { noiseDb: 5 * panel.attenuationIndex }),
      };
    },
    sweeps: () => 1,
  };
}
