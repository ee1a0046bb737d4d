import { contradicts } from '../calibration/calibration.js';
import { clippedCount, isDead } from '../model/health.js';
import type { HeldTrace } from '../model/hold.js';
import type { Reason } from '../model/result.js';
import * as reasons from './reasons.js';

/** With two full-scale levels and no word on which holds, a level proves nothing either way. */
export function conflictIn(trace: HeldTrace): Reason | undefined {
  const { conflict, terms = [] } = trace.calibration ?? {};
  const used = terms.find(({ kind }) => kind === 'full-scale');
  const isOpen =
    conflict && !conflict.settled && used && contradicts(used.db, conflict.ownDbm, trace);
  return isOpen ? reasons.calibrationConflict(conflict.ownDbm) : undefined;
}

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
