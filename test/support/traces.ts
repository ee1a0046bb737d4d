import { Calibrator } from '../../src/calibration/calibrator.js';
import { MaxHold } from '../../src/hold/max-hold.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { Activity } from '../../src/model/activity.js';
import type { Calibration } from '../../src/model/calibration.js';
import { HEALTHY, type Health } from '../../src/model/health.js';
import { captureOf, type HeldCapture } from '../../src/model/hold.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { Analyser, Capture, Conditions, Result } from '../../src/model/result.js';
import type { CalibratedTrace } from '../../src/model/trace.js';
import { Judge } from '../../src/verdict/judge.js';

export interface TraceShape extends Partial<CalibratedTrace> {
  readonly fromHz: number;
  readonly toHz: number;
  /** [hertz, level] of each tone. */
  readonly tones?: readonly (readonly [number, number])[];
  /** The level between the tones: -120 by default. */
  readonly floor?: number | ((hz: number) => number);
}

/** Samples with no offset and no noise, which last 10 ms. */
export function sampled(activity: Partial<Activity> = {}, health: Partial<Health> = {}): Health {
  const none = { offsetDbfs: -300, offsetCapDbfs: -300, frameDbfs: -300, cutDbfs: -300 };
  const zero = { frames: 0, frameSeconds: 0, periodSeconds: 0, frameOverQuietDb: 0, cutSeconds: 0 };
  const steady = { recordSeconds: 0.01, periodic: false, bursts: false };
  return {
    ...HEALTHY,
    ...health,
    activity: { ...none, ...zero, ...steady, quietDbfsPerHz: -300, crest: 1.41, ...activity },
  };
}

/** What a Gaussian filter reads of tones over a floor: `rms` in 1 MHz and dBm EIRP by default. */
export function toneTrace({ tones = [], floor = -120, ...shape }: TraceShape): CalibratedTrace {
  const { fromHz, toHz, rbwHz = 1e6, stepHz = rbwHz / 4 } = shape;
  const startHz = (Math.floor(fromHz / stepHz) - 1) * stepHz;
  const levels = Float32Array.from({ length: Math.ceil((toHz - startHz) / stepHz) + 2 }, (_, i) => {
    const hz = startHz + i * stepHz;
    let power = 10 ** ((typeof floor === 'number' ? floor : floor(hz)) / 10);
    for (const [at, level] of tones)
      power += 10 ** (level / 10) * 2 ** -(((2 * (hz - at)) / rbwHz) ** 2);
    return 10 * Math.log10(power);
  });
  return {
    detector: 'rms',
    unit: 'dBm EIRP',
    startSeconds: 0,
    watchedSeconds: 0.01,
    health: sampled(),
    centerHz: (fromHz + toHz) / 2,
    levels,
    ...shape,
    rbwHz,
    startHz,
    stepHz,
  };
}

export type Look = Partial<TraceShape>;

export const mhz = (from: number, to: number) => ({ fromHz: from * 1e6, toHz: to * 1e6 });

/** RSS-220 allows −41.3 dBm in 1 MHz here, and a peak of 0 dBm. The tuning is its middle. */
export const SPAN = mhz(6480, 6500);
export const TONE_HZ = 6493e6;

/** The level of two powers together, and of one without the other. */
export const plus = (a: number, b: number) => 10 * Math.log10(10 ** (a / 10) + 10 ** (b / 10));
export const minus = (a: number, b: number) => 10 * Math.log10(10 ** (a / 10) - 10 ** (b / 10));

export const tone = (level: number, more?: Look) =>
  toneTrace({ ...SPAN, tones: [[TONE_HZ, level]], ...more });

export const flat = (floor: number, more?: Look) => toneTrace({ ...SPAN, floor, ...more });

/** A peak window that reads the same everywhere. */
export const peakWindow = (rbwHz: number, level: number, more?: Look) =>
  flat(level, { detector: 'peak', rbwHz, ...more });

