import type { Tensor } from '@tensorflow/tfjs-core';
import { wrapBin, type Taps } from '../plans.js';
import { tensorBackend } from './backend.js';
import { pickRows } from './pick-rows.js';

const MOST_CHANNELS = 32;

/**
 * Evenly spaced channels, in equal blocks. Each block has the same filters over bins of its own, so
 * blocks stand side by side as frames do, and rows stay long where a batch has few frames.
 * The last block may end in channels to spare.
 */
export class ChannelBlocks {
  readonly count: number;
  /** Of a block, counted from its first bin. */
  readonly filters: readonly Taps[];
  /** Bins in a block. */
  readonly width: number;
  /** The bin of the frame at each [bin of a block, block]. */
  private readonly picks: Int32Array;

  constructor(plan: { frameLength: number; spacing: number; taps: Taps; grid: { count: number } }) {
    const { frameLength, spacing, taps, grid } = plan;
    const count = (this.count = Math.ceil(grid.count / MOST_CHANNELS));
    const channels = Math.ceil(grid.count / count);
    this.filters = Array.from({ length: channels }, (_, i) => ({
      firstBin: i * spacing,
      weights: taps.weights,
    }));
    this.width = (channels - 1) * spacing + taps.weights.length;
    this.picks = Int32Array.from({ length: this.width * count }, (_, at) =>
      wrapBin(
        taps.firstBin + (at % count) * channels * spacing + Math.floor(at / count),
        frameLength,
      ),
    );
  }

  /** From [frame, bin] to [bin of a block, block and frame]. */
  rowsOf(spectra: Tensor): Tensor {
    const { tf } = tensorBackend();
    const picked = pickRows(tf.transpose(spectra), this.picks);
    return tf.reshape(picked, [this.width, -1]);
  }

  /** The channel of the `index`-th series among [filter, block]. */
  channelAt(index: number): number {
    return (index % this.count) * this.filters.length + Math.floor(index / this.count);
  }
}
