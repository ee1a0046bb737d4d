import { windowUnits, type SlidingWindow } from '../../engines/plans.js';

/** With this many steps, a burst that fills the window reads at most 0.07 dB low. */
const FEWEST_STEPS = 32;

/**
 * Divides a window of `units` frames or samples into steps. A part of a step would count pulses
 * just over a window apart twice, so it is used only where the filter is too slow to part them.
 */
export function slidingWindow(units: number): SlidingWindow {
  if (units < 2 * FEWEST_STEPS) {
    const whole = Math.floor(units + 1e-9);
    return { unitsPerStep: 1, whole, fraction: Math.max(0, units - whole) };
  }
  const options = Array.from({ length: 3 * FEWEST_STEPS }, (_, extra) => {
    const whole = FEWEST_STEPS + extra;
    return { unitsPerStep: Math.floor(units / whole + 1e-9), whole, fraction: 0 };
  });
  return (
    options.find((option) => windowUnits(option) > 0.998 * units) ??
    options.reduce((best, option) => (windowUnits(option) > windowUnits(best) ? option : best))
  );
}
