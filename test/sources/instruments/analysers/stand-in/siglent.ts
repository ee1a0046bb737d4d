// Siglent, after its programming guides (PG0703P and PG0703X) and QMI's driver. It has no error
// queue and no status registers. The identity chooses the generation: SSA3000X, Plus or SSA5000A.

import {
  abort,
  attenuation,
  choice,
  common,
  correctionSets,
  coupled,
  flag,
  formatTrace,
  frequencies,
  frequencyOffset,
  longForms,
  number,
  rbwRange,
  referenceLevel,
  restartTrace,
  singleSweep,
  traceOf,
  zeroSpan,
  type Command,
} from './commands.js';
import { CISPR_RBWS, numbered, series, spanOf, type Limits, type Model } from './panel.js';
import type { Detection } from './scene.js';
import { keyword, optionMissing, scientific, settingsConflict } from './scpi.js';

const DETECTIONS: Record<string, Detection> = {
  ...{ POS: 'peak', NORMAL: 'peak', NEG: 'lowest', SAMP: 'sample', QUAS: 'quasi-peak' },
  ...{ POW: 'rms', VOLT: 'volts', LOGP: 'decibels' },
};
const TRACE_MODES = 'WRITe|MAXHold|MINHold|VIEW|BLANk|AVERage';

const commands: Command[] = [
  ...common,
  ...singleSweep,
  abort,
  {
    header: ':SYSTem:OPTions',
    get: ({ machine }) => `Meas,${machine.model.emi ? 'EMI' : ''},TG,,`,
  },
  choice(':INSTrument[:SELect]', 'mode', 'SA|MA|DTF|VNA'),
  choice(':INSTrument:MEASure', 'measurement', 'OFF|ACPR|CHPower|OBW|TPOWer|SPECtrogram|TOI'),

  ...frequencies(),
  zeroSpan,
  choice(':DISPlay:WINDow:TRACe:X[:SCALe]:SPACing', 'axis', 'LINear'),
  ...coupled('[:SENSe]:BWIDth[:RESolution]', 'rbwHz', rbwRange),
  ...coupled('[:SENSe]:BWIDth:VIDeo', 'vbwHz', [1, 10e6]),
  {
    header: '[:SENSe]:FILTer:TYPE',
    set({ machine, panel, values }) {
      const emi = keyword(values[0], 'EMI|GAUSS') === 'EMI';
      if (emi && !machine.model.emi) throw optionMissing();
      if (!emi && panel.detector === 'QUAS') throw settingsConflict();
      panel.emiFilter = emi;
    },
    get: ({ panel }) => (panel.emiFilter ? 'EMI' : 'GAUSS'),
  },
  choice(
    '[:SENSe]:DETector:TRACe[1][:FUNCtion]',
    'detector',
    'NEGative|POSitive|SAMPle|AVERage|NORMAL|QUASi',
    {
      take(detector, { panel }) {
        if (detector === 'QUAS' && !panel.emiFilter) throw settingsConflict();
        return detector;
      },
    },
  ),
  choice('[:SENSe]:AVERage:TYPE', 'averageType', 'LOGPower|POWer|VOLTage'),
  number('[:SENSe]:AVERage:TRACe[1]:COUNt', 'averages', [1, 999], { whole: true }),
  number('[:SENSe]:QPD:DWELl:TIME', 'quasiPeakSeconds', [0, 10]),
  choice('[:SENSe]:SWEep:MODE', 'sweepType', 'AUTO|FFT|SWEep'),
  ...coupled('[:SENSe]:SWEep:TIME', 'sweepSeconds', [450e-6, 1500]),
  number('[:SENSe]:SWEep:COUNt', 'count', [1, 99_999], { whole: true }),
  choice(':TRIGger[:SEQuence]:SOURce', 'trigger', 'IMMediate|VIDeo|EXTernal'),

  referenceLevel(':DISPlay:WINDow:TRACe:Y[:SCALe]:RLEVel', [-100, 30]),
  number(':DISPlay:WINDow:TRACe:Y:SCALe:RLEVel:OFFSet', 'levelOffsetDb', [-100, 100]),
  ...attenuation('[:SENSe]:POWer[:RF]:ATTenuation', true),
  flag('[:SENSe]:POWer[:RF]:GAIN[:STATe]', 'preamplifier'),
  {
    header: '[:SENSe]:CORRection:IMPedance[:INPut][:MAGNitude]',
    set: ({ panel, values }) => void (panel.ohms = +keyword(values[0], 'OHM50|OHM75').slice(3)),
    get: ({ panel }) => `OHM${panel.ohms}`,
  },
  ...correctionSets,
  {
    header: '[:SENSe]:CORRection:OFF',
    set: ({ panel }) =>
      void Object.assign(panel, { tablesOn: false }, numbered('tableOn', 1, 4, false)),
  },
  choice(':UNIT:POWer', 'unit', 'DBM|DBMV|DBUV|DBUA|V|W'),

  choice(':CALCulate[:SELected]:MATH:FUNCtion', 'maths', 'OFF|PDIF|PSUM|LOFF|LDIF'),
  choice(':FORMat[:TRACe][:DATA]', 'format', 'ASCii|REAL', { replies: longForms('ASCii') }),
  {
    header: ':TRACe#[:DATA]',
    get(call) {
      const { panel, values, suffix } = call;
      const isFirst = /^(1|A|TRACE1)$/i.test(values[0] ?? String(suffix));
      const data = formatTrace(traceOf(call, isFirst), panel, (level) => scientific(level, 8));
      return panel.format === 'ASC' ? `${data},\0` : data;
    },
  },
];

