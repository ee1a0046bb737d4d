import { LARGEST_VALUE, type Extremes, type KernelInput } from '../engine.js';

/** The lowest and highest of I (part 0) or Q (part 1). A NaN makes both NaN. */
function rangeOf({ samples, complex }: KernelInput, part: number): [number, number] {
  const width = complex ? 2 : 1;
  let [low, high] = [Infinity, -Infinity];
  for (let at = part; at < samples.length; at += width) {
    const value = samples[at];
    if (value < low) low = value;
    if (value > high) high = value;
    if (Number.isNaN(value)) return [NaN, NaN];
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
  let [under, over] = [0, 0];
  for (let at = 0; at < samples.length; at++) {
    if (samples[at] <= low) under++;
    if (samples[at] >= high) over++;
  }
  return [under, over];
}

export function moments({ samples, complex }: KernelInput, sliceSamples: number): Float32Array {
  const width = complex ? 2 : 1;
  const result = new Float32Array(4 * Math.ceil(samples.length / width / sliceSamples));
  for (let slice = 0; slice < result.length / 4; slice++) {
    const first = slice * sliceSamples * width;
    const end = Math.min(samples.length, first + sliceSamples * width);
    const count = (end - first) / width;
    for (let part = 0; part < width; part++) {
      let sum = 0;
      for (let at = first + part; at < end; at += width) sum += samples[at];
      const mean = sum / count;
      let squares = 0;
      for (let at = first + part; at < end; at += width) squares += (samples[at] - mean) ** 2;
      result[4 * slice + part] = mean;
      result[4 * slice + 2 + part] = squares / count;
    }
  }
  return result;
}
