import type { Tensor } from '@tensorflow/tfjs-core';
import { scoped, tensorBackend } from './backend.js';
import { zeros, type Complex } from './frames.js';

function transformRows({ re, im }: Complex<Tensor>): Complex<Tensor> {
  const { tf } = tensorBackend();
  const bins = tf.spectral.fft(tf.complex(re, im));
  return { re: tf.real(bins), im: tf.imag(bins) };
}

function tensorsOf({ re, im }: Complex, length: number): Complex<Tensor> {
  const { tf } = tensorBackend();
  const shape = [re.length / length, length];
  return { re: tf.tensor(re, shape), im: tf.tensor(im, shape) };
}

function valuesOf({ re, im }: Complex<Tensor>): Complex {
  return { re: re.dataSync<'float32'>(), im: im.dataSync<'float32'>() };
}

/**
 * The JavaScript backend takes N² steps unless N is a power of two, so it transforms the
 * interleaved parts of such a length, and X[k] = Σ W^(part·k) X_part[k] joins them.
 */
function transformInParts(frames: Complex, length: number): Complex {
  const { tf } = tensorBackend();
  const partLength = length & -length;
  const split = (values: Float32Array): Tensor =>
    tf.transpose(
      tf.tensor(values, [values.length / length, partLength, length / partLength]),
      [0, 2, 1],
    );
  const { re, im } = valuesOf(transformRows({ re: split(frames.re), im: split(frames.im) }));
  const joined = zeros(re.length);
  for (let k = 0; k < length; k++) {
    const angle = (-2 * Math.PI * k) / length;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let first = 0; first < re.length; first += length) {
      let [sumRe, sumIm] = [0, 0];
      for (let at = first + length - partLength + (k % partLength); at >= first; at -= partLength) {
        [sumRe, sumIm] = [sumRe * cos - sumIm * sin + re[at], sumRe * sin + sumIm * cos + im[at]];
      }
      joined.re[first + k] = sumRe;
      joined.im[first + k] = sumIm;
    }
  }
  return joined;
}

/** The DFT of each frame, as [frame, bin]. Call it inside `scoped`. */
export function spectraOf(frames: Complex, length: number): Complex<Tensor> {
  return tensorBackend().name === 'tfjs-node'
    ? transformRows(tensorsOf(frames, length))
    : tensorsOf(transformInParts(frames, length), length);
}

/** The same from arrays to arrays. */
export function fft(frames: Complex, length = frames.re.length): Complex {
  return scoped(() => valuesOf(spectraOf(frames, length)));
}
