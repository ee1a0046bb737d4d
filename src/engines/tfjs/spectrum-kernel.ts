import type { Tensor } from '@tensorflow/tfjs-core';
import type { SpectrumKernel } from '../engine.js';
import type { SpectrumPlan } from '../plans.js';
import { scoped, tensorBackend } from './backend.js';
import { spectraOf, wrapBin } from './fft.js';
import { framesOf, type Complex } from './frames.js';
import { piecesOf } from './pieces.js';
import { product } from './product.js';
import { WindowSums } from './window-sums.js';

/** Smoothing is one small band matrix, which serves so many channels at a time. */
const BLOCK_CHANNELS = 32;

/** Applies the record's fades to frames whose first starts at `start`. */
function fadeEdges(
  { frameLength, hop, fade }: SpectrumPlan,
  { re, im }: Complex,
  start: number,
  { begin, end }: { begin: number; end: number },
): void {
  const faded = (fromEdge: number): number => (fromEdge < 0 ? 0 : (fade[fromEdge] ?? 1));
  for (let first = 0; first < re.length; first += frameLength, start += hop) {
    if (start >= begin + fade.length && start + frameLength <= end - fade.length) continue;
    for (let n = 0; n < frameLength; n++) {
      const weight = faded(start + n - begin) * faded(end - 1 - start - n);
      re[first + n] *= weight;
      im[first + n] *= weight;
    }
  }
}

/** From powers as [bin, frame] to those behind the filters, as [channel, frame], and some to spare. */
function smoother({ frameLength, spacing, taps, grid }: SpectrumPlan): (powers: Tensor) => Tensor {
  const { tf } = tensorBackend();
  const channels = Math.min(BLOCK_CHANNELS, grid.count);
  const blocks = Math.ceil(grid.count / channels);
  const width = (channels - 1) * spacing + taps.weights.length;
  const band = new Float32Array(channels * width);
  for (let i = 0; i < channels; i++) band.set(taps.weights, i * width + i * spacing);
  const picks = Int32Array.from({ length: blocks * width }, (_, at) => {
    const firstBin = taps.firstBin + Math.floor(at / width) * channels * spacing;
    return wrapBin(firstBin + (at % width), frameLength);
  });
  return (powers) =>
    product(
      tf.tensor(band, [1, channels, width]),
      tf.gather(powers, tf.tensor(picks, [blocks, width], 'int32')),
    );
}

/** RMS from the power spectra of overlapping frames, smoothed across frequency. */
export function spectrumKernel(plan: SpectrumPlan): SpectrumKernel {
  const { tf } = tensorBackend();
  const { frameLength, hop, grid } = plan;
  const window = plan.frameWindow.map((weight) => weight / frameLength);
  const smooth = smoother(plan);
  const sums = new WindowSums(plan.window, grid.count);

  function channelPowers(samples: Complex): Float32Array {
    const { re, im } = spectraOf(samples, frameLength);
    return smooth(tf.transpose(tf.add(tf.square(re), tf.square(im)))).dataSync<'float32'>();
  }

  return {
    run(input, batch) {
      for (const { first, count } of piecesOf(batch.frames, frameLength)) {
        const start = batch.first + first * hop;
        const samples = framesOf(input, count, frameLength, (frame) => start + frame * hop, window);
        fadeEdges(plan, samples, start, batch);
        const series = scoped(() => channelPowers(samples));
        for (let i = 0; i < grid.count; i++) sums.add(i, series, i * count, count);
      }
      // Only a record's last batch ends inside a step.
      sums.endStep();
    },
    take: () => sums.take(),
    steps: (count, stride) => sums.steps(count, stride),
    reset: () => sums.reset(),
    close() {},
  };
}
