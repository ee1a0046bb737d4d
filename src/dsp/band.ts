import type { Band } from '../engines/plans.js';
import type { Stream } from '../model/block.js';
import { intersect, type FrequencyRange } from '../model/range.js';

/** A source's band. */
export interface InputBand extends Band {
  /** The part of its scale that stands for frequencies that exist. Default: from 0 Hz up. */
  readonly extent?: FrequencyRange;
}

/** A real sine puts half its amplitude at the positive frequency. */
export function amplitudeGain({ complex }: Band): number {
  return complex ? 1 : 2;
}

/** Where a frequency falls in an FFT of `length`; not whole, and negative below the centre. */
export function binOf(band: Band, hz: number, length: number): number {
  return ((hz - band.centerHz) / band.sampleRateHz) * length;
}

/** Where a filter may be centred: in the usable share, and `clearHz` inside the sampled band. */
export function reachOf(
  band: InputBand,
  usable: number,
  clearHz: number,
): FrequencyRange | undefined {
  const nyquistHz = band.sampleRateHz / 2;
  const halfHz = Math.min(usable * nyquistHz, nyquistHz - clearHz);
  const { fromHz, toHz } = band.extent ?? { fromHz: 0, toHz: Infinity };
  return intersect(
    { fromHz: band.centerHz - halfHz, toHz: band.centerHz + halfHz },
    { fromHz: fromHz + clearHz + (band.complex ? 0 : band.centerHz), toHz: toHz - clearHz },
  );
}

/** A stream's `ranges`, as far as its filter passes them. Undefined if neither limits it. */
export function passedRanges(stream: Stream): readonly FrequencyRange[] | undefined {
  const { ranges, centerHz, passbandHz } = stream;
  if (passbandHz === undefined) return ranges;
  const passed = { fromHz: centerHz - passbandHz / 2, toHz: centerHz + passbandHz / 2 };
  return ranges?.flatMap((range) => intersect(range, passed) ?? []) ?? [passed];
}
