import { antennaHz, bothHzText, receiverHz } from '../../model/mixer.js';
import type { Limitation } from '../limitation.js';
import { besideLine, lineAt } from '../own-line.js';

/** An oscilloscope takes turns among 2, 4 or 8 converters, whose offsets differ. */
const CONVERTERS = 8;

export const interleaveSpur: Limitation = {
  cause({ trace }, around) {
    if (!trace.scopeRateHz) return undefined;
    const spacingHz = trace.scopeRateHz / CONVERTERS;
    const mixer = trace.calibration?.mixer;
    const multipleOf = (hz: number): number => Math.round(receiverHz(mixer, hz) / spacingHz);
    const placeOf = (multiple: number): number => antennaHz(mixer, multiple * spacingHz);
    const lines = Array.from({ length: CONVERTERS / 2 + 1 }, (_, k) => {
      const hz = placeOf(k);
      return besideLine(trace, { hz, level: lineAt(trace, hz, around) }, around);
    });
    return {
      reason: (hz) => ({
        code: 'interleave-spur',
        message: `The line at ${bothHzText(mixer, placeOf(multipleOf(hz)))} is at ${multipleOf(hz)}/8 of the oscilloscope's rate, and may be its own. Add a capture at another rate: its line moves, and the device's stays.`,
      }),
      at: ({ frequencyHz: hz, level }) => lines[multipleOf(hz)]?.(hz, level) ?? level,
    };
  },
};
