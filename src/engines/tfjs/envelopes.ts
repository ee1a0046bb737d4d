import type { Tensor } from '@tensorflow/tfjs-core';
import { wrapBin, type Taps } from '../plans.js';
import { tensorBackend } from './backend.js';
import type { ChannelBlocks } from './blocks.js';
import { spectraOf } from './fft.js';
import type { Complex } from './frames.js';
import type { InverseDft } from './inverse-dft.js';
import { pickRows } from './pick-rows.js';

/**
 * The frames' spectra as [bin, column]: the real parts, then the imaginary ones. A filter then picks
 * whole rows, which is far quicker than picking values. A column is a frame, or one of a block.
 */
export function binRowsOf(frames: Complex, length: number, blocks?: ChannelBlocks): Tensor {
  const { tf } = tensorBackend();
  const { re, im } = spectraOf(frames, length);
  return tf.concat([re, im].map((part) => blocks?.rowsOf(part) ?? tf.transpose(part)));
}

/** The power behind each filter at even times across each frame, as [time, filter, column]. */
export function envelopePowers(binRows: Tensor, filters: readonly Taps[], dft: InverseDft): Tensor {
  const { tf } = tensorBackend();
  const bins = binRows.shape[0] / 2;
  const shape = [dft.rows.length, filters.length];
  const picks = new Int32Array(shape[0] * shape[1]);
  const gains = new Float32Array(picks.length);
  let at = 0;
  for (const { tap, part } of dft.rows) {
    for (const { firstBin, weights } of filters) {
      picks[at] = part * bins + wrapBin(firstBin + tap, bins);
      gains[at++] = tap < weights.length ? weights[tap] : 0;
    }
  }
  const picked = pickRows(binRows, picks, shape);
  // Filters of one shape leave their weights to the transform, which saves a pass over the bins.
  return filters.every(({ weights }) => weights === filters[0].weights)
    ? dft.powerOf(picked, filters[0].weights)
    : dft.powerOf(tf.mul(picked, tf.tensor(gains, [...shape, 1])));
}