/** A Gaussian spectrum, 10 dB down at ±width/2 from its top of −75 dBm. Frequencies are in MHz. */
export function hump(
  center: number,
  width: number,
  { top = -75, ...more }: Look & { top?: number } = {},
) {
  const floor = (hz: number) => Math.max(-120, top - 10 * ((hz / 1e6 - center) / (width / 2)) ** 2);
  // Coarse channels keep it quick, and a smooth spectrum needs no finer ones.
  return toneTrace({ ...mhz(center - 600, center + 600), stepHz: 5e6, floor, ...more });
}

/** RSS-220 allows a quasi-peak of −49.2 dBm here. */
export const METER = {
  ...mhz(300, 302),
  detector: 'quasi-peak',
  rbwHz: 120e3,
  meter: { settled: true },
} as const;

/** A calibration that has added `addedDb` to the levels already. */
export function bench(facts: Partial<Calibration> = {}, addedDb = 0): Look {
  const terms = [{ kind: 'path', name: 'Cable', db: addedDb }] as const;
  return { calibration: { readingUnit: 'dBFS', unit: 'dBm EIRP', terms, notes: [], ...facts } };
}

/** The same trace as an analyser saves it, with its first and last point on the ends of the range. */
export function saved(shape: Look, facts: Partial<Analyser> = {}): CalibratedTrace {
  const trace = toneTrace({ ...SPAN, centerHz: 0, watchedSeconds: 0, health: HEALTHY, ...shape });
  const { detector, rbwHz, stepHz, fromHz, toHz } = trace;
  const levels = trace.levels.slice(1, 2 + Math.round((toHz - fromHz) / stepHz));
  const analyser = { detector, rbwHz, spacingHz: stepHz, survey: false, ...facts };
  return { ...trace, startHz: fromHz, levels, analyser, meter: undefined };
}

/** One reading of an analyser, at one frequency. */
export const finalReading = (hz: number, level: number, more?: Look) =>
  saved({ ...more, fromHz: hz, toHz: hz, stepHz: 1, floor: level });

/** Traces in dBFS or dBm go through a bench that adds nothing, unless they have a calibration. */
export function captured(
  traces: readonly CalibratedTrace[],
  facts?: Partial<Capture>,
): HeldCapture {
  const [hold, calibrator] = [new MaxHold(), new Calibrator()];
  for (const trace of traces) hold.add(trace.calibration ? trace : calibrator.apply(trace));
  return captureOf(hold.snapshot(), facts);
}

export function resultOf(
  traces: readonly CalibratedTrace[],
  limitClass: LimitClass = rss220.indoor,
  options: Conditions & Partial<Capture> = {},
): Result {
  const { certified, pulseWidthSeconds, lowestHz, uncertaintyDb, requireComplete, ...facts } =
    options;
  const conditions = { certified, pulseWidthSeconds, lowestHz, uncertaintyDb, requireComplete };
  return new Judge(limitClass, conditions).judge([captured(traces, facts)]);
}

/** A capture, its traces, or its only trace. */
export type Taken = HeldCapture | CalibratedTrace | CalibratedTrace[];

export const deviceOff = (...traces: CalibratedTrace[]) => captured(traces, { ambient: true });

export function judgedAs(limitClass: LimitClass, ...captures: Taken[]): Result {
  const held = captures.map((each) => ('traces' in each ? each : captured([each].flat())));
  return new Judge(limitClass).judge(held);
}

export const judged = (...captures: Taken[]) => judgedAs(rss220.indoor, ...captures);

/** `answer` is the status and then the codes, such as `inconclusive gap`. `advice` is the messages. */
export function checkIn({ checks }: Result, id: string) {
  const check = checks.find((entry) => entry.id === id)!;
  const codes = check.reasons.map(({ code }) => code);
  const advice = check.reasons.map(({ message }) => message).join(' ');
  return { ...check, codes, answer: [check.status, ...codes].join(' '), advice };
}

const checker =
  (id: string) =>
  (...captures: Taken[]) =>
    checkIn(judged(...captures), id);

/** One check of an indoor device, from some captures. */
export const average = checker('average');
export const gnss = checker('gnss');
export const peak = checker('peak');
export const quasiPeak = checker('quasi-peak');
export const width = checker('uwb-bandwidth');

/** The messages of a result's warnings with one code. */
export const warningsIn = ({ warnings }: Result, wanted: string) =>
  warnings.filter(({ code }) => code === wanted).map(({ message }) => message);
