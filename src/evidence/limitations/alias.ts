import { levelIn } from '../../hold/reading.js';
import { skirtDb } from '../../hold/spike.js';
import { isWindow } from '../../hold/survey.js';
import { formatHz } from '../../units.js';
import { beyond, type Limitation } from '../limitation.js';

/** The skirt of a line that lies beyond the end rises this much in half a filter width. */
const SKIRT_DB = 3;

/** The two ends of a sampled band meet, so a line beyond one of them has a skirt at the other too. */
export const alias: Limitation = {
  cause({ trace }) {
    const { fromHz, toHz, centerHz, rbwHz } = trace;
    if (!(fromHz < centerHz && centerHz < toHz) || isWindow(trace)) return undefined;
    const [low, high] = [
      { hz: fromHz, innerHz: fromHz + rbwHz / 2 },
      { hz: toHz, innerHz: toHz - rbwHz / 2 },
    ].map(({ hz, innerHz }) => {
      const level = levelIn(trace, hz);
      return { hz, level, riseDb: level - levelIn(trace, innerHz) };
    });
    if (!(low.riseDb > SKIRT_DB && high.riseDb > SKIRT_DB)) return undefined;
    const end = low.level < high.level ? low : high;
    // A parabola in dB goes on from the end and its slope.
    const skirtAt = (offsetHz: number): number => {
      const halves = (2 * offsetHz) / rbwHz;
      const curveDb = skirtDb(trace, offsetHz) - halves * skirtDb(trace, rbwHz / 2);
      return end.level - halves * end.riseDb - curveDb;
    };
    return {
      reason: (hz) => ({
        code: 'alias',
        message: `The excess at ${formatHz(hz)}, on the edge of the view, may be the alias of a signal beyond its other edge. Add a capture tuned nearer to it.`,
      }),
      at: ({ frequencyHz, level }) => beyond(level, skirtAt(Math.abs(frequencyHz - end.hz))),
    };
  },
};
