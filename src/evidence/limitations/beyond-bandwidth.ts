import type { HeldTrace } from '../../model/hold.js';
import { antennaHz } from '../../model/mixer.js';
import type { Reason } from '../../model/result.js';
import { formatHz } from '../../units.js';
import { noUpper, type Limitation } from '../limitation.js';
import { analogueBandwidthHz } from '../passband.js';

export function rolledOffReason(trace: HeldTrace): Reason {
  const { lowCutHz } = trace.calibration ?? {};
  if (lowCutHz !== undefined) {
    return {
      code: 'beyond-bandwidth',
      message: `The analyser's input is AC-coupled, and may read low below ${formatHz(lowCutHz)}, so only an excess counts there. Give ?coupling=dc if no DC can reach it, or ?coupling=ac if it is specified so low.`,
    };
  }
  const [edgeHz, mixer] = [analogueBandwidthHz(trace), trace.calibration?.mixer];
  const ahead = mixer ? ` (${formatHz(antennaHz(mixer, edgeHz))} at the antenna)` : '';
  return {
    code: 'beyond-bandwidth',
    message: `The oscilloscope reads low above its bandwidth of ${formatHz(edgeHz)}${ahead}, so only an excess counts there. Measure that range with a wider one, or with a radio.`,
  };
}

/** A receiver reads low outside its bandwidth, by an amount that nobody states. */
export const beyondBandwidth: Limitation = {
  upper: ({ trace, rolledOff }) => (rolledOff ? noUpper(rolledOffReason(trace)) : undefined),
};
