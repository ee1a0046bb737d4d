import type { HeldTrace } from '../model/hold.js';

/** So many short records tell as much of a hold's shape as a second does. */
const FEWEST_RECORDS = 10;

/** Every trace has stood still for a second, and for half the time that it was watched. */
export function isStable(traces: readonly HeldTrace[]): boolean {
  const measured = traces.filter(({ levels }) => levels.length > 0);
  return (
    measured.length > 0 &&
    measured.every(
      ({ settled, steadySeconds, watchedSeconds }) =>
        settled !== false && steadySeconds >= Math.max(1, watchedSeconds / 2),
    )
  );
}

/** The same, or nearly: short records, such as an oscilloscope's, never add up to a second. */
export function hasTakenShape(traces: readonly HeldTrace[]): boolean {
  return traces.every(
    ({ analyser, steadySeconds, watchedSeconds, health }) =>
      analyser ||
      steadySeconds >= Math.max(health.restarts < FEWEST_RECORDS ? 1 : 0, watchedSeconds / 2),
  );
}
