import type { Result } from '../src/model/result.js';
import { SILENCE, withdrawn } from '../src/model/status.js';
import { BULKY_MEMBERS, type InputHealth, type LiveResult } from '../src/protocol/messages.js';

function withoutPass(result: Result): Result {
  const verdict = result.verdict === 'pass' ? 'inconclusive' : result.verdict;
  const checks = result.checks.map((check) => withdrawn(check, SILENCE));
  return { ...result, verdict, headroomDb: null, checks };
}

/** Results as they may be shown now. While no samples arrive a pass is withdrawn; a fail stands. */
export function asOfNow(results: readonly Result[], { state }: InputHealth): readonly Result[] {
  return state === 'stalled' || state === 'failed' ? results.map(withoutPass) : results;
}

/** Leaves the bulky members unread, as a result builds them only on demand. */
export function withoutBulk(result: Result): LiveResult {
  const keys = Object.keys(result) as (keyof Result)[];
  const kept = keys.filter((key) => !BULKY_MEMBERS.some((bulky) => bulky === key));
  return Object.fromEntries(kept.map((key) => [key, result[key]])) as LiveResult;
}

/** Differs between two results if their status does, and not if only their figures do. */
export function statusKey({ class: id, verdict, checks }: Result): string {
  const statuses = checks.map((check) => [check.status, check.reasons.map(({ code }) => code)]);
  return `${id} ${verdict} ${statuses.join(' ')}`;
}
