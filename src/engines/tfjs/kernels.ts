import type { Detector } from '../../model/detectors/table.js';
import type { ChannelKernel, PeakKernel, SpectrumKernel, ZoomKernel } from '../engine.js';
import { MeterBank, meterBanks } from '../meter-bank.js';
import {
  windowUnits,
  type ChannelPlan,
  type PeakPlan,
  type SpectrumPlan,
  type ZoomPlan,
} from '../plans.js';
import { envelopePower, highestCrest } from './envelope.js';
import { binAt, fft, frameOf, inverseFft, zeros } from './fft.js';
import { WindowSum } from './window-sum.js';

function takeFrom(detectors: readonly { highest: number }[], scale = 1): Float32Array {
  const powers = Float32Array.from(detectors, ({ highest }) => scale * highest);
  for (const detector of detectors) detector.highest = 0;
  return powers;
}

function stepsOf(
  sums: readonly WindowSum[],
  count: number,
  stride: number,
  scale = 1,
): Float32Array {
  return Float32Array.from(
    sums.flatMap(({ steps }, channel) => (channel % stride ? [] : steps.slice(-count))),
    (step) => scale * step,
  );
}

export function channelKernel(plan: ChannelPlan, detectors: ReadonlySet<Detector>): ChannelKernel {
  const { frameLength, hopSamples, length, margin, hop, spacing, grid, detection } = plan;
  const window = detection.kind === 'rms' ? detection.window : undefined;
  const newSums = (): WindowSum[] =>
    window ? Array.from({ length: grid.count }, () => new WindowSum(window)) : [];
  const peaks = Array.from({ length: grid.count }, () => ({ highest: 0 }));
  const banks = meterBanks(plan, detectors);
  let sums = newSums();
  return {
    run(input, batch) {
      for (let frame = 0; frame < batch.frames; frame++) {
        const spectrum = fft(frameOf(input, frame * hopSamples, frameLength));
        const left = batch.outputs - frame * hop;
        const count = Math.min(hop, left);
        peaks.forEach((peak, channel) => {
          const taps = { ...plan.taps, firstBin: plan.taps.firstBin + channel * spacing };
          const powers = envelopePower(spectrum, taps, length);
          for (const bank of banks.values()) bank.add(channel, powers, margin, count);
          for (let t = 0; t < count; t++) sums[channel]?.add(powers[margin + t]);
          if (batch.last && left <= hop) sums[channel]?.end();
          if (!batch.peak) return;
          peak.highest = Math.max(
            peak.highest,
            highestCrest(spectrum, taps, length, margin, margin + Math.min(hop + 2, left)),
          );
        });
      }
    },
    take: (detector) =>
      banks.get(detector)?.take() ??
      (window ? takeFrom(sums, 1 / windowUnits(window)) : takeFrom(peaks)),
    steps: (count, stride) => stepsOf(sums, count, stride, window && 1 / windowUnits(window)),
    coast: (meter) => (banks.get(meter) as MeterBank).coast(),
    reset() {
      for (const bank of banks.values()) bank.reset();
      takeFrom(peaks);
      sums = newSums();
    },
    close() {},
  };
}

export function spectrumKernel(plan: SpectrumPlan): SpectrumKernel {
  const { frameLength, hop, frameWindow, fade, spacing, taps, grid } = plan;
  const create = (): WindowSum => new WindowSum(plan.window);
  const faded = (fromEdge: number): number => (fromEdge < 0 ? 0 : (fade[fromEdge] ?? 1));
  let channels = Array.from({ length: grid.count }, create);
  return {
    run(input, { first, frames, begin, end }) {
      for (let start = first; start < first + frames * hop; start += hop) {
        const weight = (n: number): number =>
          (frameWindow[n] * faded(start + n - begin) * faded(end - 1 - start - n)) / frameLength;
        const { re, im } = fft(frameOf(input, start, frameLength, weight));
        const power = re.map((value, k) => value ** 2 + im[k] ** 2);
        channels.forEach((sum, channel) => {
          const firstBin = taps.firstBin + channel * spacing;
          sum.add(
            taps.weights.reduce(
              (total, share, tap) => total + share * binAt(power, firstBin + tap),
              0,
            ),
          );
        });
      }
      // Only a record's last batch ends inside a step.
      for (const sum of channels) sum.end();
    },
    take: () => takeFrom(channels),
    steps: (count, stride) => stepsOf(channels, count, stride),
    reset() {
      channels = channels.map(create);
    },
    close() {},
  };
}

export function peakKernel({ frameLength, hop, windows }: PeakPlan): PeakKernel {
  const held = windows.map(() => ({ highest: 0 }));
  return {
    run(input, { frames, valid }) {
      for (let frame = 0; frame < frames; frame++) {
        const start = Math.min(frame * hop, Math.max(0, valid - frameLength));
        const spectrum = fft(frameOf(input, start, frameLength));
        windows.forEach(({ length, margin, taps }, i) => {
          const end = Math.floor(Math.min(length, (valid * length) / frameLength)) - margin + 1;
          held[i].highest = Math.max(
            held[i].highest,
            highestCrest(spectrum, taps, length, margin, end),
          );
        });
      }
    },
    take: () => takeFrom(held),
    close() {},
  };
}

export function zoomKernel({
  frameLength,
  length,
  margin,
  centerBin,
  weights,
}: ZoomPlan): ZoomKernel {
  const kept = length - 2 * margin;
  return {
    run(input, frames, output) {
      for (let frame = 0; frame < frames; frame++) {
        const spectrum = fft(frameOf(input, (frame * kept * frameLength) / length, frameLength));
        const chosen = zeros(length);
        weights.forEach((weight, k) => {
          const bin = centerBin + (k < length / 2 ? k : k - length);
          chosen.re[k] = weight * binAt(spectrum.re, bin);
          chosen.im[k] = weight * binAt(spectrum.im, bin);
        });
        const { re, im } = inverseFft(chosen);
        for (let t = 0; t < kept; t++)
          output.set([re[margin + t], im[margin + t]], 2 * (frame * kept + t));
      }
    },
    close() {},
  };
}
