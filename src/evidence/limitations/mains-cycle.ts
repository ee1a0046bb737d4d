import { recordSecondsOf } from '../../hold/timing.js';
import { formatSeconds } from '../../units.js';
import { noUpper, type Limitation } from '../limitation.js';

/** Of 50 Hz, less what rounding a record to whole samples or filter lengths takes off. */
const CYCLE_SECONDS = 0.0199;

/** A rectifier draws current, and so sends its noise, in only a part of each cycle. */
export const mainsCycle: Limitation = {
  upper({ trace }) {
    const { unit, analyser, health, levels } = trace;
    const seconds = recordSecondsOf(trace);
    if (unit !== 'dBuV' || analyser || health.activity?.periodic) return undefined;
    if (levels.length === 0 || seconds >= CYCLE_SECONDS) return undefined;
    return noUpper({
      code: 'too-short',
      message: `A record of ${formatSeconds(seconds)} may have missed the noisy part of the mains cycle. Record for 20 ms or more.`,
    });
  },
};
