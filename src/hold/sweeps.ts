/** An analyser rounds its sweep time. */
export const WHOLE_HOLD = 0.99;

/** Sweeps meet a frame by chance: after so many periods at a point, e⁻⁵ of the points have met none. */
const HOLD_PERIODS = 5;

/** How long an analyser must watch each point, over all its sweeps, to have met a frame there. */
export function heldLongEnoughSeconds(dwellSeconds: number, periodSeconds = 0): number {
  return dwellSeconds >= 0.999 * periodSeconds ? dwellSeconds : HOLD_PERIODS * periodSeconds;
}
