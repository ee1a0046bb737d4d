// An analyser's settings, what a model adds to them, and the couplings that all models share.

import type { Command } from './commands.js';
import type { Detection, View } from './scene.js';

/** Choices are held as the maker's short words, so `AVER` means what the model means by it. */
export const PRESET = {
  mode: 'SA',
  measurement: 'SAN',
  continuous: true,
  /** At the input: the frequency offset is not in them. */
  startHz: 0,
  stopHz: 1e9,
  frequencyOffsetHz: 0,
  points: 1001,
  rbwHz: 1e6,
  rbwAuto: true,
  vbwHz: 1e6,
  vbwAuto: true,
  /** CISPR filters, which are named by their 6 dB width. */
  emiFilter: false,
  sweepSeconds: 1e-3,
  sweepSecondsAuto: true,
  sweepType: 'AUTO',
  count: 1,
  detector: 'POS',
  averageType: 'LOG',
  traceMode1: 'WRIT',
  update1: true,
  maths: 'OFF',
  trigger: 'IMM',
  gate: false,
  /** At the input: the level offset is not in it. */
  referenceDbm: 0,
  attenuationDb: 10,
  attenuationDbAuto: true,
  preamplifier: false,
  coupling: 'DC',
  ohms: 50,
  unit: 'DBM',
  levelOffsetDb: 0,
  levelOffsetOn: true,
  externalGainDb: 0,
  tablesOn: false,
  format: 'ASC',
  byteOrder: 'SWAP',
};

/** A model adds settings of its own, and numbered ones such as `table2`. */
export type Panel = typeof PRESET & Record<string, any>;

/** What differs between the instruments of one family. A test may override any of it. */
export interface Limits {
  /** The reply to `*IDN?`. */
  identity: string;
  topHz: number;
  widestRbwHz: number;
  /** Wider filters exist only in zero span, as on the FSV and ESR. */
  widestSweptRbwHz?: number;
  mostPoints: number;
  /** Whether it has the CISPR detectors and filters. */
  emi: boolean;
  outOfRange: 'clamp' | 'clamp-and-queue' | 'ignore-and-queue';
  /** The shortest calibrated sweep is this many times span / RBW². */
  sweepFactor: number;
  /** At the mixer, where it loses 1 dB. */
  compressionDbm: number;
  /** How far above the reference level the IF clips. */
  ifHeadroomDb: number;
  /** Whether an overload sets the status bits of a model that has them. */
  flagsOverload: boolean;
  /** Whether a new run adds to the last one's hold. */
  holdSurvivesRuns: boolean;
}

export interface Model extends Limits {
  commands: Command[];
  preset: Partial<Panel>;
  /** The settings that a preset leaves alone. */
  kept?: RegExp;
  bottomHz: number;
  leastSpanHz: number;
  /** The filters that exist, in rising order. Without it, any width does. */
  rbws?(panel: Panel): number[];
  vbws?: number[];
  /** To the next filter up, and not to the nearest. */
  roundsUp?: boolean;
  attenuation: { mostDb: number; stepDb: number; leastAutoDb: number };
  /** The highest reference level with no attenuation. */
  mixerDbm: number;
  /** Zero span has a sweep time of its own. */
  ownZeroSpanTime?: boolean;
  /** Whether numeric settings take `MIN` and `MAX`. */
  hasLimitWords?: boolean;
  real(value: number): string;
  whole(value: number): string;
  /** Couplings of its own, made before the shared ones. */
  couple?(panel: Panel): void;
  detection(panel: Panel): Detection;
  /** Where its sweep differs from a plain one. */
  view?(panel: Panel): Partial<View>;
  /** How many sweeps one `INIT` takes. */
  sweeps(panel: Panel): number;
  /** Tables that it adds to the trace, besides the numbered ones. */
  tables?(panel: Panel): number[][];
}

export const PREAMPLIFIER_DB = 20;
export const CISPR_RBWS = [200, 9e3, 120e3, 1e6];

/** Each of `steps` in every decade, up to a limit. */
export function series(steps: number[], most: number, least = 1) {
  const all = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((power) =>
    steps.map((step) => Number(`${step}e${power}`)),
  );
  return all.filter((value) => value >= least && value <= most);
}

/** `{ table1: value, table2: value }` and so on. */
export function numbered(name: string, from: number, to: number, value: unknown) {
  return Object.fromEntries(
    Array.from({ length: to - from + 1 }, (_, n) => [name + (from + n), value]),
  );
}

export const clamp = (value: number, low: number, high: number) =>
  Math.min(high, Math.max(low, value));

/** The nearest on a linear scale, and the higher of two as near. */
export function nearest(value: number, choices: number[], roundUp = false) {
  if (roundUp) return choices.find((choice) => choice >= value) ?? choices.at(-1)!;
  return choices.reduce((best, choice) =>
    Math.abs(choice - value) <= Math.abs(best - value) ? choice : best,
  );
}

