import { levelIn } from '../../hold/reading.js';
import { isLiveAnalyser } from '../../model/hold.js';
import { formatHz, lessPower, powerToDb } from '../../units.js';
import type { Limitation } from '../limitation.js';

/** A line is 75 dB down this many filter widths away. */
const BESIDE_WIDTHS = 2.5;

/** A line reads the same in any filter. What is spread out reads higher in a wider one. */
export const widenedRbw: Limitation = {
  lower({ trace, mask, wantedHz }) {
    const { rbwHz } = trace;
    if (mask.otherRbw !== 'wider' || rbwHz <= wantedHz) return undefined;
    return {
      reason: () => ({
        code: 'widened-rbw',
        message: `The filter is ${formatHz(rbwHz)}, as the standard allows, but noise reads lower in ${formatHz(wantedHz)}. Record for 10 ms or more, or set that RBW.`,
      }),
      at({ frequencyHz, level }) {
        const beside = [-1, 1]
          .map((side) => levelIn(trace, frequencyHz + side * BESIDE_WIDTHS * rbwHz))
          .filter((each) => !Number.isNaN(each));
        // It may be two lines, or lie outside the band. A live analyser goes back to see.
        const line =
          beside.length > 0 && !isLiveAnalyser(trace)
            ? lessPower(level, Math.max(...beside))
            : -Infinity;
        return Math.max(line, level - powerToDb(rbwHz / wantedHz));
      },
    };
  },
};
