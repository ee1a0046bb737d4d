import { WHOLE_HOLD } from '../../../src/hold/sweeps.js';
import { highest } from '../../../src/hold/slot.js';
import { surveyOf, topOf } from '../../../src/hold/survey.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import type { Detector } from '../../../src/model/detectors/table.js';
import { contains, subtract, type FrequencyRange } from '../../../src/model/range.js';
import type { Result, ResultTrace } from '../../../src/model/result.js';
import { heldTraceOf } from '../../../src/stored/stored-traces.js';
import { marginsIn } from '../follow-up.js';
import { heldTracesOf } from '../timing.js';
import { isSurvey, type Filter, type Need } from './needs.js';
import { stepOf, type AnalyserPlan, type Look } from './plan.js';

/** An analyser that lacks a filter takes the one below it, or the next of 1-3-10 above. */
const NEAREST_FILTER = [0.55, 2.9] as const;

const RISE_DB = 0.5;
/** The highest of some peaks, or of some averages of few filter lengths, rises this much by chance. */
const SCATTER_DB = 3;
const STEADY_LENGTHS = 100;
/** A hold matters this near a limit, and this near the top for the −10 dB points. */
const NEAR_LIMIT_DB = 10;
const NEAR_TOP_DB = 13;
const MOST_STRETCHES = 64;
const STRETCH_POINTS = 16;

/** The analyser's traces in a result that a filter gave, in some of a range. */
export function tracesOf(
  result: Result | undefined,
  wanted: Filter & FrequencyRange,
): ResultTrace[] {
  return (result?.traces ?? []).filter(({ analyser, rbwHz, fromHz, toHz }) => {
    const isDetector = analyser?.detector === wanted.detector || analyser?.detector === 'sample';
    const ratio = rbwHz / wanted.rbwHz;
    const isFilter = ratio >= NEAREST_FILTER[0] && ratio <= NEAREST_FILTER[1];
    return isDetector && isFilter && fromHz <= wanted.toHz && wanted.fromHz <= toHz;
  });
}

/** The traces that a look gave: one for each attenuation. */
function ownTraces(result: Result | undefined, look: Look): ResultTrace[] {
  const stepHz = stepOf(look);
  const isEnd = (a: number, b: number): boolean =>
    Math.abs(a - b) <= Math.max(stepHz, look.rbwHz / 2);
  return tracesOf(result, look).filter(
    (trace) => isEnd(trace.fromHz, look.fromHz) && isEnd(trace.toHz, look.toHz),
  );
}

/** How long a result has watched each point of a look already. */
export function watchedSecondsOf(result: Result | undefined, look: Look): number {
  return ownTraces(result, look).at(-1)?.watchedSeconds ?? 0;
}

/** How long a look must still watch each point. Segments of another plan count once they are whole. */
export function lackingSecondsOf(
  result: Result | undefined,
  plan: AnalyserPlan,
  look: Look,
): number {
  const stepHz = stepOf(look);
  const lackingIn = (trace?: ResultTrace): number => {
    const neededSeconds = plan.neededSeconds(look, trace?.analyser?.dwellSeconds);
    const { watchedSeconds = 0 } = trace ?? {};
    return watchedSeconds >= WHOLE_HOLD * neededSeconds ? 0 : neededSeconds - watchedSeconds;
  };
  const whole = tracesOf(result, look)
    .filter((trace) => trace.stepHz <= 1.01 * stepHz && lackingIn(trace) === 0)
    .map(({ fromHz, toHz }) => ({ fromHz: fromHz - stepHz / 2, toHz: toHz + stepHz / 2 }));
  return subtract(look, whole).length === 0 ? 0 : lackingIn(ownTraces(result, look).at(-1));
}

/** Of each point of a need's trace, against the tightest limit of some detectors in any class. */
export function marginsOf(
  results: readonly Result[],
  trace: ResultTrace,
  need: Need,
  judged: readonly Detector[] = need.judged,
): Float32Array {
  const { levels, startHz, stepHz } = heldTraceOf(trace);
  const least = new Float32Array(levels.length).fill(Infinity);
  for (const result of results) {
    for (const detector of judged) {
      marginsIn(result)({ ...trace, detector, rbwHz: need.rbwHz }, levels).forEach((db, i) => {
        if (db < least[i] && contains(need, startHz + i * stepHz)) least[i] = db;
      });
    }
  }
  return least;
}

/** Whether the hold of a look rose from one result to the next, anywhere that it matters. */
export function rose(before: Result, after: readonly Result[], look: Look, need: Need): boolean {
  const [earlier, trace] = [before, after[0]].map((result) => ownTraces(result, look).at(-1));
  if (!earlier || !trace) return false;
  const [old, now] = [earlier, trace].map((each) => heldTraceOf(each).levels);
  const margins = marginsOf(after, trace, need);
  const tops = isSurvey(need) ? surveyOf(heldTracesOf(after[0])).map(topOf) : [];
  const edgeLevel = Math.max(...tops.map((top) => top?.level ?? -Infinity)) - NEAR_TOP_DB;
  const isSteady = look.detector === 'rms' && look.rbwHz * AVERAGE_SECONDS >= STEADY_LENGTHS;
  const riseDb = isSteady ? RISE_DB : SCATTER_DB;
  const width = Math.max(STRETCH_POINTS, Math.ceil(now.length / MOST_STRETCHES));
  for (let from = 0; from < now.length; from += width) {
    const to = Math.min(now.length, from + width);
    const top = highest(now, from, to);
    const isNear = margins.subarray(from, to).some((db) => db < NEAR_LIMIT_DB);
    const matters = isNear || (tops.length > 0 && top > edgeLevel);
    if (matters && top > highest(old, from, to) + riseDb) return true;
  }
  return false;
}
