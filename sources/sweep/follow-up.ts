import { highestAmong } from '../../src/evidence/foreign.js';
import { surveyOf } from '../../src/hold/survey.js';
import { recordSecondsOf } from '../../src/hold/timing.js';
import { RangeIndex } from '../../src/hold/trace-index.js';
import { atDistance } from '../../src/limits/distance.js';
import { levelAmong, rbwCorrectionDb, segmentsOn, today } from '../../src/limits/limit-at.js';
import { shifted } from '../../src/limits/segments.js';
import { spanOf } from '../../src/limits/spans.js';
import { CISPR_BANDS, settlingSeconds } from '../../src/model/cispr.js';
import type { Mask } from '../../src/model/limit-class.js';
import { intersect, subtract, unite, type FrequencyRange } from '../../src/model/range.js';
import type { Result, ResultTrace } from '../../src/model/result.js';
import { heldTraceOf } from '../../src/stored/stored-traces.js';
import type { Step, SweepPlan } from './plan.js';
import { heldTracesOf, wholeFrameSeconds } from './timing.js';

/** As in a test laboratory, the meter is used wherever the peak comes this near its limit. */
const NEAR_DB = 6;
/** A reading between two channels can be a little above both. */
const EXCESS_DB = 0.2;
/** A record yields a little less than its length, since the filter must fill. */
const SAME_TIME = 0.9;
/** A record is its dwell, to the nearest sample. */
const WHOLE_DWELL = 0.999;
const METER_DWELL_SECONDS = 1.25 * Math.max(...CISPR_BANDS.map(settlingSeconds));

/** Of a trace's channels, in order; NaN where there is no limit or no reading. */
type Margins = (trace: ResultTrace, levels: Float32Array) => number[];

function judges(mask: Mask, { detector, rbwHz }: ResultTrace): boolean {
  const sameFilter = (mask.rbwHz ?? rbwHz) === rbwHz;
  return mask.detector === detector && (sameFilter || rbwCorrectionDb(mask, rbwHz) < 0);
}

/** Against the tightest mask that the trace is judged by at every frequency. */
export function marginsIn({ limits, conditions, unit, calibrations }: Result): Margins {
  const masks = limits.masks
    .filter((mask) => unit === limits.unit && !mask.atMaximum && mask.minElevationDeg === undefined)
    .map((mask) => ({ ...mask, segments: segmentsOn(mask, conditions.certified ?? today()) }));
  return (trace, levels) => {
    const { rbwHz, startHz, stepHz, fromHz, toHz } = trace;
    const distanceM = calibrations[trace.calibration ?? -1]?.distanceM;
    const segments = masks
      .filter((mask) => judges(mask, trace))
      .flatMap((mask) =>
        shifted(atDistance(mask, mask.segments, distanceM), rbwCorrectionDb(mask, rbwHz)),
      )
      .filter((segment) => segment.fromHz <= toHz && segment.toHz >= fromHz);
    if (segments.length === 0) return [];
    return Array.from(levels, (level, channel) => {
      const hz = Math.min(toHz, Math.max(fromHz, startHz + channel * stepHz));
      return levelAmong(segments, hz) - level;
    });
  };
}

/** From the first to the last channel whose margin is under `marginDb`, with their skirts. */
function spanUnder(trace: ResultTrace, margins: number[], marginDb: number): FrequencyRange[] {
  const under = (margin: number): boolean => margin < marginDb;
  if (!margins.some(under)) return [];
  const { startHz, stepHz, rbwHz } = trace;
  const span = intersect(trace, {
    fromHz: Math.floor(startHz + margins.findIndex(under) * stepHz - rbwHz),
    toHz: Math.ceil(startHz + margins.findLastIndex(under) * stepHz + rbwHz),
  });
  return span ? [span] : [];
}

