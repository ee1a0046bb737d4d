import { spikeLevel } from '../../hold/spike.js';
import { bothHzText } from '../../model/mixer.js';
import type { Limitation } from '../limitation.js';
import { besideLine, lineAt } from '../own-line.js';

/** A radio's own oscillator and offset read as a steady line at its tuning. */
export const dcSpike: Limitation = {
  cause({ trace }, around) {
    const { analyser, centerHz: hz, health } = trace;
    if (analyser) return undefined;
    // Results of version 0.1 do not tell whether the line was steady.
    const level = health.activity ? spikeLevel(trace) : lineAt(trace, hz, around);
    if (!(level > -Infinity)) return undefined;
    const left = besideLine(trace, { hz, level }, around);
    return {
      reason: () => ({
        code: 'dc-spike',
        message: `The steady line at the tuning, ${bothHzText(trace.calibration?.mixer, hz)}, may be the radio's own. Add a capture tuned a few megahertz away: the radio's line moves, and the device's stays.`,
      }),
      at: (reading) => left(reading.frequencyHz, reading.level),
    };
  },
};
