import type { Tensor } from '@tensorflow/tfjs-core';
import { memo } from '../../memo.js';
import { tensorBackend } from './backend.js';
import { product } from './product.js';

/** The largest divisor of `points` up to √taps, which about evens the work of the two products. */
function radixFor(taps: number, points: number): number {
  let radix = Math.floor(Math.sqrt(taps));
  while (points % radix) radix--;
  return radix;
}

/**
 * y[t] = Σ z[k] W^(kt) with W = exp(2πi / points), for many columns z of `taps` bins at once. It is
 * several times faster than TensorFlow's FFT at these lengths, and needs no padding or folding.
 *
 * With k = r + radix·j and t = a + span·b, where radix·span = points, it is two matrix products:
 *
 *     u[r, a] = Σⱼ W^(k·a) z[k]        y[t] = Σᵣ W^(span·r·b) u[r, a]
 *
 * Both are real: a factor c + is acts on (re, im) as the block [c −s; s c].
 */
export class InverseDft {
  /** What each row of the input holds: [r, part, j], where part 0 is real and 1 imaginary. */
  readonly rows: { readonly tap: number; readonly part: number }[] = [];
  private readonly radix: number;
  private readonly span: number;
  private readonly depth: number;
  private readonly inner: Float32Array;
  private readonly outer: Float32Array;

  private readonly weighted = memo((weights: Float32Array): Float32Array => {
    const width = 2 * this.depth;
    return this.inner.map((value, at) => {
      const r = Math.floor(at / (2 * this.span * width));
      return value * (weights[this.rows[r * width + (at % width)].tap] ?? 0);
    });
  });

  /** Point t is taken at t + `shift`. */
  constructor(
    taps: number,
    readonly points: number,
    shift = 0,
  ) {
    const radix = (this.radix = radixFor(taps, points));
    const span = (this.span = points / radix);
    const depth = (this.depth = Math.ceil(taps / radix));
    const entry = (power: number, partOut: number, partIn: number): number =>
      Math.cos(2 * Math.PI * ((power % points) / points + (partIn - partOut) / 4));

    for (let r = 0; r < radix; r++)
      for (const part of [0, 1])
        for (let j = 0; j < depth; j++) this.rows.push({ tap: r + radix * j, part });

    // [r] × [part, a] × [part, j]
    this.inner = new Float32Array(radix * 2 * span * 2 * depth);
    for (let r = 0, at = 0; r < radix; r++) {
      const own = this.rows.slice(r * 2 * depth, (r + 1) * 2 * depth);
      for (const partOut of [0, 1])
        for (let a = 0; a < span; a++)
          for (const { tap, part } of own)
            this.inner[at++] = entry(tap * (a + shift), partOut, part);
    }

    // [part, b] × [r, part]
    this.outer = new Float32Array(2 * radix * 2 * radix);
    let at = 0;
    for (const partOut of [0, 1])
      for (let b = 0; b < radix; b++)
        for (let r = 0; r < radix; r++)
          for (const part of [0, 1]) this.outer[at++] = entry(span * r * b, partOut, part);
  }

  /** From [row, …columns] to |y|², as [t, …columns]. Any `weights` multiply the taps first. */
  powerOf(bins: Tensor, weights?: Float32Array): Tensor {
    const { tf } = tensorBackend();
    const { radix, span, depth, points } = this;
    const inner = tf.tensor(weights ? this.weighted(weights) : this.inner, [
      radix,
      2 * span,
      2 * depth,
    ]);
    const outer = tf.tensor(this.outer, [2 * radix, 2 * radix]);
    const u = product(inner, tf.reshape(bins, [radix, 2 * depth, -1]));
    const y = product(outer, tf.reshape(u, [2 * radix, -1]));
    const squares = tf.reshape(tf.square(y), [2 * points, ...bins.shape.slice(1)]);
    return tf.add(tf.slice(squares, 0, points), tf.slice(squares, points, points));
  }
}
