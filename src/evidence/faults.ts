import type { HeldTrace } from '../hold/held-trace.js';
import { clippedCount, isDead } from '../model/health.js';
import type { Reason } from '../model/result.js';
import * as reasons from './reasons.js';

/** What was wrong with the samples behind a trace. Any of it rules out a pass. */
export function faultsOf({ health, levels, unit }: HeldTrace, judgesLevel = true): Reason[] {
  const faults: Reason[] = [];
  const clipped = clippedCount(health);
  if (judgesLevel && unit === 'dBFS') faults.push(reasons.UNCALIBRATED);
  if (clipped > 0) faults.push(reasons.clipped(clipped));
  if (health.gaps > 0) faults.push(reasons.gap(health.gaps, health.lostSamples));
  if (health.notFiniteSamples > 0) {
    faults.push(reasons.notFinite(`${health.notFiniteSamples} samples`));
  }
  if (levels.length > 0 && isDead(health)) faults.push(reasons.DEAD_INPUT);
  return faults;
}
