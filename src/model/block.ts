import { LimitlineError } from '../errors.js';
import type { Mixer } from './mixer.js';
import type { FrequencyRange } from './range.js';
import type { Reason, Result } from './result.js';

/**
 * Samples as the source has them. Full scale is 1: int8/128, int16/32768, (uint8 − 127.5)/127.5.
 * A source with any other type converts it to float.
 */
export type Samples = Int8Array | Uint8Array | Int16Array | Float32Array;

/** Where samples came from, as far as that bears on a level or a verdict. */
export interface Origin {
  /** A file's name or an address, for people. */
  readonly name: string;
  /** The power of a sine of amplitude 1, where the source knows it: 10 for volts in 50 Ω. */
  readonly fullScaleDbm?: number;
  /** The receiver's gain setting, where it was read back or set by us. */
  readonly gainDb?: number;
  readonly simulated?: boolean;
  /** Sentences that the result must repeat, such as which convention for volts was used. */
  readonly notes?: readonly string[];
  /** What the result must warn of, such as a channel that was left out. */
  readonly warnings?: readonly Reason[];
  /** Real samples at 1 GS/s or more are taken for an oscilloscope's in any case. */
  readonly oscilloscope?: boolean;
  /** An oscilloscope's analogue bandwidth, where the source knows it. */
  readonly bandwidthHz?: number;
  /** A limiter that the instrument reports. No bandwidth that is given counts above it. @internal */
  readonly limiterHz?: number;
  /** Corrections that the instrument has added to its levels already. `db` is absent for a table. */
  readonly applied?: readonly { readonly name: string; readonly db?: number }[];
  /** Samples go by whether or not they are read, so a silence is a gap. */
  readonly live?: boolean;
  /** The mixer that the source knows to be ahead of it, as a recording of `monitor` does. @internal */
  readonly mixer?: Mixer;
  /** The source knows that I and Q are swapped. @internal */
  readonly inverted?: boolean;
  /** So much of the start of each record is left out already. @internal */
  readonly skippedSeconds?: number;
  /** The input is AC-coupled, and reads low below this. @internal */
  readonly lowCutHz?: number;
  /** The device's period, as the source was told it or has seen it. @internal */
  readonly periodSeconds?: number;
  /** @internal */
  readonly sweep?: SweepLink;
}

/** What a running sweep tells the operators that hold and judge its blocks. */
export interface SweepLink {
  /** It leaves out the steps that this has, so the hold must start from it. */
  readonly resume?: Result;
  /** It calls these when it needs the result of all its blocks so far. */
  readonly onAsk: Set<() => void>;
}

/** What stays the same from block to block. A block that changes any of it starts a new record. */
export interface Stream {
  readonly sampleRateHz: number;
  /** The receiver's frequency that 0 Hz in the samples stands for; 0 for real samples. */
  readonly centerHz: number;
  /** I and Q alternate in the samples. */
  readonly complex: boolean;
  /**
   * Values at or beyond these, in the samples' own numbers, are clipped. Without them, the rails are
   * the ends of an integer type, or those of a common converter that the samples end on.
   */
  readonly rails?: { readonly low: number; readonly high: number };
  /** Measure only these of the receiver's frequencies. A sweep leaves out the DC spike this way. */
  readonly ranges?: readonly FrequencyRange[];
  readonly origin?: Origin;
  /** The whole width about the centre that a filter ahead of I/Q samples passes. @internal */
  readonly passbandHz?: number;
}

/**
 * Why a block does not follow on from the one before it.
 * - `gap`: samples were lost. No pass is possible.
 * - `restart`: a new record by design, such as a retune or an oscilloscope's next trigger.
 *   The time between was not observed, and nothing was lost.
 */
export type Break = 'gap' | 'restart';

/** A run of samples. The receiver owns `samples`: a source never reuses the array. */
export interface SampleBlock {
  readonly stream: Stream;
  readonly samples: Samples;
  /** Counts from the start of the stream, lost samples included where their number is known. */
  readonly firstIndex: number;
  readonly breakBefore?: Break;
  /** The source says that its converter was overdriven here. */
  readonly overrange?: boolean;
  /** So many more are known to follow without a break. @internal */
  readonly samplesToFollow?: number;
  /** So many were left out on purpose since the block before. @internal */
  readonly samplesSkipped?: number;
}

const MIN_SAMPLE_RATE_HZ = 1;
const MAX_SAMPLE_RATE_HZ = 1e12;
export const MAX_FREQUENCY_HZ = 1e12;
export const SKIP_SECONDS = [0, 1e6] as const;

/** Counts I/Q pairs once. */
export function sampleCount({ stream, samples }: SampleBlock): number {
  return stream.complex ? Math.floor(samples.length / 2) : samples.length;
}

/** value = (code − zero) × scale */
export function scalingOf(samples: Samples): { zero: number; scale: number } {
  if (samples instanceof Uint8Array) return { zero: 127.5, scale: 1 / 127.5 };
  if (samples instanceof Int8Array) return { zero: 0, scale: 1 / 128 };
  return { zero: 0, scale: samples instanceof Int16Array ? 1 / 32768 : 1 };
}

export function checkStream({ sampleRateHz, centerHz }: Stream): void {
  if (!(sampleRateHz >= MIN_SAMPLE_RATE_HZ && sampleRateHz <= MAX_SAMPLE_RATE_HZ)) {
    throw new LimitlineError(
      `The sample rate ${sampleRateHz} is outside 1 S/s to 1000 GS/s. Give the true one with --rate.`,
    );
  }
  if (!(centerHz >= 0 && centerHz <= MAX_FREQUENCY_HZ)) {
    throw new LimitlineError(
      `The centre frequency ${centerHz} is outside 0 Hz to 1000 GHz. Give the true one with --center.`,
    );
  }
}
