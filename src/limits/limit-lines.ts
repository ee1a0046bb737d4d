import type { LimitClass, Segment } from '../model/limit-class.js';
import type { LimitLine } from '../model/result.js';
import { segmentLevel, segmentsOn } from './limit-at.js';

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

export function limitLinesOf({ masks }: LimitClass, day: string): LimitLine[] {
  return masks.map((mask) => {
    const runs: Point[][] = [];
    for (const segment of segmentsOn(mask, day)) {
      const run = runs.at(-1);
      if (run?.at(-1)?.[0] === segment.fromHz) run.push(...pointsOf(segment));
      else runs.push(pointsOf(segment));
    }
    return { check: mask.id, detector: mask.detector, rbwHz: mask.rbwHz ?? null, runs };
  });
}
