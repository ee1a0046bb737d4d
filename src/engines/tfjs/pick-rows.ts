import type { Tensor } from '@tensorflow/tfjs-core';
import { tensorBackend } from './backend.js';

/** The rows at `picks`, laid out in `shape`. `gather` would first check each index in JavaScript. */
export function pickRows(rows: Tensor, picks: Int32Array, shape = [picks.length]): Tensor {
  const { tf } = tensorBackend();
  return tf.gatherND(rows, tf.tensor(picks, [...shape, 1], 'int32'));
}
