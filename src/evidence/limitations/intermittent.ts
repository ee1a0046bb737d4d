import { recordSecondsOf } from '../../hold/timing.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { formatSeconds } from '../../units.js';
import { noUpper, type Limitation } from '../limitation.js';
import type { Sending } from '../sending.js';

/** A record is its dwell, to the nearest sample. */
const WHOLE = 0.999;

export const MISSED_FRAMES: Reason = {
  code: 'intermittent',
  message:
    'Some steps met a frame, and others may have missed it. Give --period, or sweep without --dwell.',
};

/** How long each frequency was watched without a break; infinite where no frame can be missing. */
function watchedSeconds(trace: HeldTrace, { stepped }: Sending): number {
  const { analyser, health, levels } = trace;
  if (analyser) return analyser.held === false ? (analyser.dwellSeconds ?? Infinity) : Infinity;
  const { periodic, frames, bursts } = health.activity ?? {};
  // A single short record may hold a frame that is too brief to count. It has bounds of its own.
  const isBounded = trace.detector === 'rms' ? trace.onLevels : bursts;
  const metFrame = periodic || frames || (isBounded && !stepped);
  return metFrame || levels.length === 0 ? Infinity : recordSecondsOf(trace);
}

/** What is watched for less than the device's period may have fallen between two frames. */
export const intermittent: Limitation = {
  upper({ trace }, sending) {
    const { periodSeconds = 0 } = sending;
    const seconds = watchedSeconds(trace, sending);
    if (seconds >= WHOLE * periodSeconds) return undefined;
    if (periodSeconds === Infinity) return noUpper(MISSED_FRAMES);
    const remedy = trace.analyser ? 'Use max hold' : 'Dwell or record for over a period';
    return noUpper({
      code: 'intermittent',
      message: `Some frequencies were watched for ${formatSeconds(seconds)} of the device's period of ${formatSeconds(periodSeconds)}, and showed no whole frame. ${remedy}.`,
    });
  },
};
