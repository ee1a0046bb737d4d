import type { Outcome } from '../checks/outcome.js';
import { intersect, type FrequencyRange } from '../model/range.js';
import type { Check } from '../model/result.js';

/** Whether a check leaves it open how far the power may change, within the `measured` ranges. */
function isOpen(check: Check, { levels }: Outcome, measured: readonly FrequencyRange[]): boolean {
  const { status, levelBound } = check;
  // No change of power mends a fail of anything but a level.
  if (!levels) return status === 'fail';
  if (status !== 'not-measured') return status === 'inconclusive' || levelBound === 'lower';
  const { segments, mask } = levels.judge;
  const applies = segments.some((segment) => measured.some((range) => intersect(segment, range)));
  return applies && mask.minElevationDeg === undefined;
}

/** The change of power that brings the worst margin to the uncertainty, if all levels follow it. */
export function headroomOf(
  checks: readonly Check[],
  outcomes: readonly Outcome[],
  measured: readonly FrequencyRange[],
  uncertaintyDb: number,
): number | null {
  // An upper bound has the uncertainty in it.
  const margins = checks.flatMap(({ marginDb, bounds }) => {
    if (marginDb === null) return [];
    return Math.min(
      marginDb - uncertaintyDb,
      bounds ? bounds.limit - (bounds.upper ?? Infinity) : Infinity,
    );
  });
  if (margins.length === 0 || checks.some((check, i) => isOpen(check, outcomes[i], measured)))
    return null;
  return Math.min(...margins);
}
