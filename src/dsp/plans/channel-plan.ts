import {
  cheapest,
  envelopeCost,
  LANE_LENGTHS,
  MAX_FRAME,
  WIDE_LENGTHS,
} from '../../engines/fft-lengths.js';
import type { Band, ChannelPlan, Framing } from '../../engines/plans.js';
import { LimitlineError } from '../../errors.js';
import type { CisprBand } from '../../model/cispr.js';
import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import type { FrequencyRange } from '../../model/range.js';
import { formatHz, formatRate } from '../../units.js';
import { amplitudeGain, binOf } from '../band.js';
import { gaussianTaps, sigmaHzOf3dB, sigmaHzOf6dB, sigmaSecondsOf } from '../gaussian.js';
import { gridOver, spacingBins } from '../grid.js';
import { slidingWindow } from './window.js';

/** The filter's length on each side of its centre, in σ. What lies beyond is 90 dB down. */
export const FILTER_REACH_SIGMAS = 4;

/** One envelope sample for each σ is enough for the meters; the slack lets more lengths fit. */
const LONGEST_OUTPUT_SIGMAS = 1.06;

/** In float32, a discharge applied at every sample would be mostly rounding. */
const METER_TICK_SECONDS = 0.5e-3;

/** What to measure, and where channels may stand. */
export interface Target {
  readonly rbwHz: number;
  readonly range: FrequencyRange;
  readonly reach: FrequencyRange;
}

function gcd(a: number, b: number): number {
  return b ? gcd(b, a % b) : a;
}

function framings(
  band: Band,
  target: Target,
  sigmaSamples: number,
  outputSamples: number,
): Framing[] {
  const shortest = Math.max(64, (1.25 * WIDE_LENGTHS[0]) / outputSamples);
  return LANE_LENGTHS.filter((length) => length >= 64 && length <= 1.5 * shortest).flatMap(
    (length) =>
      WIDE_LENGTHS.filter((frameLength) => frameLength <= length * outputSamples * (1 + 1e-9))
        .slice(-3)
        .map((frameLength) => {
          const margin = Math.ceil((FILTER_REACH_SIGMAS * sigmaSamples * length) / frameLength);
          // The hop must be whole samples, and leave two outputs to overlap the next frame.
          const unit = length / gcd(length, frameLength);
          const hop = Math.floor((length - 2 * margin - 1) / unit) * unit;
          const spacing = spacingBins(target.rbwHz, target.reach, band.sampleRateHz / frameLength);
          return { frameLength, length, margin, hop, spacing };
        }),
  );
}

function plan(
  band: Band,
  target: Target,
  sigmaHz: number,
  longestOutputSeconds: number,
): Omit<ChannelPlan, 'detection'> {
  const { sampleRateHz } = band;
  const { rbwHz, range, reach } = target;
  const outputSeconds = Math.min(
    longestOutputSeconds,
    LONGEST_OUTPUT_SIGMAS * sigmaSecondsOf(sigmaHz),
  );
  const share = (range.toHz - range.fromHz) / sampleRateHz;
  const options = framings(
    band,
    target,
    sigmaSecondsOf(sigmaHz) * sampleRateHz,
    outputSeconds * sampleRateHz,
  );
  const framing = cheapest(options, ({ frameLength, length, hop, spacing }) => {
    const work =
      2 * Math.log2(frameLength) + (share / spacing) * length * (envelopeCost(length) + 4);
    return hop > 0 && sampleRateHz / frameLength <= rbwHz / 8 ? (work * length) / hop : Infinity;
  });
  if (!framing || 64 * outputSeconds * sampleRateHz > 2 * MAX_FRAME) {
    throw new LimitlineError(
      `A ${formatHz(rbwHz)} filter over so wide a range is too long at ${formatRate(sampleRateHz)}. Narrow the range with --from and --to.`,
    );
  }
  const { frameLength, length, hop, spacing } = framing;
  const binHz = sampleRateHz / frameLength;
  const grid = gridOver(range, reach, spacing * binHz);
  const centerBin = binOf(band, grid.startHz, frameLength);
  return {
    ...framing,
    rbwHz,
    grid,
    hopSamples: (hop * frameLength) / length,
    outputSeconds: frameLength / length / sampleRateHz,
    taps: gaussianTaps(centerBin, sigmaHz / binHz, 1.5 * length, amplitudeGain(band) / frameLength),
  };
}

/** How many outputs have their filter inside so many samples. It may be negative. */
export function outputsIn({ frameLength, length, margin }: Framing, samples: number): number {
  return Math.floor((samples * length) / frameLength) - 2 * margin + 1;
}

export function planRmsChannels(band: Band, target: Target): ChannelPlan {
  const base = plan(band, target, sigmaHzOf3dB(target.rbwHz), AVERAGE_SECONDS / 4);
  return {
    ...base,
    detection: { kind: 'rms', window: slidingWindow(AVERAGE_SECONDS / base.outputSeconds) },
  };
}

export function planCisprChannels(band: Band, target: Target, cispr: CisprBand): ChannelPlan {
  const base = plan(band, target, sigmaHzOf6dB(target.rbwHz), Infinity);
  const tickOutputs = Math.max(1, Math.round(METER_TICK_SECONDS / base.outputSeconds));
  return { ...base, detection: { kind: 'cispr', band: cispr, tickOutputs } };
}
