import { WIDE_LENGTHS } from '../../engines/fft-lengths.js';
import {
  windowUnits,
  type Band,
  type SlidingWindow,
  type SpectrumPlan,
} from '../../engines/plans.js';
import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import { amplitudeGain, binOf } from '../band.js';
import { gaussianTaps, normalCdf, sigmaHzOf3dB, sigmaSecondsOf } from '../gaussian.js';
import { gridOver, spacingBins } from '../grid.js';
import type { Target } from './channel-plan.js';

const BINS_PER_RBW = 8;

/** Frames blur time by their length, which must stay small against the millisecond. */
const LONGEST_FRAME_SECONDS = 33e-6;

/** Where the filter's skirt is cut: 66 dB down. */
const SMOOTHING_REACH_SIGMAS = 5.5;

/** A record fades in over twice this many σ of the filter's impulse response. */
const FADE_SIGMAS = 3.5;

function frameLengthFor(sampleRateHz: number, rbwHz: number): number | undefined {
  const shortest = (BINS_PER_RBW * sampleRateHz) / rbwHz;
  return WIDE_LENGTHS.find(
    (length) => length >= shortest && length <= LONGEST_FRAME_SECONDS * sampleRateHz,
  );
}

/** Otherwise the channelizer must do it. */
export function suitsSpectrum({ sampleRateHz }: Band, rbwHz: number): boolean {
  return frameLengthFor(sampleRateHz, rbwHz) !== undefined;
}

/** The longest hop in a frame such that whole steps of whole hops make the millisecond, or 0.2% less. */
function timing(
  windowSamples: number,
  frameLength: number,
): { hop: number; window: SlidingWindow } {
  for (let hop = frameLength / 2; ; hop--) {
    for (let whole = 32; whole < 96; whole++) {
      const unitsPerStep = Math.floor(windowSamples / (whole * hop) + 1e-9);
      if (unitsPerStep * whole * hop > 0.998 * windowSamples) {
        return { hop, window: { unitsPerStep, whole, fraction: 0 } };
      }
    }
  }
}

/** The Vorbis window, whose far skirt falls faster than the sine window's. */
function powerComplementary(hop: number, frameLength: number): Float32Array {
  const window = new Float32Array(frameLength);
  for (let n = 0; n < hop; n++) {
    const angle = (Math.PI / 2) * Math.sin((Math.PI * (n + 0.5)) / (2 * hop)) ** 2;
    window[n] = window[2 * hop - 1 - n] = Math.sin(angle);
  }
  return window;
}

/** The variance of a window's power spectrum in bins², from its slope by Parseval. */
function spectralVariance(window: Float32Array): number {
  let [slope, energy] = [0, 0];
  for (let n = 0; n < window.length; n++) {
    slope += (window[n] - (n ? window[n - 1] : 0)) ** 2;
    energy += window[n] ** 2;
  }
  return (slope / energy) * (window.length / (2 * Math.PI)) ** 2;
}

/** The same channels, averaged over another window. */
export function withWindow(plan: SpectrumPlan, window: SlidingWindow): SpectrumPlan {
  const scale = windowUnits(plan.window) / windowUnits(window);
  const weights = plan.taps.weights.map((weight) => scale * weight);
  return { ...plan, window, taps: { ...plan.taps, weights } };
}

/** How many frames hold some of a record. */
export function framesIn({ hop }: SpectrumPlan, samples: number): number {
  return Math.ceil(samples / hop) + 1;
}

export function planSpectrum(band: Band, { rbwHz, range, reach }: Target): SpectrumPlan {
  const { sampleRateHz } = band;
  const frameLength = frameLengthFor(sampleRateHz, rbwHz) ?? NaN;
  const binHz = sampleRateHz / frameLength;
  const { hop, window } = timing(AVERAGE_SECONDS * sampleRateHz, frameLength);
  const frameWindow = powerComplementary(hop, frameLength);
  const spacing = spacingBins(rbwHz, reach, binHz);
  const grid = gridOver(range, reach, spacing * binHz);

  // Variances add, so the smoothing supplies what the frame's window leaves of the filter's.
  const powerSigmaBins = sigmaHzOf3dB(rbwHz) / Math.SQRT2 / binHz;
  const sigmaBins = Math.sqrt(powerSigmaBins ** 2 - spectralVariance(frameWindow));
  const count = 16 * Math.ceil((2 * SMOOTHING_REACH_SIGMAS * sigmaBins) / 16);
  const perSample = frameLength / (hop * window.unitsPerStep * window.whole);
  const height = (powerSigmaBins / sigmaBins) * amplitudeGain(band) ** 2 * perSample;
  const taps = gaussianTaps(binOf(band, grid.startHz, frameLength), sigmaBins, count, height);

  const sigmaSamples = sigmaSecondsOf(sigmaHzOf3dB(rbwHz)) * sampleRateHz;
  const fade = Float32Array.from({ length: Math.ceil(2 * FADE_SIGMAS * sigmaSamples) }, (_, n) =>
    Math.sqrt(normalCdf(Math.SQRT2 * ((n + 0.5) / sigmaSamples - FADE_SIGMAS))),
  );
  return { rbwHz, grid, frameLength, hop, frameWindow, fade, window, spacing, taps };
}
