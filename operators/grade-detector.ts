import { lastValueFrom, of, reduce, type OperatorFunction } from 'rxjs';
import {
  blockOf,
  grade,
  SUITES,
  type Grade,
  type Point,
  type Suite,
} from '../src/conformance/point.js';
import { POINTS } from '../src/conformance/points.js';
import { LimitlineError } from '../src/errors.js';
import { levelAt } from '../src/hold/reading.js';
import type { SampleBlock } from '../src/model/block.js';
import type { Trace } from '../src/model/trace.js';

/** As much of a trace as grading needs. One channel, at the stream's centre, is enough. */
export type DetectorUnderTest = OperatorFunction<
  SampleBlock,
  Pick<Trace, 'startHz' | 'stepHz' | 'levels'>
>;

/** The highest level at the signal's centre frequency, or NaN if no trace reaches it. */
function read({ signal, rbwHz }: Point, detector: DetectorUnderTest): Promise<number> {
  const highest$ = of(blockOf(signal)).pipe(
    detector,
    reduce((highest, { startHz, stepHz, levels }) => {
      const level = levelAt({ startHz, stepHz, rbwHz }, levels, signal.stream.centerHz);
      return Number.isNaN(level) || highest > level ? highest : level;
    }, NaN),
  );
  return lastValueFrom(highest$);
}

/**
 * Runs a suite of the conformance tests through any detector operator. Each test signal is one
 * block of 16-bit I/Q, and the operator gives its levels in dBFS.
 *
 * ```ts
 * const misses = (await gradeDetector('quasi-peak', quasiPeak())).filter(({ passed }) => !passed);
 * ```
 */
export async function gradeDetector(suite: Suite, detector: DetectorUnderTest): Promise<Grade[]> {
  if (!SUITES.includes(suite))
    throw new LimitlineError(`There is no suite "${suite}". Choose from ${SUITES.join(', ')}.`);
  const points = POINTS.filter((point) => point.suite === suite);
  const readings = new Map<string, number>();
  for (const point of points) readings.set(point.id, await read(point, detector));
  return grade(points, readings);
}
