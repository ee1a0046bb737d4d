import type { Tensor } from '@tensorflow/tfjs-core';
import { wrapBin, type Taps } from '../plans.js';
import { scoped, tensorBackend } from './backend.js';
import type { InverseDft } from './inverse-dft.js';

/** One filter in one column of the bins. */
export interface Choice {
  readonly filter: number;
  readonly column: number;
}

/** The envelopes of a few frames behind a few filters, for sampling them more finely than the rest. */
export class ChosenEnvelopes {
  private scratch = new Float32Array(0);

  constructor(
    private readonly filters: readonly Taps[],
    readonly dft: InverseDft,
  ) {}

  /** `count` of the transform's points from `first`, as [time, choice]. */
  powers(binRows: Tensor, chosen: readonly Choice[], first: number, count: number): Float32Array {
    const { tf } = tensorBackend();
    return scoped(() => {
      const all = this.dft.powerOf(this.binsOf(binRows, chosen));
      return tf.slice(all, first, count).dataSync<'float32'>();
    });
  }

  /** The filtered bins, as [row, choice]. */
  private binsOf(binRows: Tensor, chosen: readonly Choice[]): Tensor {
    const values = binRows.dataSync<'float32'>();
    const [partRows, columns] = [binRows.shape[0] / 2, binRows.shape[1] ?? 1];
    const { rows } = this.dft;
    const size = rows.length * chosen.length;
    if (this.scratch.length < size) this.scratch = new Float32Array(size);
    const bins = this.scratch.subarray(0, size);
    const picks = Int32Array.from(chosen.map(({ column }) => column));
    // Choices of one filter follow one another, and share its rows.
    for (let begin = 0, end = 0; begin < picks.length; begin = end) {
      const { filter } = chosen[begin];
      const { firstBin, weights } = this.filters[filter];
      while (end < picks.length && chosen[end].filter === filter) end++;
      for (let row = 0; row < rows.length; row++) {
        const { tap, part } = rows[row];
        const gain = tap < weights.length ? weights[tap] : 0;
        const from = ((part * partRows + wrapBin(firstBin + tap, partRows)) * columns) | 0;
        const to = row * picks.length;
        for (let i = begin; i < end; i++) bins[to + i] = gain * values[from + picks[i]];
      }
    }
    return tensorBackend().tf.tensor(bins, [rows.length, chosen.length]);
  }
}
