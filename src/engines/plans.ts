// What an engine is asked to run. src/dsp/plans makes these.
import type { CisprBand } from '../model/cispr.js';
import type { FrequencyRange } from '../model/range.js';

/** The frequencies that a run of samples stands for: a source's, or a decimator's output. */
export interface Band {
  readonly sampleRateHz: number;
  readonly centerHz: number;
  readonly complex: boolean;
}

/** Evenly spaced channels, and the range that they answer for. */
export interface Grid extends FrequencyRange {
  readonly startHz: number;
  readonly stepHz: number;
  readonly count: number;
}

/** A Gaussian sampled at whole bins. */
export interface Taps {
  /** May be negative, or past the last bin: spectra are periodic. */
  readonly firstBin: number;
  readonly weights: Float32Array;
}

/** The averaging window: `whole` steps of `unitsPerStep`, and `fraction` of the step before. */
export interface SlidingWindow {
  readonly unitsPerStep: number;
  readonly whole: number;
  readonly fraction: number;
}

export function windowUnits({ unitsPerStep, whole, fraction }: SlidingWindow): number {
  return unitsPerStep * (whole + fraction);
}

export type ChannelDetection =
  | { readonly kind: 'rms'; readonly window: SlidingWindow }
  | { readonly kind: 'cispr'; readonly band: CisprBand; readonly tickOutputs: number };

/** Overlap-save: an FFT of `frameLength` samples, then one of `length` bins for each channel. */
export interface Framing {
  readonly frameLength: number;
  readonly length: number;
  /** A frame gives `hop` outputs, after `margin` that reach across its start. */
  readonly margin: number;
  readonly hop: number;
  /** Bins between channels. */
  readonly spacing: number;
}

export interface ChannelPlan extends Framing {
  readonly rbwHz: number;
  readonly grid: Grid;
  readonly hopSamples: number;
  readonly outputSeconds: number;
  /** Of the first channel: 1.5 × `length` bins, which give its envelope in full-scale units. */
  readonly taps: Taps;
  readonly detection: ChannelDetection;
}

/** RMS from the power spectra of frames that overlap by half. Frame i starts at (i − 1) × hop. */
export interface SpectrumPlan {
  readonly rbwHz: number;
  readonly grid: Grid;
  readonly frameLength: number;
  readonly hop: number;
  /** Its squares, a hop apart, sum to 1: every sample weighs the same. */
  readonly frameWindow: Float32Array;
  /** Weighs the first and last samples as they weigh in a filter's outputs that lie inside the record. */
  readonly fade: Float32Array;
  /** In frames. */
  readonly window: SlidingWindow;
  readonly spacing: number;
  /** Of the first channel. Over the summed |X / frameLength|² of a window, they give mean power. */
  readonly taps: Taps;
}

/** Neighbouring windows of one width. */
export interface PeakRun {
  readonly rbwHz: number;
  readonly grid: Grid;
}

export interface PeakWindow {
  /** Outputs in a frame, of which `margin` at each end reach across it. */
  readonly length: number;
  readonly margin: number;
  /** 1.5 × `length` bins, which give the envelope in full-scale units. */
  readonly taps: Taps;
  /**
   * For every other window of a run: its highest power is at most this times the geometric mean
   * of its two neighbours'. For the rest, 0.
   */
  readonly slack: number;
}

/** A wide window on each side of the centre. Its `count` outputs stand `hop` apart from sample `first`. */
export interface Scout {
  readonly first: number;
  readonly hop: number;
  readonly count: number;
  /** Cosine and sine parts, from the centre outward. One pair alone stands for the samples themselves. */
  readonly taps: Float32Array;
}

/** An upper bound on the windows of one width, which an engine may use to skip frames. */
export interface Sieve {
  readonly scout: Scout;
  /** After `skip` of the scout's magnitudes, each of `steps` weighs `span` in `phases` ways, then moves on by `stride`. */
  readonly skip: number;
  readonly steps: number;
  readonly phases: number;
  readonly span: number;
  readonly stride: number;
  readonly weights: Float32Array;
  /** Between two such sums, the log rises over its chord by at most `bend` × u (1 − u). */
  readonly bend: number;
  /** A window's amplitude is at most its gain × that, and `leak` × the loudest sample. */
  readonly leak: number;
  readonly firstWindow: number;
  /** For the scout above the centre, then for its mirror; 0 for a window that it does not bound. */
  readonly gains: Float32Array;
}

/** Runs that share one forward FFT. `windows` has all their channels, in order. */
export interface PeakPlan {
  readonly frameLength: number;
  readonly hop: number;
  readonly runs: readonly PeakRun[];
  readonly windows: readonly PeakWindow[];
  readonly sieves: readonly Sieve[];
  /** No window's power exceeds the loudest sample's times this. */
  readonly mostGain: number;
}

/** Decimation by overlap-save: `length` bins of an FFT of `frameLength` are transformed back. */
export interface ZoomPlan {
  readonly output: Band;
  readonly frameLength: number;
  readonly length: number;
  /** Outputs dropped at each end of a frame. */
  readonly margin: number;
  /** A multiple of 16, and a hop is 15/16 of a frame: so each frame starts at the same phase. */
  readonly centerBin: number;
  /** From the centre upward, then the bins below it, as an FFT orders them. */
  readonly weights: Float32Array;
}

/** Spectra are periodic. */
export function wrapBin(bin: number, length: number): number {
  return bin >= 0 && bin < length ? bin : ((bin % length) + length) % length;
}
