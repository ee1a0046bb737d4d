import type { Samples } from '../model/block.js';
import type { Detector } from '../model/detectors/table.js';
import type { Intake } from './intake.js';
import type { ChannelPlan, PeakPlan, SpectrumPlan, ZoomPlan } from './plans.js';

export const ENGINE_NAMES = ['native', 'wasm', 'tfjs'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

export interface EngineOptions {
  /** Default: the fastest that is present. */
  readonly engine?: EngineName;
  /** Default: one for each core. Results do not depend on it. */
  readonly threads?: number;
}

export interface SampleType<T extends Samples = Samples> {
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Samples in memory that the engine allocated. */
export interface KernelInput {
  readonly samples: Samples;
  readonly complex: boolean;
}

/** In the samples' own numbers. For real samples the Q fields are 0. */
export interface Extremes {
  readonly lowI: number;
  readonly highI: number;
  readonly lowQ: number;
  readonly highQ: number;
  /** If not, the other fields mean nothing. */
  readonly finite: boolean;
}

/** A value larger than this would overflow a power, so it counts as not finite. */
export const LARGEST_VALUE = 1e9;

export interface Kernel {
  close(): void;
}

export interface RmsKernel extends Kernel {
  /**
   * For every `stride`-th channel in turn, what each of the last `count` steps adds to the window's
   * mean power. `count` is at most the window's `whole`.
   */
  steps(count: number, stride: number): Float32Array;
}

/**
 * `take` gives each channel's highest power since the last `take`, with full scale as 1.
 * With `goesOn`, an engine may give the highest since an earlier one instead: a peak detector works
 * less the higher its level is. `reset` readies the kernel for another record.
 */
export interface ChannelKernel extends RmsKernel {
  /**
   * `outputs` is how many of the frames' outputs lie inside the record; `last` ends it.
   * The peak detector is costly and runs only while asked for. A `rough` one may read low.
   */
  run(
    input: KernelInput,
    batch: { frames: number; outputs: number; peak: boolean; rough: boolean; last: boolean },
  ): void;
  take(detector: Detector, goesOn?: boolean): Float32Array;
  /** The highest power that a meter would yet reach with no more input. It moves nothing. */
  coast(meter: Detector): Float32Array;
  reset(): void;
}

export interface SpectrumKernel extends RmsKernel {
  /** Frame 0 starts at `first`, and the record spans [begin, end), all counted in `input`. */
  run(
    input: KernelInput,
    batch: { first: number; frames: number; begin: number; end: number },
  ): void;
  take(): Float32Array;
  reset(): void;
}

export interface PeakKernel extends Kernel {
  /** Only the first `valid` samples are the record's. Frames past them slide back inside. */
  run(input: KernelInput, batch: { frames: number; valid: number }): void;
  take(goesOn?: boolean): Float32Array;
}

export interface ZoomKernel extends Kernel {
  /** Writes I and Q in full-scale units into `output`, which the engine allocated. */
  run(input: KernelInput, frames: number, output: Float32Array): void;
}

/** The arithmetic behind the detectors. Plans decide every size and table; an engine runs them. */
export interface Engine {
  /** The instruction set or backend, for people. */
  readonly runsOn: string;
  allocate<T extends Samples>(type: SampleType<T>, length: number): T;
  /** A kernel may read its input after `run` returns, so never write over that: release it. */
  release(samples: Samples): void;
  /** Only of an engine that has memory of its own. */
  readonly intake?: Intake;
  /** The arrays are of one type, and may overlap. */
  copy(to: Samples, from: Samples): void;
  extremes(input: KernelInput): Extremes;
  /** How many values are at most `low`, and at least `high`. */
  countBeyond(input: KernelInput, low: number, high: number): [number, number];
  /**
   * For each slice: the mean of I and of Q, then the variance of each, in the samples' own numbers.
   * The last slice may be shorter. The next call may write over the array.
   */
  moments(input: KernelInput, sliceSamples: number): Float32Array;
  channels(plan: ChannelPlan, detectors: ReadonlySet<Detector>): ChannelKernel;
  spectrum(plan: SpectrumPlan): SpectrumKernel;
  peaks(plan: PeakPlan): PeakKernel;
  zoom(plan: ZoomPlan): ZoomKernel;
}
