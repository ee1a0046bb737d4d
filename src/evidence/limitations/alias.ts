import { levelIn } from '../../hold/reading.js';
import { isWindow } from '../../hold/survey.js';
import { formatHz } from '../../units.js';
import type { Limitation } from '../limitation.js';

/** The skirt of a line that lies beyond the end rises this much in half a filter width. */
const SKIRT_DB = 3;

/** The two ends of a sampled band meet, so a line beyond one of them has a skirt at the other too. */
export const alias: Limitation = {
  cause({ trace }) {
    const { fromHz, toHz, centerHz, rbwHz } = trace;
    if (!(fromHz < centerHz && centerHz < toHz) || isWindow(trace)) return undefined;
    const [low, high] = [levelIn(trace, fromHz), levelIn(trace, toHz)];
    const rises =
      low - levelIn(trace, fromHz + rbwHz / 2) > SKIRT_DB &&
      high - levelIn(trace, toHz - rbwHz / 2) > SKIRT_DB;
    if (!rises) return undefined;
    const weakerHz = low < high ? fromHz : toHz;
    return {
      reason: (hz) => ({
        code: 'alias',
        message: `The excess at ${formatHz(hz)}, on the edge of the view, may be the alias of a signal beyond its other edge. Add a capture tuned nearer to it.`,
      }),
      at: ({ frequencyHz, level }) =>
        Math.abs(frequencyHz - weakerHz) < rbwHz ? -Infinity : level,
    };
  },
};
