import type { SpectrumKernel } from '../engine.js';
import type { SpectrumPlan } from '../plans.js';
import { scoped, tensorBackend } from './backend.js';
import { ChannelBlocks } from './blocks.js';
import { spectraOf } from './fft.js';
import { framesOf, type Complex } from './frames.js';
import { piecesOf } from './pieces.js';
import { product } from './product.js';
import { WindowSums } from './window-sums.js';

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

/** The filters of a block as one matrix, [filter, bin]. */
function bandOf({ filters, width }: ChannelBlocks): Float32Array {
  const band = new Float32Array(filters.length * width);
  filters.forEach(({ firstBin, weights }, i) => band.set(weights, i * width + firstBin));
  return band;
}

/** RMS from the power spectra of overlapping frames, smoothed across frequency. */
export function spectrumKernel(plan: SpectrumPlan): SpectrumKernel {
  const { tf } = tensorBackend();
  const { frameLength, hop, grid } = plan;
  const window = plan.frameWindow.map((weight) => weight / frameLength);
  const blocks = new ChannelBlocks(plan);
  const band = bandOf(blocks);
  const sums = new WindowSums(plan.window, grid.count);

  /** As [filter, block, frame]. */
  function channelPowers(samples: Complex): Float32Array {
    const { re, im } = spectraOf(samples, frameLength);
    const powers = blocks.rowsOf(tf.add(tf.square(re), tf.square(im)));
    const smoothing = tf.tensor(band, [blocks.filters.length, blocks.width]);
    return product(smoothing, powers).dataSync<'float32'>();
  }

  return {
    run(input, batch) {
      for (const { first, count } of piecesOf(batch.frames, frameLength)) {
        const start = batch.first + first * hop;
        const samples = framesOf(input, count, frameLength, (frame) => start + frame * hop, window);
        fadeEdges(plan, samples, start, batch);
        const series = scoped(() => channelPowers(samples));
        for (let i = 0; i * count < series.length; i++) {
          const channel = blocks.channelAt(i);
          if (channel < grid.count) sums.add(channel, series, i * count, count);
        }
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
