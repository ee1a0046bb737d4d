import type { HeldTrace } from '../model/hold.js';
import { antennaRange, receiverHz } from '../model/mixer.js';
import type { FrequencyRange } from '../model/range.js';

/** Whether the receiver took real samples from 0 Hz up, and so is no tuned radio. */
export function isUntuned({ analyser, centerHz, calibration }: HeldTrace): boolean {
  return !analyser && receiverHz(calibration?.mixer, centerHz) === 0;
}

/** At the receiver. Infinite unless the samples are an oscilloscope's, and its bandwidth is known. */
export function analogueBandwidthHz(trace: HeldTrace): number {
  const isDirect = isUntuned(trace) || trace.scopeRateHz !== undefined;
  return (isDirect && trace.calibration?.bandwidthHz) || Infinity;
}

/** The antenna's frequencies that lie within that bandwidth, and above any blocking capacitor's. Behind a lower sideband, it ends below. */
export function passbandOf(trace: HeldTrace): FrequencyRange {
  const passed = {
    fromHz: trace.calibration?.lowCutHz ?? -Infinity,
    toHz: analogueBandwidthHz(trace),
  };
  return antennaRange(trace.calibration?.mixer, passed);
}

/** The part of a trace's range within it. `fromHz` is above `toHz` if there is none. */
export function passedPartOf(trace: HeldTrace): FrequencyRange {
  const { fromHz, toHz } = passbandOf(trace);
  return { fromHz: Math.max(fromHz, trace.fromHz), toHz: Math.min(toHz, trace.toHz) };
}
