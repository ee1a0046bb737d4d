import { levelAt } from '../../hold/reading.js';
import { recordSecondsOf } from '../../hold/timing.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { formatSeconds, powerToDb } from '../../units.js';
import type { Limitation } from '../limitation.js';
import { AVERAGE_SECONDS, framesInAverage, type Sending } from '../sending.js';

function reasonOf(trace: HeldTrace, { periodSeconds }: Sending): Reason {
  const or = periodSeconds ? '' : ', or give --period if the record holds a whole frame';
  return {
    code: 'short-average',
    message: `A record of ${formatSeconds(recordSecondsOf(trace))} holds a burst or a part of one, and does not show the rest of its millisecond. Record for 1 ms on each side of it${or}.`,
  };
}

/** The most of a millisecond that frames can fill. */
function dutyOf({ periodSeconds = 0, frameLengthSeconds = Infinity }: Sending): number {
  return Math.min(1, (frameLengthSeconds * framesInAverage(periodSeconds)) / AVERAGE_SECONDS);
}

/** The worst millisecond holds at least a burst's energy, and at most its level while on. */
export const shortAverage: Limitation = {
  upper({ trace }, sending) {
    const { energyLevels, onLevels, cutLevels } = trace;
    if (!energyLevels || !onLevels || !cutLevels) return undefined;
    const framesDb = powerToDb(framesInAverage(sending.periodSeconds ?? 0));
    const dutyDb = powerToDb(dutyOf(sending));
    const levels = onLevels.map((on, i) => {
      const repeated = Math.max(cutLevels[i], energyLevels[i] + framesDb);
      return Math.max(energyLevels[i], Math.min(on + dutyDb, repeated));
    });
    return { levels, reason: () => reasonOf(trace, sending) };
  },

  lower({ trace }, sending) {
    const { detector, analyser, energyLevels } = trace;
    const reason = (): Reason => reasonOf(trace, sending);
    const seconds = recordSecondsOf(trace);
    // A record that is steady may yet lie inside one frame, if frames are said to be that long.
    const fitsFrame = seconds <= Number(sending.frameLengthSeconds) && dutyOf(sending) < 1;
    if (fitsFrame && detector === 'rms' && !analyser) {
      const shareDb = powerToDb(seconds / AVERAGE_SECONDS);
      return { reason, isShown: true, at: ({ level }) => level + shareDb };
    }
    if (!energyLevels) return undefined;
    return { reason, isShown: true, at: (r) => levelAt(trace, energyLevels, r.frequencyHz) };
  },
};
