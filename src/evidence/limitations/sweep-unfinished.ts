import { formatHz } from '../../units.js';
import type { Limitation } from '../limitation.js';
import { confirms, otherTunings } from './moves-with-tuning.js';

/** A sweep goes back to every excess, and may yet find it to be the radio's. Until it ends, f_M may move. */
export const sweepUnfinished: Limitation = {
  cause({ trace, mask }, { siblings, sweeping }) {
    // An analyser has no spurs that move with its tuning.
    if (!sweeping || (trace.analyser && !mask.atMaximum)) return undefined;
    const others = mask.atMaximum ? [] : otherTunings(trace, siblings);
    return {
      provisional: true,
      reason: (hz) => ({
        code: 'sweep-unfinished',
        message: `The scan reads over the limit at ${formatHz(hz)}. The sweep will go back there from another tuning, or with a wider window, which decides.`,
      }),
      at: (reading) => (confirms(others, reading) ? reading.level : -Infinity),
    };
  },
};
