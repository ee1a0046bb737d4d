import { addedDbAt } from '../../calibration/correction.js';
import { levelIn } from '../../hold/reading.js';
import { tunedAlike } from '../../hold/trace-index.js';
import type { HeldTrace } from '../../model/hold.js';
import { formatHz } from '../../units.js';
import type { Limitation } from '../limitation.js';
import { isUntuned } from '../passband.js';

/** Any working radio keeps its image this far down. */
const REJECTION_DB = 20;

/** Unequal I and Q mirror each signal about the tuning. */
export const image: Limitation = {
  cause({ trace }, { siblings }) {
    const { analyser, centerHz } = trace;
    if (analyser || isUntuned(trace)) return undefined;
    const mirrorOf = (hz: number): number => 2 * centerHz - hz;
    const sources = tunedAlike(trace, siblings).filter(
      ({ detector, rbwHz }) => detector === trace.detector && rbwHz === trace.rbwHz,
    );
    const inRadio = (each: HeldTrace, hz: number, level = levelIn(each, hz)): number =>
      level - addedDbAt(each, hz);
    return {
      reason: (hz) => ({
        code: 'image',
        message: `The excess at ${formatHz(hz)} mirrors a far stronger signal at ${formatHz(mirrorOf(hz))}, and may be its image in the radio. Add a capture tuned a few megahertz away: an image moves, and an emission stays.`,
      }),
      at({ frequencyHz: hz, level }) {
        const least = inRadio(trace, hz, level) + REJECTION_DB;
        return sources.some((each) => inRadio(each, mirrorOf(hz)) >= least) ? -Infinity : level;
      },
    };
  },
};
