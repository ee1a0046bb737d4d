import type { LimitClass, Segment } from '../model/limit-class.js';
import type { FrequencyRange } from '../model/range.js';

/** Where a class's main emission must lie, if it says. */
export function bandOf({ containment }: LimitClass): FrequencyRange | undefined {
  return containment?.edges ?? containment?.center;
}

/** From the start of the first of some rising segments to the end of the last. */
export function spanOf(segments: readonly Segment[]): FrequencyRange {
  return { fromHz: segments[0]?.fromHz ?? 0, toHz: segments.at(-1)?.toHz ?? 0 };
}
