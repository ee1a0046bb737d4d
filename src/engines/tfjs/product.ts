import type { Tensor } from '@tensorflow/tfjs-core';
import { tensorBackend } from './backend.js';

/**
 * With AVX-512, TensorFlow 2.15 corrupts the heap if a signal such as Ctrl-C arrives during a
 * matrix product whose sums have more than 84 terms. That of a single row is not affected.
 */
const MOST_TERMS = 80;

/** The matrix product over the last two axes, with long sums taken in parts. */
export function product(a: Tensor, b: Tensor): Tensor {
  const { tf } = tensorBackend();
  const [rows, terms] = a.shape.slice(-2);
  if (terms <= MOST_TERMS || rows === 1) return tf.matMul(a, b);
  const sizes = Array.from({ length: Math.ceil(terms / MOST_TERMS) }, (_, part) =>
    Math.min(MOST_TERMS, terms - part * MOST_TERMS),
  );
  const right = tf.split(b, sizes, b.rank - 2);
  return tf.addN(tf.split(a, sizes, a.rank - 1).map((left, part) => tf.matMul(left, right[part])));
}
