import type { Band } from '../engines/plans.js';
import { intersect, type FrequencyRange } from '../model/range.js';

/** A real sine puts half its amplitude at the positive frequency. */
export function amplitudeGain({ complex }: Band): number {
  return complex ? 1 : 2;
}

/** Where a frequency falls in an FFT of `length`; not whole, and negative below the centre. */
export function binOf(band: Band, hz: number, length: number): number {
  return ((hz - band.centerHz) / band.sampleRateHz) * length;
}

/** Where a filter may be centred: in the usable share, and `clearHz` inside the sampled band. */
export function reachOf(band: Band, usable: number, clearHz: number): FrequencyRange | undefined {
  const nyquistHz = band.sampleRateHz / 2;
  const halfHz = Math.min(usable * nyquistHz, nyquistHz - clearHz);
  return intersect(
    { fromHz: band.centerHz - halfHz, toHz: band.centerHz + halfHz },
    { fromHz: clearHz + (band.complex ? 0 : band.centerHz), toHz: Infinity },
  );
}