export function siglent(limits: Partial<Limits>): Model {
  const { identity = 'Siglent Technologies,SSA3075X Plus,SSA3P000000001,3.2.2.6.3' } = limits;
  const isFirst = /SSA3\d+X,/.test(identity);
  const is5000 = identity.includes('SSA5');
  const { widestRbwHz = is5000 ? 10e6 : isFirst ? 1e6 : 3e6 } = limits;
  const { mostPoints = is5000 ? 10_001 : 751 } = limits;
  return {
    identity,
    topHz: is5000 ? 26.5e9 : isFirst ? 3.2e9 : 7.5e9,
    widestRbwHz,
    mostPoints,
    emi: true,
    outOfRange: 'clamp',
    sweepFactor: 1,
    compressionDbm: -5,
    ifHeadroomDb: Infinity,
    flagsOverload: false,
    holdSurvivesRuns: true,
    ...limits,
    commands: [
      ...commands,
      choice(`:TRACe#:${is5000 ? 'TYPE' : 'MODE'}`, 'traceMode#', TRACE_MODES, {
        after: restartTrace,
      }),
      ...(is5000
        ? [number('[:SENSe]:SWEep:POINts', 'points', [201, mostPoints], { whole: true })]
        : []),
      isFirst
        ? { header: ':TRACe:SWEep:STATe', get: ({ machine }) => (machine.sweeping ? '0' : '1') }
        : frequencyOffset,
    ],
    preset: {
      ...{ measurement: 'OFF', points: 751, averageType: 'LOGP', format: isFirst ? 'REAL' : 'ASC' },
      ...{ averages: 100, quasiPeakSeconds: 0.05, axis: 'LIN' },
      ...numbered('traceMode', 2, 4, 'BLAN'),
      ...numbered('table', 1, 4, []),
      ...numbered('tableOn', 1, 4, false),
    },
    bottomHz: 0,
    leastSpanHz: 100,
    rbws: (panel) =>
      panel.emiFilter
        ? CISPR_RBWS
        : series([1, 3], widestRbwHz, panel.sweepType === 'SWE' ? 30 : 1),
    vbws: series([1, 3], widestRbwHz),
    roundsUp: true,
    attenuation: { mostDb: 51, stepDb: 1, leastAutoDb: 0 },
    mixerDbm: -20,
    real: (value) => scientific(value, 9).toUpperCase(),
    whole: String,
    detection: (panel) => DETECTIONS[panel.detector] ?? DETECTIONS[panel.averageType],
    view(panel) {
      if (spanOf(panel) === 0) return {};
      if (panel.detector === 'QUAS') return { sweepSeconds: panel.points * panel.quasiPeakSeconds };
      return { fftHz: panel.sweepType !== 'SWE' && panel.rbwHz <= 10e3 ? 1e6 : undefined };
    },
    sweeps: (panel) => panel.count,
  };
}
