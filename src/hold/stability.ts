import { isLiveAnalyser, type HeldTrace } from '../model/hold.js';

/** So many short records tell as much of a hold's shape as a second does. */
const FEWEST_RECORDS = 10;

/** An analyser is at each point only briefly. There, a second is so many sweeps, or periods. */
const FEWEST_SWEEPS = 3;

function hasStoodStill(trace: HeldTrace, leastSeconds: number): boolean {
  const { steadySeconds, watchedSeconds, analyser, origin } = trace;
  const sweepsSeconds =
    FEWEST_SWEEPS * Math.max(analyser?.dwellSeconds ?? 0, origin?.periodSeconds ?? 0);
  return (
    steadySeconds >=
    Math.max(isLiveAnalyser(trace) ? sweepsSeconds : leastSeconds, watchedSeconds / 2)
  );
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
