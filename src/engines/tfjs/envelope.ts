import type { Taps } from '../plans.js';
import { binAt, inverseFft, zeros, type Complex } from './fft.js';

/** The power of one channel at `length` even times across the frame whose spectrum is given. */
export function envelopePower(
  spectrum: Complex,
  { firstBin, weights }: Taps,
  length: number,
): Float32Array {
  const bins = zeros(length);
  weights.forEach((weight, tap) => {
    bins.re[tap % length] += weight * binAt(spectrum.re, firstBin + tap);
    bins.im[tap % length] += weight * binAt(spectrum.im, firstBin + tap);
  });
  const { re, im } = inverseFft(bins);
  return re.map((value, t) => value ** 2 + im[t] ** 2);
}

/** Fine enough that a crest between samples loses under 0.07 dB before the parabola corrects it. */
const OVERSAMPLING = 8;

/** The highest power from output `from` to output `to` − 1, between the outputs too. */
export function highestCrest(
  spectrum: Complex,
  taps: Taps,
  length: number,
  from: number,
  to: number,
): number {
  if (to <= from) return 0;
  const power = envelopePower(spectrum, taps, OVERSAMPLING * length);
  const [first, last] = [OVERSAMPLING * from, OVERSAMPLING * (to - 1)];
  let highest = Math.max(power[first], power[last]);
  for (let t = first + 1; t < last; t++) {
    const [rise, fall] = [power[t] - power[t - 1], power[t] - power[t + 1]];
    const gain = rise >= 0 && fall > 0 ? (rise - fall) ** 2 / (8 * (rise + fall)) : 0;
    highest = Math.max(highest, power[t] + gain);
  }
  return highest;
}
