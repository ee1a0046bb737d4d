import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { memo } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import { highestReading, type Reading } from './reading.js';

/** The traces that show an emission's shape and f_M: `rms` in 1 MHz. */
export const surveyOf = memo((traces: readonly HeldTrace[]) =>
  traces.filter((trace) => {
    const { detector, rbwHz } = trace.analyser ?? trace;
    return detector === 'rms' && rbwHz === SURVEY_RBW_HZ && !trace.analyser?.survey;
  }),
);

export const topOf = memo((trace: HeldTrace): Reading | undefined => highestReading(trace));

/** A capture this far under the strongest may still hold the main emission, or another mode's. */
export const MAIN_EMISSION_DB = 10;
