import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { memo } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import { highestReading, type Reading } from './reading.js';
import { tunedAlike } from './trace-index.js';

/** The traces that show an emission's shape and f_M: `rms` in 1 MHz. */
export const surveyOf = memo((traces: readonly HeldTrace[]) =>
  traces.filter((trace) => {
    const { detector, rbwHz } = trace.analyser ?? trace;
    return detector === 'rms' && rbwHz === SURVEY_RBW_HZ && !trace.analyser?.survey;
  }),
);

/** Our own peak reading in 1 MHz or more, whose channels are too few to show a line or a floor. */
export function isWindow({ detector, rbwHz, analyser }: HeldTrace): boolean {
  return !analyser && detector === 'peak' && rbwHz >= SURVEY_RBW_HZ;
}

/** The survey traces that were taken together with a window. */
export function surveyBeside(window: HeldTrace, siblings: readonly HeldTrace[]): HeldTrace[] {
  return surveyOf(tunedAlike(window, siblings)).filter(
    ({ fromHz, toHz }) => fromHz <= window.toHz && window.fromHz <= toHz,
  );
}

export const topOf = memo((trace: HeldTrace): Reading | undefined => highestReading(trace));

/** A capture this far under the strongest may still hold the main emission, or another mode's. */
export const MAIN_EMISSION_DB = 10;
