import type { MaskOutcome } from '../checks/mask-judge.js';
import { scalesIn, shiftAtSlopeDb, slopeOf } from '../limits/distance.js';
import { distinctWarnings } from '../model/hold.js';
import type { DistanceRule } from '../model/limit-class.js';
import type { Reason } from '../model/result.js';

const apart = (db: number): string =>
  `${Math.abs(db).toFixed(1)} dB ${db < 0 ? 'lower' : 'higher'}`;

function messageOf(rule: DistanceRule, writtenM: number, measuredM: number): string | undefined {
  const { clause, dbPerDecade, unconfirmedDbPerDecade = dbPerDecade } = rule;
  const used = slopeOf(rule, writtenM, measuredM);
  const other = used === dbPerDecade ? unconfirmedDbPerDecade : dbPerDecade;
  const [usedDb, otherDb] = [used, other].map((n) => shiftAtSlopeDb(n, writtenM, measuredM));
  if (usedDb === 0 && otherDb === 0) return undefined;
  const start = `The limit that is written for ${writtenM} m is taken to ${measuredM} m at ${used} dB a decade`;
  return used === other
    ? `${start} (${clause}), so as an EIRP it is ${apart(usedDb)}. A real field may fall otherwise: with little margin, measure at a second distance.`
    : `${start}, the stricter choice, since the standard's slope is unconfirmed (${clause}). If your lab takes ${other} dB, its limit is ${apart(otherDb - usedDb)}.`;
}

/** Says how each limit that is written for another distance was taken to the bench's. */
export function distanceWarnings(outcomes: readonly MaskOutcome[]): Reason[] {
  const warnings = outcomes.flatMap(({ mask: { distanceRule, segments }, witnesses }) => {
    if (!distanceRule) return [];
    return witnesses.flatMap(({ bounds: { view } }) => {
      const { calibration, unit } = view.trace;
      const measuredM = calibration?.distanceM;
      if (!measuredM || unit === 'dBFS') return [];
      return segments
        .filter((segment) => view.pieces.some((piece) => scalesIn(segment, piece)))
        .flatMap(({ distanceM }) => messageOf(distanceRule, Number(distanceM), measuredM) ?? [])
        .map((message) => ({ code: 'distance-scaled', message }));
    });
  });
  return distinctWarnings(warnings);
}
