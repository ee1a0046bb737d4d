import { outsideCalibration } from '../calibration/correction.js';
import {
  channelsIn,
  clipSegment,
  worse,
  worstReading,
  type Reading,
  type Search,
} from '../hold/reading.js';
import { rbwCorrectionDb } from '../limits/limit-at.js';
import { memo } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import type { Mask, Segment } from '../model/limit-class.js';
import { subtract, type FrequencyRange } from '../model/range.js';
import type { Reason } from '../model/result.js';
import { boundsOf, type Bound } from './bounds.js';
import * as reasons from './reasons.js';

/** The part of a trace that bears on a mask. */
export interface View extends Bound {
  readonly trace: HeldTrace;
  /** The limit over that part, for the trace's own filter. */
  readonly limits: readonly Segment[];
  /** The same, where the trace has readings. */
  readonly pieces: readonly Segment[];
  /** What left parts of it without readings. */
  readonly holes: readonly Reason[];
}

const countNan = memo((levels: Float32Array) => {
  let count = 0;
  for (let i = 0; i < levels.length; i++) if (Number.isNaN(levels[i])) count++;
  return count;
});

function lacksReadings(trace: HeldTrace, piece: Segment): boolean {
  const { levels, stepHz } = trace;
  if (countNan(levels) === 0) return false;
  // A channel beside the end of a calibration table may lie beyond it.
  const inside = { fromHz: piece.fromHz + stepHz / 1e3, toHz: piece.toHz - stepHz / 1e3 };
  const [first, last] = channelsIn(trace, levels.length, inside);
  return levels.subarray(first, last + 1).some(Number.isNaN);
}

/** The parts of segments that lie outside `holes`. */
export function without(
  pieces: readonly Segment[],
  holes: readonly FrequencyRange[],
): readonly Segment[] {
  if (holes.length === 0) return pieces;
  return pieces.flatMap((piece) => subtract(piece, holes).map((part) => clipSegment(piece, part)));
}

function viewOf(trace: HeldTrace, bound: Bound, limits: readonly Segment[]): View {
  const { calibration, levels } = trace;
  const outside = calibration ? limits.flatMap((l) => outsideCalibration(calibration, l)) : [];
  const holes = outside.map(({ message }) => ({ code: 'outside-calibration', message }));
  const pieces = countNan(levels) === levels.length ? [] : without(limits, outside);
  if (pieces.some((piece) => lacksReadings(trace, piece))) {
    holes.push(reasons.notFinite('Some readings'));
  }
  return { ...bound, trace, limits, pieces, holes };
}

/** Where a trace bears on a mask. `segments` are those of the mask that are in force. */
export function viewsOf(trace: HeldTrace, mask: Mask, segments: readonly Segment[]): View[] {
  const offsetDb = rbwCorrectionDb(mask, trace.rbwHz);
  return boundsOf(trace, mask).flatMap((bound) => {
    const limits = segments
      .filter(({ fromHz, toHz }) => fromHz <= bound.toHz && bound.fromHz <= toHz)
      .map((segment) => clipSegment(segment, bound, offsetDb));
    // A trace that ends on a step of the mask answers to the tighter side too, but one that only
    // touches the end of the mask does not measure it.
    const measures = bound.fromHz === bound.toHz || limits.some((l) => l.fromHz < l.toHz);
    return measures && limits.length > 0 ? [viewOf(trace, bound, limits)] : [];
  });
}

export function worstIn(
  { trace, pieces }: Pick<View, 'trace' | 'pieces'>,
  levels: Float32Array,
  search?: Search,
): Reading | undefined {
  let worst: Reading | undefined;
  for (const piece of pieces) worst = worse(worst, worstReading(trace, levels, piece, search));
  return worst;
}
