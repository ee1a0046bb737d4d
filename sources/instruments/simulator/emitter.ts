import { contains, type FrequencyRange } from '../../../src/model/range.js';
import { dbToPower, ONE_VOLT_PEAK_DBM } from '../../../src/units.js';

export const TURN = 2 * Math.PI;

export function amplitudeOf(db: number): number {
  return Math.sqrt(dbToPower(db));
}

/** Simulated samples are volts in 50 Ω, and the power there stands for the EIRP. */
export function voltsOf(levelDbm: number): number {
  return amplitudeOf(levelDbm - ONE_VOLT_PEAK_DBM);
}

/** How a simulated receiver is set. A centre of 0 Hz means real samples. */
export interface Tuned {
  readonly sampleRateHz: number;
  readonly centerHz: number;
  /** The share of the rate that its filter passes unchanged, on either side of the centre. */
  readonly flatShare: number;
}

/** What it takes in from the antenna by one way, with its centre at the antenna's frequency. */
export interface View extends Tuned {
  readonly complex: boolean;
  /** Only these frequencies come that way. */
  readonly heard: FrequencyRange;
}

export function directView(tuned: Tuned): View {
  const complex = tuned.centerHz !== 0;
  return { ...tuned, complex, heard: { fromHz: complex ? -Infinity : 0, toHz: Infinity } };
}

export function valuesPerSample({ complex }: View): 1 | 2 {
  return complex ? 2 : 1;
}

/** The receiver's filter: flat, then half a cosine down to nothing at half the rate. No aliases. */
export function filterGain({ sampleRateHz, centerHz, flatShare, heard }: View, hz: number): number {
  if (!contains(heard, hz)) return 0;
  const slope = (Math.abs(hz - centerHz) / sampleRateHz - flatShare) / (0.5 - flatShare);
  return slope <= 0 ? 1 : slope >= 1 ? 0 : (1 + Math.cos(Math.PI * slope)) / 2;
}

/** Adds a signal to `samples`, which begin at sample `firstIndex` of the stream. */
export type Renderer = (samples: Float32Array, firstIndex: number) => void;

/** Something that radiates. It prepares once for a view, and gives nothing if it is out of sight. */
export type Emitter = (view: View) => Renderer | undefined;
