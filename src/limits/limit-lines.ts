import { groupBy } from '../memo.js';
import type { LimitClass, Mask, Segment } from '../model/limit-class.js';
import { contains, unite } from '../model/range.js';
import type { LimitLine } from '../model/result.js';
import type { CalibratedTrace } from '../model/trace.js';
import { distanceShiftDb, scalesIn } from './distance.js';
import { segmentLevel, segmentsOn } from './limit-at.js';

type Measured = Pick<CalibratedTrace, 'fromHz' | 'toHz' | 'calibration'>;
type Point = [hz: number, level: number];

/** Chords this short stay within 0.02 dB of a slope of 20 dB a decade on a linear axis. */
const POINTS_PER_DECADE = 20;

function pointsOf(segment: Segment): Point[] {
  const { fromHz, toHz, toLevel } = segment;
  const count =
    toLevel === undefined ? 1 : Math.ceil(POINTS_PER_DECADE * Math.log10(toHz / fromHz));
  return Array.from({ length: count + 1 }, (_, i) => {
    const hz = i === 0 ? fromHz : i === count ? toHz : fromHz * (toHz / fromHz) ** (i / count);
    return [hz, segmentLevel(segment, hz)];
  });
}

/** Each stretch follows the bench that measured it. Where several did, or none, the lowest limit is drawn. */
function asMeasured(mask: Mask, segment: Segment, traces: readonly Measured[]): Segment[] {
  const byShift = groupBy(traces, (t) => distanceShiftDb(mask, segment, t.calibration?.distanceM));
  const benches = [...byShift].flatMap(([db, group]) => unite(group).map((r) => ({ ...r, db })));
  const ends = byShift.size > 1 ? benches.flatMap(({ fromHz, toHz }) => [fromHz, toHz]) : [];
  const edges = [...new Set([segment.fromHz, segment.toHz, ...ends])]
    .filter((hz) => contains(segment, hz))
    .sort((a, b) => a - b);
  return edges.slice(1).map((toHz, i) => {
    const fromHz = edges[i];
    const here = benches.filter((bench) => contains(bench, (fromHz + toHz) / 2));
    const db = Math.min(...(here.length > 0 ? here : benches).map((bench) => bench.db));
    const [level, toLevel] = [fromHz, toHz].map((hz) => segmentLevel(segment, hz) + db);
    return { fromHz, toHz, level, ...(segment.toLevel !== undefined && { toLevel }) };
  });
}

function drawnSegments(mask: Mask, day: string, traces: readonly Measured[]): Segment[] {
  const segments = segmentsOn(mask, day);
  if (!mask.distanceRule) return segments;
  const written = segments.filter(({ distanceM }) => distanceM);
  const scaled = traces.filter((trace) => written.some((segment) => scalesIn(segment, trace)));
  return segments.flatMap((s) => (s.distanceM && scaled[0] ? asMeasured(mask, s, scaled) : s));
}

/** The limits as they apply at the distances from which `traces` were taken. */
export function limitLinesOf(
  { masks }: LimitClass,
  day: string,
  traces: readonly Measured[] = [],
): LimitLine[] {
  return masks.map((mask) => {
    const runs: Point[][] = [];
    for (const segment of drawnSegments(mask, day, traces)) {
      const run = runs.at(-1);
      if (run?.at(-1)?.[0] === segment.fromHz) run.push(...pointsOf(segment));
      else runs.push(pointsOf(segment));
    }
    return { check: mask.id, detector: mask.detector, rbwHz: mask.rbwHz ?? null, runs };
  });
}
