import type { KernelInput } from '../../engines/engine.js';
import { shortSpectrum } from './short-spectrum.js';

/** So many samples tell noise from a computed signal. */
export const NOISE_SAMPLES = 128;

/** The quarters of steady noise differ by less than this in power. */
const STEADY_RATIO = 8;

/** Rounding to a code adds 1/12 of its square. Noise must be clearly more: 0.6 codes rms. */
const LEAST_CODES_SQUARED = 0.36;

/** A float's rounding is 150 dB down, and that of six printed digits 115 dB. */
const LEAST_SHARE = 1e-10;

/** Under this window, a tone leaks less than a float's rounding into most bins. */
const WINDOW_ORDER = 8;

/** Whether these samples have a steady floor that rounding to `step` does not explain. */
export function isNoisy(input: KernelInput, step: number): boolean {
  const { samples, complex } = input;
  const width = complex ? 2 : 1;
  if (samples.length < NOISE_SAMPLES * width) return false;
  const quarters = [0, 0, 0, 0];
  let [energy, repeats] = [0, 0];
  for (let at = width; at < samples.length; at++) {
    const change = samples[at] - samples[at - width];
    quarters[Math.floor((4 * at) / samples.length)] += change ** 2;
    energy += samples[at] ** 2;
    if (change === 0) repeats++;
  }
  if (repeats > samples.length / 2) return false;
  if (Math.max(...quarters) > STEADY_RATIO * Math.min(...quarters)) return false;
  const bins = shortSpectrum(input, WINDOW_ORDER).sort();
  const floor = bins[bins.length / 2] / Math.LN2 / width;
  return floor > Math.max(LEAST_CODES_SQUARED * step ** 2, (LEAST_SHARE * energy) / samples.length);
}

/** Noise stays within so many times its median distance from the middle. */
const NOISE_REACH = 5;

/** The same samples, with each value that stands far out of them put back in the middle. */
function withoutPulses({ samples, complex }: KernelInput): KernelInput {
  const width = complex ? 2 : 1;
  const values = Float32Array.from(samples);
  const medianOf = (part: Float32Array): number => part.toSorted()[part.length >> 1];
  for (let first = 0; first < width; first++) {
    const part = values.filter((_, at) => at % width === first);
    const middle = medianOf(part);
    const reach = NOISE_REACH * medianOf(part.map((value) => Math.abs(value - middle)));
    for (let at = first; at < values.length; at += width)
      if (Math.abs(values[at] - middle) > reach) values[at] = middle;
  }
  return { samples: values, complex };
}

/** Whether there is noise, with or between pulses. */
export function holdsNoise(input: KernelInput, step: number): boolean {
  return isNoisy(input, step) || isNoisy(withoutPulses(input), step);
}

/** Noise over a thousand times the finest step between values, which then never repeat by chance. */
const FINE_STEPS = 2000;

/** A pulse stands out by this many times the noise's whole range. */
const PULSE_RATIO = 2;

/** Whether `value` is a pulse's, on noise so fine that it cannot come twice by chance. */
export function isPulseOnFineNoise(input: KernelInput, value: number): boolean {
  const noise = withoutPulses(input);
  const [low, high] = [Math.min(...noise.samples), Math.max(...noise.samples)];
  if (Math.abs(value - (low + high) / 2) < PULSE_RATIO * (high - low)) return false;
  const rising = Float32Array.from(input.samples).sort();
  const gaps = rising.subarray(1).map((each, i) => each - rising[i] || Infinity);
  return isNoisy(noise, FINE_STEPS * Math.min(...gaps));
}
