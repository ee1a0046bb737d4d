import { AVERAGE_SECONDS } from '../model/detectors/rms.js';
import { clippedCount, mergeHealth, NO_SAMPLES } from '../model/health.js';
import type { HeldTrace } from '../model/hold.js';
import { BURST_LEVELS, type CalibratedTrace } from '../model/trace.js';
import { storedLevel } from '../stored/stored-traces.js';
import { powerToDb } from '../units.js';

/** A smaller rise leaves a hold stable. */
const RISE_DB = 0.5;

/** Stability is judged on the maxima of so many stretches: noise always lifts some one channel. */
const STRETCHES = 16;

const NO_LEVELS = new Float32Array();

function rounded(levels: Float32Array): Float32Array {
  const all = new Float32Array(levels.length);
  for (let i = 0; i < all.length; i++) all[i] = storedLevel(levels[i]);
  return all;
}

/** The higher of each pair, where NaN is no reading. It is `held` itself if nothing rose. */
function higher(held: Float32Array, levels: Float32Array): Float32Array {
  if (held.length === 0) return rounded(levels);
  let next = held;
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] <= held[i] || Number.isNaN(levels[i])) continue;
    if (next === held) next = held.slice();
    next[i] = storedLevel(levels[i]);
  }
  return next;
}

function higherOfAny(a?: Float32Array, b?: Float32Array): Float32Array | undefined {
  return b ? higher(a ?? NO_LEVELS, b) : a;
}

export function highest(levels: Float32Array, from = 0, to = levels.length): number {
  let top = -Infinity;
  for (let i = from; i < to; i++) if (levels[i] > top) top = levels[i];
  return top;
}

function stretchMaxima(levels: Float32Array): number[] {
  const edge = (i: number): number => Math.floor((i * levels.length) / STRETCHES);
  return Array.from({ length: STRETCHES }, (_, i) => highest(levels, edge(i), edge(i + 1)));
}

/** Holds the traces of one set of channels. */
export class Slot {
  /** With the swing that a meter has yet to make, which the next trace will tell better. */
  shown?: HeldTrace;
  private held?: HeldTrace;
  /** The peaks of the record that is running, while it may yet settle, and of those that never did. */
  private runningPeaks?: Float32Array;
  private endedPeaks?: Float32Array;
  private maximaAtLastRise: number[] = [];
  /** The worst millisecond, if no short record is taken for steady. Kept from the first of those on. */
  private leastLevels?: Float32Array;

  add(trace: CalibratedTrace): void {
    const { meter, burst, startSeconds, round, ...facts } = trace;
    const { held } = this;
    const levels = higher(held?.levels ?? NO_LEVELS, trace.levels);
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
      ...((burst || held?.onLevels) && this.burstsAfter(trace)),
    };
    this.leastLevels = this.leastAfter(trace, held);
    // What a gap cut short may have lain inside a burst.
    const energyLevels = health.gaps + health.notFiniteSamples > 0 ? this.leastLevels : undefined;
    if (energyLevels)
      this.held = { onLevels: levels, cutLevels: levels, ...this.held, energyLevels };
    const coasted = meter?.coastLevels;
    this.shown = coasted ? { ...this.held, levels: higher(levels, coasted) } : this.held;
  }

  private rises(levels: Float32Array): boolean {
    const maxima = stretchMaxima(levels);
    const rose = maxima.some((top, i) => top > (this.maximaAtLastRise[i] ?? -Infinity) + RISE_DB);
    if (rose) this.maximaAtLastRise = maxima;
    return rose;
  }

  private leastAfter(trace: CalibratedTrace, before?: HeldTrace): Float32Array | undefined {
    const { detector, health, levels } = trace;
    const share = Number(health.activity?.recordSeconds) / AVERAGE_SECONDS;
    const isShort =
      detector === 'rms' && share < 1 && !health.activity?.periodic && levels.length > 0;
    if (!isShort) return this.leastLevels && higher(this.leastLevels, levels);
    const least = this.leastLevels ?? before?.energyLevels ?? before?.levels ?? NO_LEVELS;
    const shareDb = powerToDb(share);
    return higher(
      least,
      levels.map((level) => level + shareDb),
    );
  }

  /** A record with no burst bounds itself. */
  private burstsAfter({ burst, levels }: CalibratedTrace): Partial<HeldTrace> {
    const { held } = this;
    const entries = BURST_LEVELS.map((key) => [
      key,
      higher(held?.[key] ?? held?.levels ?? NO_LEVELS, burst?.[key] ?? levels),
    ]);
    return Object.fromEntries(entries);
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
