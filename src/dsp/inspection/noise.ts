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