/** One step for each centre, rising. */
function merged(steps: readonly Step[]): Step[] {
  const byCenter = new Map<number, Step>();
  for (const step of steps) {
    const other = byCenter.get(step.centerHz) ?? step;
    byCenter.set(step.centerHz, {
      centerHz: step.centerHz,
      slices: unite([...other.slices, ...step.slices]),
      dwellSeconds: Math.max(other.dwellSeconds, step.dwellSeconds),
    });
  }
  return [...byCenter.values()].sort((a, b) => a.centerHz - b.centerHz);
}

/** Of two peak windows the wider is the one that is judged. */
function canAnswer({ detector, rbwHz }: ResultTrace, trace: ResultTrace): boolean {
  return (
    detector === trace.detector &&
    (detector === 'peak' ? rbwHz >= trace.rbwHz : rbwHz === trace.rbwHz)
  );
}

function doubtsOf(result: Result, plan: SweepPlan): Step[] {
  const marginsOf = marginsIn(result);
  const index = new RangeIndex(result.traces);
  return result.traces.flatMap((trace) => {
    const { levels, peakLevels } = heldTraceOf(trace);
    const unless = (
      spans: FrequencyRange[],
      answers: (other: ResultTrace) => boolean,
      seconds: number,
    ): Step[] =>
      spans.flatMap((span) => {
        const alike = index.over(span).filter((other) => canAnswer(other, trace));
        return subtract(span, alike.filter(answers)).flatMap((open) =>
          plan.again(open, trace.centerHz, seconds),
        );
      });
    const mayDwell = peakLevels && plan.options.dwellSeconds === undefined;
    const near = mayDwell ? spanUnder(trace, marginsOf(trace, peakLevels), NEAR_DB) : [];
    const over = spanUnder(trace, marginsOf(trace, levels), EXCESS_DB);
    const confirms = ({ centerHz, watchedSeconds }: ResultTrace): boolean =>
      centerHz !== trace.centerHz && watchedSeconds >= SAME_TIME * trace.watchedSeconds;
    return [
      ...unless(near, ({ settled }) => settled === true, METER_DWELL_SECONDS),
      ...unless(over, confirms, trace.watchedSeconds),
    ];
  });
}

/**
 * What the results leave in doubt: a meter that has not settled near its limit, and an excess
 * that only one tuning has seen, which may be the radio's own.
 */
export function secondLooks(results: readonly Result[], plan: SweepPlan): Step[] {
  return merged(results.flatMap((result) => doubtsOf(result, plan)));
}

/** Steps for the checks that are judged at f_M. A check has no frequency if no window reached it. */
export function peakLooks(results: readonly Result[], plan: SweepPlan): Step[] {
  const steps = results.flatMap((result) =>
    result.limits.masks
      .filter(({ atMaximum }) => atMaximum)
      .flatMap(({ id, segments }) => {
        const judgedHz = result.checks.find((check) => check.id === id)?.frequencyHz;
        const span = spanOf(segments);
        return judgedHz ?? highestAmong(surveyOf(heldTracesOf(result)), span)?.frequencyHz ?? [];
      })
      .flatMap((hz) => plan.forPeak(hz)),
  );
  return merged(steps);
}

/** The steps of the scan that a result lacks, or has only in records too short for a whole frame. */
export function unfinished(earlier: Result | undefined, plan: SweepPlan): Step[] {
  const index = new RangeIndex(earlier?.traces ?? []);
  const frameSeconds = wholeFrameSeconds(plan.options);
  const isDone = (slice: FrequencyRange): boolean =>
    plan.needsAt([slice]).every((need) => {
      // A dwell that was given is never lengthened, so taking it again would gain nothing.
      const leastSeconds = Math.min(frameSeconds, WHOLE_DWELL * need.dwellSeconds);
      const enough = index
        .over(slice)
        .filter(
          (trace) =>
            trace.detector === need.detector &&
            trace.rbwHz === need.rbwHz &&
            trace.watchedSeconds >= 0.75 * need.dwellSeconds &&
            recordSecondsOf(trace) >= leastSeconds,
        );
      return subtract(intersect(need, slice) ?? slice, enough).length === 0;
    });
  return plan.steps.filter(({ slices }) => !slices.every(isDone));
}
