import { LARGEST_VALUE, type Extremes, type KernelInput } from '../engine.js';

/** The lowest and highest of I (part 0) or Q (part 1). A NaN makes both NaN. */
function rangeOf({ samples, complex }: KernelInput, part: number): [number, number] {
  const width = complex ? 2 : 1;
  let low = Infinity;
  let high = -Infinity;
  for (let at = part; at < samples.length; at += width) {
    const value = samples[at];
    if (value >= low && value <= high) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

export function extremes(input: KernelInput): Extremes {
  const [lowI, highI] = rangeOf(input, 0);
  const [lowQ, highQ] = input.complex ? rangeOf(input, 1) : [0, 0];
  const finite = [lowI, highI, lowQ, highQ].every((value) => Math.abs(value) <= LARGEST_VALUE);
  return { lowI, highI, lowQ, highQ, finite };
}

export function countBeyond({ samples }: KernelInput, low: number, high: number): [number, number] {
  let under = 0;
  let over = 0;
  for (let at = 0; at < samples.length; at++) {
    under += +(samples[at] <= low);
    over += +(samples[at] >= high);
  }
  return [under, over];
}

export function moments({ samples, complex }: KernelInput, sliceSamples: number): Float32Array {
  const width = complex ? 2 : 1;
  const result = new Float32Array(4 * Math.ceil(samples.length / width / sliceSamples));
  for (let slice = 0; slice < result.length / 4; slice++) {
    const first = (slice * sliceSamples * width) | 0;
    const end = Math.min(samples.length, first + sliceSamples * width) | 0;
    const count = (end - first) / width;
    for (let part = 0; part < width; part++) {
      // Counting from the first value keeps a large offset from swamping the variance.
      const origin = samples[first + part];
      let sum = 0;
      let squares = 0;
      for (let at = first + part; at < end; at += width) {
        const value = samples[at] - origin;
        sum += value;
        squares += value * value;
      }
      result[4 * slice + part] = origin + sum / count;
      result[4 * slice + 2 + part] = Math.max(0, squares / count - (sum / count) ** 2);
    }
  }
  return result;
}
