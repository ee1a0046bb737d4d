import { once } from '../../memo.js';
import { scalingOf } from '../../model/block.js';
import type { KernelInput } from '../engine.js';
import { PIECE_VALUES } from './pieces.js';

export interface Complex<T = Float32Array> {
  readonly re: T;
  readonly im: T;
}

export function zeros(length: number): Complex {
  return { re: new Float32Array(length), im: new Float32Array(length) };
}

/** Fresh memory for every piece would cost more than filling it. */
const scratch = once(() => zeros(PIECE_VALUES));

function borrowZeros(length: number): Complex {
  if (length > PIECE_VALUES) return zeros(length);
  const { re, im } = scratch();
  return { re: re.subarray(0, length).fill(0), im: im.subarray(0, length).fill(0) };
}

/**
 * `count` frames of `length` samples, end to end, in full-scale units; 0 outside the input.
 * The next call may write over the arrays.
 */
export function framesOf(
  { samples, complex }: KernelInput,
  count: number,
  length: number,
  startOf: (frame: number) => number,
  window?: Float32Array,
): Complex {
  const { zero, scale } = scalingOf(samples);
  const width = complex ? 2 : 1;
  const { re, im } = borrowZeros(count * length);
  const gains = window?.map((weight) => scale * weight) ?? new Float32Array(length).fill(scale);
  for (let frame = 0; frame < count; frame++) {
    // Plans hold their counts as doubles, and the loops are quicker on integers.
    const start = startOf(frame) | 0;
    const first = (frame * length) | 0;
    const begin = Math.max(0, -start) | 0;
    const end = Math.min(length, samples.length / width - start) | 0;
    if (complex) {
      for (let n = begin, at = 2 * (start + n); n < end; n++, at += 2) {
        const gain = gains[n];
        re[first + n] = (samples[at] - zero) * gain;
        im[first + n] = (samples[at + 1] - zero) * gain;
      }
    } else {
      for (let n = begin; n < end; n++) re[first + n] = (samples[start + n] - zero) * gains[n];
    }
  }
  return { re, im };
}
