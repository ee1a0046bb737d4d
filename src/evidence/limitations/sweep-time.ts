import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import { isLiveAnalyser } from '../../model/hold.js';
import { formatSeconds, powerToDb } from '../../units.js';
import type { Limitation } from '../limitation.js';
import { framesInAverage } from '../sending.js';

/** Makers count a sweep's points or its steps, which differ by one. */
const ROUNDING = 1.01;

/**
 * A point of T holds ⌊T/P⌋ whole frames or more, and spreads their energy over T. The worst
 * millisecond holds ⌈1 ms/P⌉ at most.
 */
export const sweepTime: Limitation = {
  upper({ trace: { analyser } }, { periodSeconds = Infinity }) {
    const { detector, dwellSeconds = 0 } = analyser ?? {};
    if (detector !== 'rms' || dwellSeconds <= ROUNDING * AVERAGE_SECONDS) return undefined;
    const frames = Math.floor(dwellSeconds / periodSeconds + 1e-9);
    const ratio = (dwellSeconds * framesInAverage(periodSeconds)) / (frames * AVERAGE_SECONDS);
    const or = periodSeconds === Infinity ? ', or give --period' : '';
    const reason = {
      code: 'sweep-time',
      message: `The analyser averaged ${formatSeconds(dwellSeconds)} at each point, so bursts read low. Sweep in 1 ms a point or less, with max hold${or}.`,
    };
    return { aboveDb: powerToDb(ratio), reason: () => reason, onPass: reason };
  },

  // The standard allows a shorter time, so a saved trace is taken as it is. Ours was not meant so.
  lower({ trace }) {
    const { detector, dwellSeconds = Infinity } = trace.analyser ?? {};
    const isBrief = ROUNDING * dwellSeconds < AVERAGE_SECONDS;
    if (detector !== 'rms' || !isBrief || !isLiveAnalyser(trace)) return undefined;
    const highDb = powerToDb(AVERAGE_SECONDS / dwellSeconds);
    return {
      reason: () => ({
        code: 'sweep-time',
        message: `The analyser may have averaged only ${formatSeconds(dwellSeconds)} at each point, so bursts may read ${highDb.toFixed(1)} dB high. Measure there with another analyser, or a radio.`,
      }),
      at: ({ level }) => level - highDb,
    };
  },
};
