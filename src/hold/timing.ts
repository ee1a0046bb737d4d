import { memo } from '../memo.js';
import type { Activity } from '../model/activity.js';
import type { HeldTrace } from '../model/hold.js';
import { surveyOf, topOf } from './survey.js';

/**
 * How the device sends, from the tuning with the strongest frames that came more than once. Weaker
 * ones may be another transmitter's. Undefined if no record held two.
 */
export const timingOf = memo((traces: readonly HeldTrace[]): Activity | undefined => {
  const repeated = surveyOf(traces).filter(({ health }) => health.activity?.periodSeconds);
  const levelOf = (trace: HeldTrace): number => topOf(trace)?.level ?? -Infinity;
  const strongest = repeated.reduce((a, b) => (levelOf(b) > levelOf(a) ? b : a), repeated[0]);
  return strongest?.health.activity;
});

/** The longest unbroken record. Results of version 0.1 tell only the sum of their records. */
export function recordSecondsOf(trace: Pick<HeldTrace, 'health' | 'watchedSeconds'>): number {
  return trace.health.activity?.recordSeconds ?? trace.watchedSeconds;
}
