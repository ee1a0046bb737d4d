// A limit that is written as a field at a distance D is kept as the EIRP that gives it at 1/d, and so
// is a field measured at d. If the standard lets it fall by n dB a decade instead, the two compare
// once the limit is raised by (n − 20) log(D / d). Moving the limit keeps one trace for all classes.
import type { DistanceRule, LimitClass, Mask, Segment } from '../model/limit-class.js';
import type { FrequencyRange } from '../model/range.js';
import { shifted } from './segments.js';

const FREE_SPACE_DB_PER_DECADE = 20;

export function shiftAtSlopeDb(dbPerDecade: number, writtenM: number, measuredM: number): number {
  return (dbPerDecade - FREE_SPACE_DB_PER_DECADE) * Math.log10(writtenM / measuredM) || 0;
}

/** The rule's slope, or its unconfirmed one where that gives the lower limit. */
export function slopeOf(rule: DistanceRule, writtenM: number, measuredM: number): number {
  const { dbPerDecade, unconfirmedDbPerDecade = dbPerDecade } = rule;
  return (measuredM > writtenM ? Math.max : Math.min)(dbPerDecade, unconfirmedDbPerDecade);
}

/** What is added to a segment's limit for a measurement at `measuredM`. */
export function distanceShiftDb(
  { distanceRule }: Mask,
  { distanceM }: Segment,
  measuredM?: number,
): number {
  if (!distanceRule || !distanceM || !measuredM) return 0;
  return shiftAtSlopeDb(slopeOf(distanceRule, distanceM, measuredM), distanceM, measuredM);
}

/** Segments of a mask, as they apply to a measurement at `measuredM`. */
export function atDistance(
  mask: Mask,
  segments: readonly Segment[],
  measuredM?: number,
): readonly Segment[] {
  if (!mask.distanceRule || !measuredM) return segments;
  return segments.flatMap((segment) => {
    const db = distanceShiftDb(mask, segment, measuredM);
    return db === 0 ? segment : shifted([segment], db);
  });
}

/** Whether a segment is written for a distance, and a range reaches inside it. */
export function scalesIn(segment: Segment, { fromHz, toHz }: FrequencyRange): boolean {
  return segment.distanceM !== undefined && fromHz < segment.toHz && segment.fromHz < toHz;
}

export function withoutDistanceRules(limitClass: LimitClass): LimitClass {
  const masks = limitClass.masks.map(({ distanceRule, segments, ...mask }) => ({
    ...mask,
    segments: segments.map(({ distanceM, ...segment }) => segment),
  }));
  return { ...limitClass, masks };
}
