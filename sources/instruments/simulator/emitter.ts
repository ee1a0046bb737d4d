import { dbToPower, ONE_VOLT_PEAK_DBM } from '../../../src/units.js';

export const TURN = 2 * Math.PI;

export function amplitudeOf(db: number): number {
  return Math.sqrt(dbToPower(db));
}

/** Simulated samples are volts in 50 Ω, and the power there stands for the EIRP. */
export function voltsOf(levelDbm: number): number {
  return amplitudeOf(levelDbm - ONE_VOLT_PEAK_DBM);
}

/** What a simulated receiver takes in. A centre of 0 Hz means real samples. */
export interface View {
  readonly sampleRateHz: number;
  readonly centerHz: number;
  /** The share of the rate that its filter passes unchanged, on either side of the centre. */
  readonly flatShare: number;
}

export function valuesPerSample({ centerHz }: Pick<View, 'centerHz'>): 1 | 2 {
  return centerHz === 0 ? 1 : 2;
}

/** The receiver's filter: flat, then half a cosine down to nothing at half the rate. No aliases. */
export function filterGain({ sampleRateHz, centerHz, flatShare }: View, hz: number): number {
  const slope = (Math.abs(hz - centerHz) / sampleRateHz - flatShare) / (0.5 - flatShare);
  return slope <= 0 ? 1 : slope >= 1 ? 0 : (1 + Math.cos(Math.PI * slope)) / 2;
}

/** Adds a signal to `samples`, which begin at sample `firstIndex` of the stream. */
type Renderer = (samples: Float32Array, firstIndex: number) => void;

/** Something that radiates. It prepares once for a view, and gives nothing if it is out of sight. */
export type Emitter = (view: View) => Renderer | undefined;
