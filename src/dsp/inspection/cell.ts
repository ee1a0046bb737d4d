import type { Extremes, KernelInput } from '../../engines/engine.js';

/** So many samples before a cell stay in the queue, for what lies across its start. */
export const HISTORY_SAMPLES = 512;

export interface RecordState {
  /** The cell is the record's last, and may be short or empty. */
  readonly ended: boolean;
  readonly periodic: boolean;
}

/** Samples of a record, from `from` up to but not including `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A stretch of a record whose edges depend only on the count of samples. */
export interface Cell extends Span, KernelInput {
  readonly extremes: Extremes;
  readonly sliceSamples: number;
  /** As `Engine.moments` gives them. */
  readonly moments: Float32Array;
  /** Between two codes of the converter, in the samples' own numbers; 0 for floats. */
  readonly step: number;
}

/** The lowest and highest value of I and Q together. */
export function endsOf({ complex, extremes }: Cell): [low: number, high: number] {
  const { lowI, highI, lowQ, highQ } = extremes;
  return complex ? [Math.min(lowI, lowQ), Math.max(highI, highQ)] : [lowI, highI];
}

/** Up to `count` samples of the cell, centred on sample `at` of it where they can be. */
export function around({ samples, complex }: Cell, at: number, count: number): KernelInput {
  const width = complex ? 2 : 1;
  const first = Math.max(0, Math.min(Math.floor(at) - count / 2, samples.length / width - count));
  return { samples: samples.subarray(first * width, (first + count) * width), complex };
}

/** A costly test that keeps giving one answer is made again on the 2nd, 4th, 8th… occasion. */
export function isDue(occasion: number): boolean {
  return Number.isInteger(Math.log2(occasion));
}
