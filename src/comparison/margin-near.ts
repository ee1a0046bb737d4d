import { scalingOf } from '../checks/finding.js';
import { contains } from '../model/range.js';
import type { RankedEmission, Result } from '../model/result.js';
import { heldTraceOf } from '../stored/stored-traces.js';

/** An emission drifts a little between two measurements, and is still the same one. */
const REACH_RBW = 2;
/** A wide window needs no such reach, and would find another part of the spectrum with it. */
const MAX_REACH_HZ = 2e6;

/** An emission's limit, taken from its own bench's distance to another. */
function limitAtDistance({ limits }: Result, emission: RankedEmission, distanceM?: number): number {
  const { check, frequencyHz, limit, correction } = emission;
  const mask = limits.masks.find(({ id }) => id === check);
  const scaling = mask && scalingOf(mask, frequencyHz, distanceM).limitScaling;
  return limit - (correction?.limitScaling?.db ?? 0) + (scaling?.db ?? 0);
}

/** The least margin that `result` has near an emission, through the same filter; or null. */
export function marginNear(result: Result, emission: RankedEmission): number | null {
  const { frequencyHz, rbwHz, detector } = emission;
  let leastDb = Infinity;
  for (const trace of result.traces) {
    if (trace.rbwHz !== rbwHz || !contains(trace, frequencyHz)) continue;
    const held = heldTraceOf(trace);
    const standIn = detector === 'peak' ? (held.peakLevels ?? held.settledPeakLevels) : undefined;
    // A meter that has not settled reads low, and would show an improvement that is not there.
    const levels = trace.detector === detector && held.settled !== false ? held.levels : standIn;
    const channel = Math.round((frequencyHz - trace.startHz) / trace.stepHz);
    const reach = Math.round(Math.min(MAX_REACH_HZ, REACH_RBW * rbwHz) / trace.stepHz);
    const bench = trace.calibration === null ? undefined : result.calibrations[trace.calibration];
    const limit = limitAtDistance(result, emission, bench?.distanceM);
    for (const level of levels?.subarray(Math.max(0, channel - reach), channel + reach + 1) ?? []) {
      if (limit - level < leastDb) leastDb = limit - level;
    }
  }
  return leastDb < Infinity ? leastDb : null;
}
