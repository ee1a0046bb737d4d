import type { CalibratedTrace } from '../calibration/calibrator.js';
import type { Analyser, Capture, TimedLevel } from '../model/result.js';

/** The highest readings so far on one set of channels. Never changed: a rise makes a new one. */
export interface HeldTrace extends Omit<CalibratedTrace, 'meter' | 'startSeconds'> {
  /** How long it has gone without rising by 0.5 dB. */
  readonly steadySeconds: number;
  /** For a meter: some record ran for ten time constants. */
  readonly settled?: boolean;
  /** For a meter: the peak detector over the records that have not settled. */
  readonly peakLevels?: Float32Array;
  /** For a meter: the peak detector over the start of the records that did settle. */
  readonly settledPeakLevels?: Float32Array;
  /** The hold as it stood before the converter first clipped. */
  readonly unclippedLevels?: Float32Array;
  readonly analyser?: Analyser;
}

/** A meter that has not settled reads low, and only its peak says how high it might go. */
export function boundingLevels({ settled, peakLevels, levels }: HeldTrace): Float32Array {
  return settled === false && peakLevels?.length ? peakLevels : levels;
}

/** All that is held of one input. */
export interface Hold {
  readonly traces: readonly HeldTrace[];
  readonly levelOverTime: readonly TimedLevel[];
}

/** A hold, with what the user and the source say of it. */
export interface HeldCapture extends Hold, Capture {}

/** Names a hold as a capture. What `facts` leaves out comes from the traces' origin. */
export function captureOf(hold: Hold, facts: Partial<Capture> = {}): HeldCapture {
  const origins = [...new Set(hold.traces.map(({ origin }) => origin))];
  const notes = [...(facts.notes ?? []), ...origins.flatMap((origin) => origin?.notes ?? [])];
  return {
    ...facts,
    ...hold,
    name: facts.name ?? origins[0]?.name ?? 'input',
    simulated: facts.simulated || origins.some((origin) => origin?.simulated),
    notes: [...new Set(notes)],
  };
}
