import type { Tensor } from '@tensorflow/tfjs-core';
import type { ZoomKernel } from '../engine.js';
import { wrapBin, type ZoomPlan } from '../plans.js';
import { scoped, tensorBackend } from './backend.js';
import { spectraOf } from './fft.js';
import { framesOf, type Complex } from './frames.js';
import { piecesOf } from './pieces.js';

/** Decimates by overlap-save: only the bins around the centre are transformed back. */
export function zoomKernel({
  frameLength,
  length,
  margin,
  centerBin,
  weights,
}: ZoomPlan): ZoomKernel {
  const { tf } = tensorBackend();
  const kept = length - 2 * margin;
  const hopSamples = (kept * frameLength) / length;
  const picks = Int32Array.from(weights, (_, k) =>
    wrapBin(centerBin + (k < length / 2 ? k : k - length), frameLength),
  );
  // TensorFlow's inverse divides by the length, and the plan's does not.
  const gains = weights.map((weight) => weight * length);

  /** I and Q in turn, frame after frame. */
  function decimate(samples: Complex): Float32Array {
    const { re, im } = spectraOf(samples, frameLength);
    const filter = (bins: Tensor): Tensor =>
      tf.mul(tf.gather(bins, tf.tensor1d(picks, 'int32'), 1), gains);
    return tf.spectral.ifft(tf.complex(filter(re), filter(im))).dataSync<'complex64'>();
  }

  return {
    run(input, frames, output) {
      for (const { first, count } of piecesOf(frames, frameLength)) {
        const samples = framesOf(
          input,
          count,
          frameLength,
          (frame) => (first + frame) * hopSamples,
        );
        const values = scoped(() => decimate(samples));
        for (let frame = 0; frame < count; frame++) {
          const from = 2 * (frame * length + margin);
          output.set(values.subarray(from, from + 2 * kept), 2 * (first + frame) * kept);
        }
      }
    },
    close() {},
  };
}
