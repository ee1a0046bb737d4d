import { contains } from '../model/range.js';
import type { RankedEmission, Result } from '../model/result.js';
import { heldTraceOf } from '../stored/stored-traces.js';

/** An emission drifts a little between two measurements, and is still the same one. */
const REACH_RBW = 2;
/** A wide window needs no such reach, and would find another part of the spectrum with it. */
const MAX_REACH_HZ = 2e6;

/** The highest level that `result` holds near an emission, through the same filter; or null. */
export function levelNear(result: Result, emission: RankedEmission): number | null {
  const { frequencyHz, rbwHz, detector } = emission;
  let highest = -Infinity;
  for (const trace of result.traces) {
    if (trace.rbwHz !== rbwHz || !contains(trace, frequencyHz)) continue;
    const held = heldTraceOf(trace);
    const standIn = detector === 'peak' ? (held.peakLevels ?? held.settledPeakLevels) : undefined;
    // A meter that has not settled reads low, and would show an improvement that is not there.
    const levels = trace.detector === detector && held.settled !== false ? held.levels : standIn;
    const channel = Math.round((frequencyHz - trace.startHz) / trace.stepHz);
    const reach = Math.round(Math.min(MAX_REACH_HZ, REACH_RBW * rbwHz) / trace.stepHz);
    for (const level of levels?.subarray(Math.max(0, channel - reach), channel + reach + 1) ?? []) {
      if (level > highest) highest = level;
    }
  }
  return highest > -Infinity ? highest : null;
}
