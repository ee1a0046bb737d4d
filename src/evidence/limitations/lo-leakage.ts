import { antennaHz, bothHzText, receiverHz } from '../../model/mixer.js';
import type { Limitation } from '../limitation.js';
import { besideLine, lineAt } from '../own-line.js';

/** Higher ones are weak, and those of a low LO lie so close that they would excuse any line. */
const HIGHEST_HARMONIC = 10;

/** A mixer lets its LO and the harmonics of that through, and the receiver may be tuned to one. */
export const loLeakage: Limitation = {
  cause({ trace }, around) {
    const mixer = trace.calibration?.mixer;
    if (!mixer) return undefined;
    const loHz = Math.abs(mixer.loHz);
    const harmonicOf = (hz: number): number =>
      Math.min(HIGHEST_HARMONIC, Math.max(1, Math.round(receiverHz(mixer, hz) / loHz)));
    const placeOf = (hz: number): number => antennaHz(mixer, harmonicOf(hz) * loHz);
    const lines = new Map<number, ReturnType<typeof besideLine>>();
    return {
      reason: (hz) => ({
        code: 'lo-leakage',
        message: `The line at ${bothHzText(mixer, placeOf(hz))} may be the mixer's own LO${harmonicOf(hz) > 1 ? ` times ${harmonicOf(hz)}` : ''}. Add a capture with another LO: its line moves, and the device's stays.`,
      }),
      at({ frequencyHz, level }) {
        const hz = placeOf(frequencyHz);
        const left =
          lines.get(hz) ?? besideLine(trace, { hz, level: lineAt(trace, hz, around) }, around);
        lines.set(hz, left);
        return left(frequencyHz, level);
      },
    };
  },
};
