import type { Band, ZoomPlan } from '../../engines/plans.js';
import type { FrequencyRange } from '../../model/range.js';
import { amplitudeGain, binOf } from '../band.js';
import { normalCdf } from '../gaussian.js';

const LENGTH = 2048;
const MARGIN = 64;

/** The response is flat over 0.75 of the output's band; tuning in steps of 16 bins takes the rest. */
const FLAT_SHARE = 0.74;

const FACTORS = [64, 48, 40, 32, 24, 20, 16, 12, 10, 8, 6, 5, 4, 3, 2];

/** Edges of σ = 1/72 of the band ring for 5.5 σ in the margin, so the seams are 140 dB down. */
const SHAPE = Float32Array.from({ length: LENGTH }, (_, bin) => {
  const offset = Math.min(bin, LENGTH - bin) / LENGTH;
  return normalCdf((7 / 16 - offset) * 72);
});

/** One stage of decimation that keeps `range` flat and at least `lowestRateHz`, if any gains. */
export function planZoom(
  band: Band,
  range: FrequencyRange,
  lowestRateHz: number,
): ZoomPlan | undefined {
  const neededHz = Math.max(lowestRateHz, (range.toHz - range.fromHz) / FLAT_SHARE);
  const factor = FACTORS.find((option) => band.sampleRateHz / option >= neededHz);
  if (!factor) return undefined;
  const frameLength = factor * LENGTH;
  const centerBin = 16 * Math.round(binOf(band, (range.fromHz + range.toHz) / 2, frameLength) / 16);
  const centerHz = band.centerHz + (centerBin * band.sampleRateHz) / frameLength;
  return {
    output: { sampleRateHz: band.sampleRateHz / factor, centerHz, complex: true },
    frameLength,
    length: LENGTH,
    margin: MARGIN,
    centerBin,
    weights: SHAPE.map((weight) => (weight * amplitudeGain(band)) / frameLength),
  };
}
