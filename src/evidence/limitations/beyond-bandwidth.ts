import type { HeldTrace } from '../../model/hold.js';
import { antennaHz } from '../../model/mixer.js';
import type { Reason } from '../../model/result.js';
import { formatHz } from '../../units.js';
import { noUpper, type Limitation } from '../limitation.js';
import { analogueBandwidthHz } from '../passband.js';

export function rolledOffReason(trace: HeldTrace): Reason {
  const [edgeHz, mixer] = [analogueBandwidthHz(trace), trace.calibration?.mixer];
  const ahead = mixer ? ` (${formatHz(antennaHz(mixer, edgeHz))} at the antenna)` : '';
  return {
    code: 'beyond-bandwidth',
    message: `The oscilloscope reads low above its bandwidth of ${formatHz(edgeHz)}${ahead}, so only an excess counts there. Measure that range with a wider one, or with a radio.`,
  };
}

/** An oscilloscope reads low above its bandwidth, by an amount that nobody states. */
export const beyondBandwidth: Limitation = {
  upper: ({ trace, rolledOff }) => (rolledOff ? noUpper(rolledOffReason(trace)) : undefined),
};
