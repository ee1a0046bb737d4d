import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import { formatSeconds, powerToDb } from '../../units.js';
import { noUpper, type Limitation } from '../limitation.js';

/** A cut burst no further above the whole frames is one more of them. */
const SAME_FRAME_DB = 1;

/** A record that begins or ends in a burst has only a part of its energy. */
export const cutBurst: Limitation = {
  upper({ trace }, { periodSeconds = Infinity, frameLengthSeconds = Infinity }) {
    const { activity } = trace.health;
    if (!activity?.cutSeconds || trace.detector !== 'rms' || trace.onLevels) return undefined;
    const { recordSeconds, cutSeconds, cutDbfs, frameDbfs } = activity;
    if (cutDbfs <= frameDbfs + SAME_FRAME_DB) return undefined;
    const message = `The record cuts its strongest burst after ${formatSeconds(cutSeconds)}, so the average may read low. Record for longer, so that it holds a whole one.`;
    const reason = { code: 'short-average', message };
    // In a short record, a burst that no channel shows may lie where the filter has not filled.
    if (recordSeconds < AVERAGE_SECONDS) return noUpper(reason);
    // A whole period holds both parts of the frame, and one of them is half of it or more.
    const most = recordSeconds >= periodSeconds ? 2 : Infinity;
    const ratio = Math.min(most, Math.min(AVERAGE_SECONDS, frameLengthSeconds) / cutSeconds);
    if (ratio <= 1) return undefined;
    return { aboveDb: powerToDb(ratio), reason: () => reason, onPass: reason };
  },
};
