import { isLiveAnalyser, type HeldTrace } from '../model/hold.js';
import { surveyOf } from './survey.js';
import { heldLongEnoughSeconds, WHOLE_HOLD } from './sweeps.js';

/** So many short records tell as much of a hold's shape as a second does. */
const FEWEST_RECORDS = 10;

/** An analyser is at each point only briefly, so its last sweeps must be this share of its hold. */
const STEADY_SHARE = 0.19;
/** Fewer points are a closer look or a single reading, which follow a scan. */
const FEWEST_POINTS = 32;

function hasStoodStill(trace: HeldTrace, leastSeconds: number): boolean {
  const { steadySeconds, watchedSeconds, analyser, origin, levels } = trace;
  if (!isLiveAnalyser(trace)) return steadySeconds >= Math.max(leastSeconds, watchedSeconds / 2);
  const neededSeconds = heldLongEnoughSeconds(analyser?.dwellSeconds ?? 0, origin?.periodSeconds);
  // In any other filter, noise lifts a hold by chance for as long as it runs.
  const isSurvey = surveyOf([trace]).length > 0 && levels.length >= FEWEST_POINTS;
  const isSteady = !isSurvey || steadySeconds >= STEADY_SHARE * watchedSeconds;
  return isSteady && watchedSeconds >= WHOLE_HOLD * neededSeconds;
}

/** Every trace has stood still for a second, and for half the time that it was watched. */
export function isStable(traces: readonly HeldTrace[]): boolean {
  const measured = traces.filter(({ levels }) => levels.length > 0);
  return measured.length > 0 && measured.every((t) => t.settled !== false && hasStoodStill(t, 1));
}

/** The same, or nearly: short records, such as an oscilloscope's, never add up to a second. */
export function hasTakenShape(traces: readonly HeldTrace[]): boolean {
  return traces.every(
    (t) =>
      (t.analyser && !isLiveAnalyser(t)) ||
      hasStoodStill(t, t.health.restarts < FEWEST_RECORDS ? 1 : 0),
  );
}
