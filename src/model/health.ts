import { mergeActivity, type Activity } from './activity.js';

/** How often the samples reached their highest or lowest value, in full-scale units. */
export interface Extreme {
  readonly value: number;
  /** Samples at `value` if that is the rail of some common converter, and otherwise 0. */
  readonly railHits: number;
}

/** What was wrong with a stretch of samples. Stretches add with `mergeHealth`, in any order. */
export interface Health {
  /** Values at the rails that the source declares, or that it marked as overrange. */
  readonly clippedValues: number;
  readonly notFiniteSamples: number;
  readonly gaps: number;
  /** Samples lost in those gaps, as far as the source could count them. */
  readonly lostSamples: number;
  /** Records that began after time that was, by design, not observed. */
  readonly restarts: number;
  /** Some sample differed from the one before it. */
  readonly varied: boolean;
  /** The input stood at one value for a second or more. */
  readonly stalled: boolean;
  readonly highest?: Extreme;
  readonly lowest?: Extreme;
  /** Stretches of zeros in a noisy record, which a recorder wrote for samples that it lost. */
  readonly zeroRuns?: number;
  /** In a noisy I/Q record, one of I and Q was constant, or they were equal. */
  readonly deadChannel?: boolean;
  /** What drove the converter to its rails lay outside the measured range. */
  readonly clippedOutOfView?: boolean;
  /** What a live analyser heard where it listened for a period, and found none. */
  readonly sending?: 'steady' | 'rare';
  /** Absent for another instrument's trace, and in results of version 0.1. */
  readonly activity?: Activity;
}

/** No samples yet: the identity of `mergeHealth`. */
export const NO_SAMPLES: Health = {
  clippedValues: 0,
  notFiniteSamples: 0,
  gaps: 0,
  lostSamples: 0,
  restarts: 0,
  varied: false,
  stalled: false,
};

/** For readings that come without samples, such as an analyser's trace. */
export const HEALTHY: Health = { ...NO_SAMPLES, varied: true };

function outer(a: Extreme | undefined, b: Extreme | undefined, sign: 1 | -1): Extreme | undefined {
  if (!a || !b) return a ?? b;
  if (a.value === b.value) return { value: a.value, railHits: a.railHits + b.railHits };
  return sign * a.value > sign * b.value ? a : b;
}

export function mergeHealth(a: Health, b: Health): Health {
  return {
    clippedValues: a.clippedValues + b.clippedValues,
    notFiniteSamples: a.notFiniteSamples + b.notFiniteSamples,
    gaps: a.gaps + b.gaps,
    lostSamples: a.lostSamples + b.lostSamples,
    restarts: a.restarts + b.restarts,
    varied: a.varied || b.varied,
    stalled: a.stalled || b.stalled,
    highest: outer(a.highest, b.highest, 1),
    lowest: outer(a.lowest, b.lowest, -1),
    zeroRuns: (a.zeroRuns ?? 0) + (b.zeroRuns ?? 0) || undefined,
    deadChannel: a.deadChannel || b.deadChannel || undefined,
    clippedOutOfView: a.clippedOutOfView || b.clippedOutOfView || undefined,
    sending: a.sending === 'rare' ? a.sending : (b.sending ?? a.sending),
    activity: mergeActivity(a.activity, b.activity),
  };
}

/**
 * Far below full scale, as with 12 bits at the bottom of 16, a signal can end on a rail's code by
 * chance. So there it takes three hits, and the other extreme must fit the same converter.
 */
function inferredHits(extreme?: Extreme, other?: Extreme): number {
  if (!extreme || !other) return 0;
  const { value, railHits } = extreme;
  if (Math.abs(value) > 0.9) return railHits;
  const otherFits = value < 0 ? other.value < -value : -other.value <= value * (128 / 127);
  return otherFits && railHits >= 3 ? railHits : 0;
}

/** Counts the values at declared rails, and those at a rail inferred from the samples. */
export function clippedCount({ clippedValues, highest, lowest }: Health): number {
  return clippedValues + inferredHits(highest, lowest) + inferredHits(lowest, highest);
}

export function isDead({ varied, stalled }: Health): boolean {
  return stalled || !varied;
}
