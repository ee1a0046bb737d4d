import type { CalibratedTrace } from '../calibration/calibrator.js';
import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { clippedCount, mergeHealth, NO_SAMPLES } from '../model/health.js';
import type { TimedLevel } from '../model/result.js';
import { traceKey } from '../model/trace.js';
import type { HeldTrace, Hold } from './held-trace.js';
import { withLevel } from './level-over-time.js';
import { floorLevel } from './reading.js';

/** A smaller rise leaves a hold stable. */
const RISE_DB = 0.5;

/** Stability is judged on the maxima of so many stretches: noise always lifts some one channel. */
const STRETCHES = 16;

/** The higher of each pair, where NaN is no reading. It is `held` itself if nothing rose. */
function higher(held: Float32Array, levels: Float32Array): Float32Array {
  if (held.length === 0) return levels;
  let next = held;
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] <= held[i] || Number.isNaN(levels[i])) continue;
    if (next === held) next = held.slice();
    next[i] = levels[i];
  }
  return next;
}

function higherOfAny(a?: Float32Array, b?: Float32Array): Float32Array | undefined {
  return a && b ? higher(a, b) : (a ?? b);
}

function highest(levels: Float32Array, from = 0, to = levels.length): number {
  let top = -Infinity;
  for (let i = from; i < to; i++) if (levels[i] > top) top = levels[i];
  return top;
}

function stretchMaxima(levels: Float32Array): number[] {
  const edge = (i: number): number => Math.floor((i * levels.length) / STRETCHES);
  return Array.from({ length: STRETCHES }, (_, i) => highest(levels, edge(i), edge(i + 1)));
}

/** Holds the traces of one set of channels. */
class Slot {
  held?: HeldTrace;
  /** The peaks of the record that is running, while it may yet settle, and of those that never did. */
  private runningPeaks?: Float32Array;
  private endedPeaks?: Float32Array;
  private maximaAtLastRise: number[] = [];

  add(trace: CalibratedTrace): void {
    const { meter, startSeconds, ...facts } = trace;
    const { held } = this;
    const levels = held ? higher(held.levels, trace.levels) : trace.levels;
    const health = mergeHealth(held?.health ?? NO_SAMPLES, trace.health);
    const rose = levels !== held?.levels && this.rises(levels);
    const wasClipped = held && clippedCount(held.health) > 0;
    const unclippedLevels = wasClipped ? held.unclippedLevels : held?.levels;
    this.held = {
      ...facts,
      levels,
      health,
      watchedSeconds: (held?.watchedSeconds ?? 0) + trace.watchedSeconds,
      steadySeconds: rose ? 0 : (held?.steadySeconds ?? 0) + trace.watchedSeconds,
      ...(clippedCount(health) > 0 && { unclippedLevels }),
      ...((meter || held?.settled !== undefined) && this.meterAfter(trace)),
    };
  }

  private rises(levels: Float32Array): boolean {
    const maxima = stretchMaxima(levels);
    const rose = maxima.some((top, i) => top > (this.maximaAtLastRise[i] ?? -Infinity) + RISE_DB);
    if (rose) this.maximaAtLastRise = maxima;
    return rose;
  }

  private meterAfter({ meter, health }: CalibratedTrace): Partial<HeldTrace> {
    if (health.restarts + health.gaps + health.notFiniteSamples > 0) {
      this.endedPeaks = higherOfAny(this.endedPeaks, this.runningPeaks);
      this.runningPeaks = undefined;
    }
    this.runningPeaks = higherOfAny(this.runningPeaks, meter?.peakLevels);
    let settledPeakLevels = this.held?.settledPeakLevels;
    if (meter?.settled) {
      settledPeakLevels = higherOfAny(settledPeakLevels, this.runningPeaks);
      this.runningPeaks = undefined;
    }
    return {
      settled: Boolean(this.held?.settled || meter?.settled),
      peakLevels: higherOfAny(this.endedPeaks, this.runningPeaks),
      settledPeakLevels,
    };
  }
}

/** Max hold over the traces of one input. Each tuning and gain is held apart. */
export class MaxHold {
  private readonly slots = new Map<string, Slot>();
  private levelOverTime: readonly TimedLevel[] = [];

  /** `earlier` is what an interrupted run of the same measurement held. */
  constructor(private readonly earlier: readonly HeldTrace[] = []) {}

  add(trace: CalibratedTrace): void {
    const key = `${traceKey(trace)} ${trace.centerHz} ${trace.unit} ${trace.origin?.gainDb}`;
    const slot = this.slots.get(key) ?? new Slot();
    this.slots.set(key, slot);
    slot.add(trace);
    if (trace.detector === 'rms' && trace.rbwHz === SURVEY_RBW_HZ) this.addToSeries(trace);
  }

  snapshot(): Hold {
    const traces = [...this.earlier];
    for (const { held } of this.slots.values()) if (held) traces.push(held);
    return { traces, levelOverTime: this.levelOverTime };
  }

  private addToSeries(trace: CalibratedTrace): void {
    const { levels, startSeconds, watchedSeconds } = trace;
    const level = highest(levels);
    if (!Number.isFinite(level)) return;
    const floor = floorLevel(trace, trace);
    this.levelOverTime = withLevel(this.levelOverTime, {
      fromSeconds: startSeconds,
      toSeconds: startSeconds + watchedSeconds,
      level,
      ...(Number.isFinite(floor) && { floorLevel: floor }),
    });
  }
}

/** Every trace has stood still for a second, and for half the time that it was watched. */
export function isStable(traces: readonly HeldTrace[]): boolean {
  const measured = traces.filter(({ levels }) => levels.length > 0);
  return (
    measured.length > 0 &&
    measured.every(
      ({ settled, steadySeconds, watchedSeconds }) =>
        settled !== false && steadySeconds >= Math.max(1, watchedSeconds / 2),
    )
  );
}
