import { highest } from '../../hold/slot.js';
import { heldLongEnoughSeconds, WHOLE_HOLD } from '../../hold/sweeps.js';
import { recordSecondsOf } from '../../hold/timing.js';
import { isLiveAnalyser, type HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { dbToPower, formatSeconds } from '../../units.js';
import { noUpper, type Limitation, type Upper } from '../limitation.js';
import type { Sending } from '../sending.js';

/** A record is its dwell, to the nearest sample. */
const WHOLE = 0.999;

export const MISSED_FRAMES: Reason = {
  code: 'intermittent',
  message:
    'Some steps met a frame, and others may have missed it. Give --period, or sweep without --dwell.',
};

/** A filter needs so many times 1/RBW to show a burst's level. */
const FILL = 2;

/** A cut burst that was seen for less may be a frame's edge alone. */
const LEAST_CUT_SECONDS = 20e-6;

/** A single record may hold a frame that is too brief to be counted, or enough of one to bound it. */
function showsFrame(trace: HeldTrace): boolean {
  const { detector, health, levels, cutLevels, rbwHz } = trace;
  const { bursts = false, cutSeconds = 0 } = health.activity ?? {};
  if (cutSeconds >= LEAST_CUT_SECONDS) return true;
  if (detector !== 'rms') return bursts && cutSeconds === 0;
  if (!cutLevels) return false;
  const top = cutLevels.indexOf(highest(cutLevels));
  const onSeconds = recordSecondsOf(trace) * dbToPower(levels[top] - cutLevels[top]);
  return onSeconds >= FILL / rbwHz;
}

const UNTIMED: Reason = {
  code: 'intermittent',
  message:
    "No period has been found yet for what may be bursts, so the hold may have missed some. Give the device's --period, or make it send more often.",
};

/** Only a live analyser's trace says how long it was held. */
function briefHold(trace: HeldTrace, periodSeconds: number): Upper | undefined {
  if (periodSeconds === Infinity) return noUpper(UNTIMED);
  const { analyser, watchedSeconds: seconds } = trace;
  const neededSeconds = heldLongEnoughSeconds(analyser?.dwellSeconds ?? 0, periodSeconds);
  if (seconds >= WHOLE_HOLD * neededSeconds) return undefined;
  return noUpper({
    code: 'intermittent',
    message: `Some points were held for ${formatSeconds(seconds)} of the ${formatSeconds(neededSeconds)} that a period of ${formatSeconds(periodSeconds)} needs, and may have met no frame. Hold for longer.`,
  });
}

/** How long each frequency was watched without a break; infinite where no frame can be missing. */
function watchedSeconds(trace: HeldTrace, { stepped }: Sending): number {
  const { analyser, health, levels } = trace;
  if (analyser) return analyser.held === false ? (analyser.dwellSeconds ?? Infinity) : Infinity;
  const { periodic, frames } = health.activity ?? {};
  const metFrame = periodic || frames || (!stepped && showsFrame(trace));
  return metFrame || levels.length === 0 ? Infinity : recordSecondsOf(trace);
}

/** What is watched for less than the device's period may have fallen between two frames. */
export const intermittent: Limitation = {
  upper({ trace }, sending) {
    const { periodSeconds } = sending;
    if (periodSeconds === undefined) return undefined;
    if (isLiveAnalyser(trace)) return briefHold(trace, periodSeconds);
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
