import type { Result } from '../../src/model/result.js';
import { heldTraceOf } from '../../src/stored/stored-traces.js';
import { marginsIn } from './follow-up.js';

const RISE_DB = 0.5;
/** Further under the limit, noise would keep a hold rising for hours to no purpose. */
const MATTERS_DB = 10;

/** The least margin of each slice that matters. With no limit, the strongest level stands in for it. */
function leastMargins(result: Result): Map<string, number> {
  const marginsOf = marginsIn(result);
  const calibrated = result.unit === result.limits.unit;
  const least = result.traces.map((trace): [string, number] => {
    const { levels, peakLevels = levels } = heldTraceOf(trace);
    const margins = calibrated
      ? marginsOf(trace, peakLevels)
      : Array.from(trace.detector === 'rms' ? levels : [], (level) => -level);
    const key = `${trace.detector} ${trace.rbwHz} ${trace.fromHz} ${trace.toHz} ${trace.centerHz}`;
    return [key, margins.reduce((a, b) => (b < a ? b : a), Infinity)];
  });
  const limitDb = calibrated ? 0 : least.reduce((a, [, b]) => Math.min(a, b), Infinity);
  // Of one slice at two gains the worse comes last, and so is kept.
  return new Map(least.filter(([, db]) => db - limitDb < MATTERS_DB).sort((a, b) => b[1] - a[1]));
}

/** Whether a pass raised the hold by more than 0.5 dB anywhere within 10 dB of a limit. */
export function rose(before: Result, after: Result): boolean {
  const earlier = leastMargins(before);
  return [...leastMargins(after)].some(
    ([key, db]) => !((earlier.get(key) ?? Infinity) - db <= RISE_DB),
  );
}
