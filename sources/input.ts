import type { Observable } from 'rxjs';
import type { SampleBlock } from '../src/model/block.js';
import type { Spectrum } from '../src/model/spectrum.js';

/** The shortest and longest sweep that is believed. */
export const SWEEP_SECONDS = [1e-6, 1e6] as const;

/** A `fact` is what the instrument has said of itself, for people: "Tuner: R820T". */
export type Transcript = (kind: 'sent' | 'received' | 'fact', text: string) => void;

/** What an input does not say itself. Each of these overrides what it does say. */
export interface InputOptions {
  /** A SigMF datatype, or `cu8`, `cs8`, `cs16` or `cf32`. */
  readonly format?: string;
  readonly sampleRateHz?: number;
  readonly centerHz?: number;
  /** From 1. */
  readonly channel?: number;
  /** For radios; automatic gain is always off. */
  readonly gainDb?: number;
  /** For files of spectra. */
  readonly spectrum?: Partial<Pick<Spectrum, 'detector' | 'rbwHz' | 'unit'>> & {
    /** How long one sweep over all the points took. */
    readonly sweepSeconds?: number;
  };
  readonly onWarning?: (message: string) => void;
  /** Hears all that passes between a driver and its instrument, but samples. @internal */
  readonly transcript?: Transcript;
}

export interface SampleInput {
  readonly kind: 'samples';
  readonly name: string;
  /** Samples arrive at their own pace. Otherwise they come as fast as they are taken. */
  readonly live: boolean;
  readonly totalSamples?: number;
  /** Cold: each subscription opens the file or instrument, and unsubscribing closes it. */
  readonly blocks$: Observable<SampleBlock>;
  /** Only if not `live`: the same blocks, read no faster than they are asked for. */
  readonly read?: () => AsyncIterable<SampleBlock> | Iterable<SampleBlock>;
}

export interface SpectrumInput {
  readonly kind: 'spectra';
  readonly name: string;
  readonly spectra: readonly Spectrum[];
}

export type Input = SampleInput | SpectrumInput;
