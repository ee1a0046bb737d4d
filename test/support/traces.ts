import { Calibrator } from '../../src/calibration/calibrator.js';
import { MaxHold } from '../../src/hold/max-hold.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { Activity } from '../../src/model/activity.js';
import { HEALTHY, type Health } from '../../src/model/health.js';
import { captureOf, type HeldCapture } from '../../src/model/hold.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { Capture, Conditions, Result } from '../../src/model/result.js';
import type { CalibratedTrace, Trace } from '../../src/model/trace.js';
import { Judge } from '../../src/verdict/judge.js';

export interface TraceShape extends Partial<Trace> {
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

export function checkIn({ checks }: Result, id: string) {
  const check = checks.find((entry) => entry.id === id)!;
  return { ...check, codes: check.reasons.map(({ code }) => code) };
}
