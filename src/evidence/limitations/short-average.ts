import { levelAt } from '../../hold/reading.js';
import { recordSecondsOf } from '../../hold/timing.js';
import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { powerToDb } from '../../units.js';
import type { Limitation } from '../limitation.js';
import { framesInAverage, type Sending } from '../sending.js';

function reasonOf({ periodSeconds }: Sending): Reason {
  const or = periodSeconds ? '' : ', or give --period if the record holds a whole frame';
  return {
    code: 'short-average',
    message: `A record under 1 ms may hold a burst or a part of one, and does not show the rest of its millisecond. Record for 1 ms on each side of it${or}.`,
  };
}

/** The most of a millisecond that frames can fill. */
function dutyOf({ periodSeconds = 0, frameLengthSeconds = Infinity }: Sending): number {
  return Math.min(1, (frameLengthSeconds * framesInAverage(periodSeconds)) / AVERAGE_SECONDS);
}

/** A short record that looks steady may lie inside one frame, if frames are said to be that long. */
function mayLieInFrame(trace: HeldTrace, sending: Sending): boolean {
  const fits = recordSecondsOf(trace) <= Number(sending.frameLengthSeconds) && dutyOf(sending) < 1;
  return fits && trace.detector === 'rms' && !trace.analyser;
}

/** The worst millisecond holds at least a burst's energy, and at most its level while on. */
export const shortAverage: Limitation = {
  upper({ trace }, sending) {
    const { energyLevels, onLevels, cutLevels } = trace;
    if (!energyLevels || !onLevels || !cutLevels) return undefined;
    const framesDb = powerToDb(framesInAverage(sending.periodSeconds ?? 0));
    const dutyDb = powerToDb(dutyOf(sending));
    const levels = new Float32Array(onLevels.length);
    for (let i = 0; i < levels.length; i++) {
      const repeated = Math.max(cutLevels[i], energyLevels[i] + framesDb);
      levels[i] = Math.max(energyLevels[i], Math.min(onLevels[i] + dutyDb, repeated));
    }
    return { levels, reason: () => reasonOf(sending) };
  },

  lower({ trace }, sending) {
    const { energyLevels } = trace;
    const reason = (): Reason => reasonOf(sending);
    if (mayLieInFrame(trace, sending)) {
      const shareDb = powerToDb(recordSecondsOf(trace) / AVERAGE_SECONDS);
      return { reason, isShown: true, at: ({ level }) => level + shareDb };
    }
    if (!energyLevels) return undefined;
    return { reason, isShown: true, at: (r) => levelAt(trace, energyLevels, r.frequencyHz) };
  },
};
