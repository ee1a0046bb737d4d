import type { SweepLink } from './block.js';
import type { Capture, Phase, Reason, Result, TimedLevel } from './result.js';
import type { BurstLevels, CalibratedTrace } from './trace.js';

/** The highest readings so far on one set of channels. Never changed: a rise makes a new one. */
export interface HeldTrace
  extends
    Omit<CalibratedTrace, 'meter' | 'burst' | 'startSeconds' | 'round'>,
    Partial<BurstLevels> {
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
}

/** A meter that has not settled reads low, and only its peak says how high it might go. */
export function boundingLevels({ settled, peakLevels, levels }: HeldTrace): Float32Array {
  return settled === false && peakLevels?.length ? peakLevels : levels;
}

export function isLiveAnalyser({ analyser }: Pick<HeldTrace, 'analyser'>): boolean {
  return analyser?.live === true;
}

/** All that is held of one input. */
export interface Hold {
  readonly traces: readonly HeldTrace[];
  readonly levelOverTime: readonly TimedLevel[];
  /** What `maxHold` tells `compareTo`. Without it, the hold is judged as whole. @internal */
  readonly state?: HoldState;
}

export interface HoldState {
  /** Another for each subscription and each reset. */
  readonly run: number;
  readonly phase?: Phase;
  /** Why the source failed. */
  readonly cause?: string;
  /** How far the input has come, by its count of samples, and where it was last reset. */
  readonly seconds: number;
  readonly resetAtSeconds?: number;
  readonly sweep?: SweepLink;
  /** The saved results that it goes on from. The traces of one of their captures are among its own. */
  readonly resumed: readonly Result[];
}

/** A hold, with what the user and the source say of it. */
export interface HeldCapture extends Omit<Hold, 'state'>, Omit<Capture, 'ambientCaptures'> {
  /** Only these can excuse its excesses. */
  readonly ambients?: readonly HeldCapture[];
}

export function distinctWarnings(warnings: readonly Reason[]): Reason[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** Names a hold as a capture. What `facts` leaves out comes from the traces' origin. */
export function captureOf(
  { traces, levelOverTime }: Hold,
  facts: Partial<HeldCapture> = {},
): HeldCapture {
  const origins = [...new Set(traces.map(({ origin }) => origin))];
  const notes = [...(facts.notes ?? []), ...origins.flatMap((origin) => origin?.notes ?? [])];
  const warnings = distinctWarnings([facts, ...origins].flatMap((each) => each?.warnings ?? []));
  const seenSeconds = origins.reduce((most, each) => Math.max(most, each?.periodSeconds ?? 0), 0);
  return {
    ...facts,
    ...(seenSeconds > 0 && { periodSeconds: facts.periodSeconds ?? seenSeconds }),
    warnings: warnings.length > 0 ? warnings : undefined,
    traces,
    levelOverTime,
    name: facts.name ?? origins[0]?.name ?? 'input',
    simulated: facts.simulated || origins.some((origin) => origin?.simulated),
    notes: [...new Set(notes)],
  };
}
