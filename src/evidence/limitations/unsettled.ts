import { levelAt } from '../../hold/reading.js';
import { recordSecondsOf } from '../../hold/timing.js';
import { memo } from '../../memo.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { formatHz, formatSeconds } from '../../units.js';
import type { Limitation } from '../limitation.js';

/** A record whose peak is further under another's did not see the same emission. */
const SAME_PEAK_DB = 6;

/** The quasi-peak of one impulse in bands C and D, which is the lowest: CISPR 16-1-1. */
export const IMPULSE_UNDER_PEAK_DB = 44;

const STAND_IN = {
  code: 'peak-stand-in',
  message:
    'The level comes from the peak reading, which the meter can never exceed. A record of ten meter time constants (up to 1.6 s) gives the true margin.',
};

/** What must be added to a settled meter for it to answer for a short record's peak. */
function shortfallDb(peak: number, meter: number, settledPeak = meter): number {
  const db = Math.max(0, peak - Math.max(meter, settledPeak));
  return db <= SAME_PEAK_DB ? db : Infinity;
}

/** The peaks, except where a settled record on the same channels answers for them. */
const upperLevelsOf = memo((trace: HeldTrace): Float32Array | undefined => {
  const { levels, peakLevels, settled, settledPeakLevels } = trace;
  if (!peakLevels?.length) return undefined;
  const uppers = new Float32Array(levels.length);
  for (let i = 0; i < uppers.length; i++) {
    const [meter, peak] = [levels[i], peakLevels[i]];
    const answered = settled ? meter + shortfallDb(peak, meter, settledPeakLevels?.[i]) : peak;
    uppers[i] = Math.max(meter, Math.min(peak, answered));
  }
  return uppers;
});

/** A meter that has not settled reads low, but can never exceed the peak detector. */
export const unsettled: Limitation = {
  upper({ trace }) {
    const levels = upperLevelsOf(trace);
    if (!levels && trace.settled !== false) return undefined;
    const reason = (hz: number): Reason => ({
      code: 'unsettled',
      message: `The meter did not settle on the peak at ${formatHz(hz)} (a record of ${formatSeconds(recordSecondsOf(trace))}). Record 2 s without a break, or give --periodic if the record repeats.`,
    });
    if (!levels) return { reason, aboveDb: Infinity };
    return {
      reason,
      levels,
      onPass: STAND_IN,
      missedDb(hz, lender) {
        const { levels: meter, settledPeakLevels = meter } = lender;
        const seen = [meter, settledPeakLevels].map((each) => levelAt(lender, each, hz));
        const peak = levelAt(trace, trace.peakLevels ?? levels, hz);
        if (lender.settled !== undefined) return shortfallDb(peak, seen[0], seen[1]);
        // Another instrument does not tell its peak.
        const isTooLow = trace.detector === 'quasi-peak' && seen[0] < peak - IMPULSE_UNDER_PEAK_DB;
        return isTooLow ? Infinity : 0;
      },
    };
  },
};
