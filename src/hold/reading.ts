import { segmentLevel } from '../limits/limit-at.js';
import type { HeldTrace } from '../model/hold.js';
import type { Segment } from '../model/limit-class.js';
import { contains, type FrequencyRange } from '../model/range.js';

/** A level against its limit. */
export interface Reading {
  readonly frequencyHz: number;
  readonly level: number;
  readonly limit: number;
}

export type Grid = Pick<HeldTrace, 'startHz' | 'stepHz' | 'rbwHz' | 'analyser'>;

/** Levels are float32, so one that is exactly on a limit can come out this far off it. */
const ROUNDING_DB = 2e-5;

export function marginOf({ level, limit }: Reading): number {
  return Math.abs(limit - level) < ROUNDING_DB ? 0 : limit - level;
}

/** The one with the smaller margin. */
export function worse<T extends Reading>(a: T | undefined, b: T | undefined): T | undefined {
  return !a || (b && marginOf(b) < marginOf(a)) ? b : a;
}

/**
 * The most that a level between two channels can stand above the higher of them: a tone halfway,
 * in a Gaussian filter that is 6 dB down at ±RBW/2. It bounds a parabola through a deep null.
 */
function scallopDb({ stepHz, rbwHz, analyser }: Grid): number {
  return analyser ? 0 : 6.03 * (stepHz / rbwHz) ** 2;
}

/**
 * The level at any frequency, by the parabola in dB through the nearest three channels, which is
 * exact for a tone. An analyser's point stands for all that is nearest to it. NaN if unmeasured.
 */
export function levelAt(grid: Grid, levels: Float32Array, hz: number): number {
  const position = (hz - grid.startHz) / grid.stepHz;
  const index = Math.min(levels.length - 1, Math.max(0, Math.round(position)));
  const x = position - index;
  if (!(Math.abs(x) <= 1)) return NaN;
  const at = levels[index];
  const neighbour = levels[index + Math.sign(x)];
  if (grid.analyser || !Number.isFinite(at) || !Number.isFinite(neighbour)) return at;
  const middle = Math.min(levels.length - 2, Math.max(1, index));
  const [a, b, c, t] = [levels[middle - 1], levels[middle], levels[middle + 1], position - middle];
  const parabola = b + (t * (c - a)) / 2 + (t * t * (a - 2 * b + c)) / 2;
  const top = Math.max(at, neighbour);
  if (!Number.isFinite(parabola)) return top;
  return Math.min(top + scallopDb(grid), Math.max(Math.min(at, neighbour), parabola));
}

/** The same, but only inside the range that the trace answers for. */
export function levelIn(trace: HeldTrace, hz: number, levels = trace.levels): number {
  return contains(trace, hz) ? levelAt(trace, levels, hz) : NaN;
}

/** Where the top of the hill at a channel lies; the channel itself if it is on a slope. */
function summitHz(grid: Grid, levels: Float32Array, index: number): number {
  const [before, at, after] = [levels[index - 1], levels[index], levels[index + 1]];
  const isTop = !grid.analyser && at >= before && at >= after;
  const offset = isTop ? (0.5 * (before - after)) / (before - 2 * at + after) || 0 : 0;
  return grid.startHz + (index + offset) * grid.stepHz;
}

/** The first and last channel inside a range. */
export function channelsIn(grid: Grid, count: number, range: FrequencyRange): [number, number] {
  return [
    Math.max(0, Math.ceil((range.fromHz - grid.startHz) / grid.stepHz)),
    Math.min(count - 1, Math.floor((range.toHz - grid.startHz) / grid.stepHz)),
  ];
}

export interface Search {
  /** Only readings with a smaller margin than this are wanted. */
  readonly belowDb?: number;
  /** The level to count instead, no higher. It is asked only of those that would be the worst so far. */
  readonly lowered?: (reading: Reading) => number;
  /** Channels up to this level need not be looked at. */
  readonly ignoredLevel?: number;
}

/** The reading with the least margin in a segment: between channels and on its ends too. */
export function worstReading(
  grid: Grid,
  levels: Float32Array,
  segment: Segment,
  { belowDb = Infinity, lowered, ignoredLevel = -Infinity }: Search = {},
): Reading | undefined {
  let worst: Reading | undefined;
  let worstDb = belowDb;
  const consider = (hz: number): void => {
    const frequencyHz = Math.min(segment.toHz, Math.max(segment.fromHz, hz));
    const level = levelAt(grid, levels, frequencyHz);
    const read = { frequencyHz, level, limit: segmentLevel(segment, frequencyHz) };
    const reading = lowered && marginOf(read) < worstDb ? { ...read, level: lowered(read) } : read;
    if (marginOf(reading) < worstDb) [worst, worstDb] = [reading, marginOf(reading)];
  };
  // The worst as it reads mostly stays the worst, and then few others need to be lowered.
  const likeliest = lowered && worstReading(grid, levels, segment, { belowDb, ignoredLevel });
  if (likeliest) consider(likeliest.frequencyHz);
  const [first, last] = channelsIn(grid, levels.length, segment);
  const lowestLimit = Math.min(segment.level, segment.toLevel ?? Infinity) - scallopDb(grid);
  const topsOnly = !lowered && segment.toLevel === undefined;
  // The channels just outside count, since the top of their hill may lie inside.
  const end = Math.min(levels.length - 1, last + 1);
  for (let i = Math.max(0, first - 1); i <= end; i++) {
    if (!(lowestLimit - levels[i] < worstDb) || levels[i] < ignoredLevel) continue;
    const onSlope = levels[i + 1] > levels[i] || levels[i - 1] >= levels[i];
    if (!onSlope || !topsOnly || i <= first || i >= last) consider(summitHz(grid, levels, i));
  }
  consider(segment.fromHz);
  consider(segment.toHz);
  return worst;
}

/** The highest level in a range, with 0 for its limit. */
export function highestReading(
  trace: HeldTrace,
  { fromHz, toHz }: FrequencyRange = trace,
  search?: Search,
): Reading | undefined {
  return worstReading(trace, trace.levels, { fromHz, toHz, level: 0 }, search);
}

/** The part of a segment inside a range, with its levels moved by `offsetDb`. */
export function clipSegment(segment: Segment, range: FrequencyRange, offsetDb = 0): Segment {
  const fromHz = Math.max(segment.fromHz, range.fromHz);
  const toHz = Math.min(segment.toHz, range.toHz);
  const level = segmentLevel(segment, fromHz) + offsetDb;
  if (segment.toLevel === undefined || fromHz >= toHz) return { fromHz, toHz, level };
  return { fromHz, toHz, level, toLevel: segmentLevel(segment, toHz) + offsetDb };
}

/** The level that a tenth of the channels in a range lie under; NaN if none was measured. */
export function floorLevel(trace: Grid & Pick<HeldTrace, 'levels'>, range: FrequencyRange): number {
  const [first, last] = channelsIn(trace, trace.levels.length, range);
  const stride = Math.ceil((last - first + 1) / 256);
  const picked: number[] = [];
  for (let i = first; i <= last; i += stride) picked.push(trace.levels[i]);
  const sorted = Float32Array.from(picked.filter((level) => !Number.isNaN(level))).sort();
  return sorted[Math.floor(sorted.length / 10)] ?? NaN;
}
