import { LimitlineError } from '../errors.js';
import type { Check, CheckStatus, Reason, Result, Verdict } from './result.js';

export const SILENCE: Reason = {
  code: 'gap',
  message: 'Samples have stopped arriving, so the device is not being watched.',
};

export function worstVerdict(statuses: readonly CheckStatus[]): Verdict {
  if (statuses.includes('fail')) return 'fail';
  return statuses.includes('inconclusive') || !statuses.includes('pass') ? 'inconclusive' : 'pass';
}

/**
 * Of one measurement under several classes, the first result with the worst verdict.
 *
 * ```ts
 * results$.subscribe((results) => console.log(worstOf(results).verdict));
 * ```
 */
export function worstOf(results: Result | readonly Result[]): Result {
  const all = [results].flat();
  const worst = worstVerdict(all.map(({ verdict }) => verdict));
  const found = all.find(({ verdict }) => verdict === worst);
  if (found) return found;
  throw new LimitlineError('There is no result. Give one or more.');
}

/** Keeps the first reason of each code. */
export function distinctReasons(reasons: readonly Reason[]): Reason[] {
  const codes = new Set<string>();
  return reasons.filter(({ code }) => !codes.has(code) && codes.add(code));
}

/** A pass becomes inconclusive, for this reason. A fail stands. */
export function withdrawn(check: Check, reason: Reason): Check {
  if (check.status !== 'pass') return check;
  return { ...check, status: 'inconclusive', reasons: [reason, ...check.reasons] };
}