export const spanOf = (panel: Panel) => panel.stopHz - panel.startHz;

export const offsetOf = (panel: Panel) => (panel.levelOffsetOn ? panel.levelOffsetDb : 0);

/** The RBW that CISPR 16 gives the band of the centre frequency. */
function cisprRbw({ startHz, stopHz }: Panel) {
  return CISPR_RBWS[[150e3, 30e6, 1e9].filter((hz) => (startHz + stopHz) / 2 >= hz).length];
}

function sweepOf(panel: Panel, model: Model) {
  const gainDb = (panel.preamplifier ? PREAMPLIFIER_DB : 0) - panel.attenuationDb;
  return {
    startHz: panel.startHz,
    stopHz: panel.stopHz,
    points: panel.points,
    // A Gaussian filter is √2 times as wide at 6 dB as at 3 dB.
    widthHz: panel.rbwHz / (panel.emiFilter ? Math.SQRT2 : 1),
    flatTop: false,
    vbwHz: panel.vbwHz,
    detection: model.detection(panel),
    sweepSeconds: panel.sweepSeconds,
    noiseDb: panel.attenuationDb - (panel.preamplifier ? 15 : 0),
    compressionDbm: model.compressionDbm - gainDb,
    ceilingDbm: panel.referenceDbm + model.ifHeadroomDb,
    acCoupled: panel.coupling === 'AC',
    ...model.view?.(panel),
  };
}

/** The time that the filters need to settle across the span. */
function shortestSweepSeconds(panel: Panel, model: Model) {
  const { widthHz, vbwHz, fftHz } = sweepOf(panel, model);
  if (fftHz) return (Math.ceil(spanOf(panel) / fftHz) * 2) / widthHz;
  return (model.sweepFactor * spanOf(panel)) / (widthHz * Math.min(widthHz, vbwHz));
}

export function viewOf(panel: Panel, model: Model): View {
  const view = sweepOf(panel, model);
  const shortest = shortestSweepSeconds(panel, model);
  // An FFT takes the time that it needs, whatever was asked for.
  if (view.fftHz) view.sweepSeconds = Math.max(view.sweepSeconds, shortest);
  return { ...view, tooFast: view.sweepSeconds < shortest * (1 - 1e-9) };
}

/** Brings the automatic settings, and those that another limits, into line with the rest. */
export function couple(panel: Panel, model: Model) {
  const spanHz = spanOf(panel);
  if (panel.rbwAuto && panel.emiFilter) panel.rbwHz = cisprRbw(panel);
  else if (panel.rbwAuto && spanHz > 0) panel.rbwHz = Math.min(3e6, spanHz / 100);
  if (model.rbws) panel.rbwHz = nearest(panel.rbwHz, model.rbws(panel), model.roundsUp);
  model.couple?.(panel);
  if (panel.vbwAuto) panel.vbwHz = panel.rbwHz;
  if (model.vbws) panel.vbwHz = nearest(panel.vbwHz, model.vbws, model.roundsUp);

  const { mostDb, stepDb, leastAutoDb } = model.attenuation;
  const mixerDbm = model.mixerDbm - (panel.preamplifier ? PREAMPLIFIER_DB : 0);
  if (panel.attenuationDbAuto) {
    const neededDb = Math.ceil((panel.referenceDbm - mixerDbm) / stepDb - 1e-9) * stepDb;
    panel.attenuationDb = clamp(neededDb, leastAutoDb, mostDb);
  }
  panel.referenceDbm = Math.min(panel.referenceDbm, mixerDbm + panel.attenuationDb);

  if (panel.sweepSecondsAuto && spanHz > 0) {
    // In whole microseconds, so that a time which is read and sent back is the same time.
    const microseconds = Math.ceil(shortestSweepSeconds(panel, model) * 1e6 - 1e-6);
    panel.sweepSeconds = Math.max(1000, microseconds) / 1e6;
  }
}

/** Decibels to add to dBm for a unit's logarithm, and what that is divided by if the unit is linear. */
function scaleOf(unit: string, ohms: number): [addDb: number, divisor?: number] {
  const dbv = 10 * Math.log10(ohms) - 30;
  const scales: Record<string, [number, number?]> = {
    DBM: [0],
    DBMV: [dbv + 60],
    DBUV: [dbv + 120],
    DBUV_M: [dbv + 120],
    DBUA: [dbv + 120 - 20 * Math.log10(ohms)],
    V: [dbv, 20],
    MV: [dbv + 60, 20],
    W: [-30, 10],
  };
  return scales[unit];
}

export function fromDbm(unit: string, ohms: number) {
  const [addDb, divisor] = scaleOf(unit, ohms);
  return (dbm: number) => (divisor ? 10 ** ((dbm + addDb) / divisor) : dbm + addDb);
}

export function toDbm(level: number, unit: string, ohms: number) {
  const [addDb, divisor] = scaleOf(unit, ohms);
  return (divisor ? divisor * Math.log10(level) : level) - addDb;
}
