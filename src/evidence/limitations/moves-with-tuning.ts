import { levelIn, type Reading } from '../../hold/reading.js';
import { alike } from '../../hold/trace-index.js';
import type { HeldTrace } from '../../model/hold.js';
import { formatHz } from '../../units.js';
import type { Limitation } from '../limitation.js';

/** One emission reads within this from any tuning. */
const TUNING_DB = 6;

/** A record yields a little less than its length, since the filter must fill. */
const SAME_TIME = 0.9;

export function otherTunings(trace: HeldTrace, siblings: readonly HeldTrace[]): HeldTrace[] {
  return alike(trace, siblings).filter(({ centerHz }) => centerHz !== trace.centerHz);
}

export function confirms(others: readonly HeldTrace[], reading: Reading): boolean {
  const { frequencyHz, level, limit } = reading;
  return others.some((other) => levelIn(other, frequencyHz) > Math.max(limit, level - TUNING_DB));
}

/** An excess that another tuning, watched as long, does not see is the radio's, or comes and goes. */
export const movesWithTuning: Limitation = {
  cause({ trace }, { siblings, sending }) {
    if (!sending.stepped) return undefined;
    const others = otherTunings(trace, siblings);
    const patient = others.filter((t) => t.watchedSeconds >= SAME_TIME * trace.watchedSeconds);
    return {
      provisional: true,
      reason: (hz) => ({
        code: 'moves-with-tuning',
        message: `The excess at ${formatHz(hz)} was not there from another tuning. It is a spur of the radio, or it comes and goes. Attenuate and sweep again, or judge it alone with monitor.`,
      }),
      at(reading) {
        const { frequencyHz, level, limit } = reading;
        const quiet = Math.min(limit, level - TUNING_DB);
        const isMissed = patient.some((other) => levelIn(other, frequencyHz) < quiet);
        return isMissed && !confirms(others, reading) ? -Infinity : level;
      },
    };
  },
};
