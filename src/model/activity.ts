/** A level that was never seen. JSON has no infinity. */
export const NO_LEVEL_DB = -300;

/**
 * How the power of the whole sampled band moved in time. Levels are in dBFS, with the samples' mean
 * taken out unless they say otherwise. Stretches add with `mergeActivity`, in any order.
 */
export interface Activity {
  /** The longest unbroken record so far. */
  readonly recordSeconds: number;
  /** The record is whole periods, so its ends cut nothing. */
  readonly periodic: boolean;
  /** The highest level of the samples' mean, which is a line at the tuning. */
  readonly offsetDbfs: number;
  /** No line at the tuning that is there all the time can be stronger than this. */
  readonly offsetCapDbfs: number;
  /** What a filter of 1 Hz would read between bursts, if that power were spread evenly. */
  readonly quietDbfsPerHz: number;
  /** The farthest value from the mean, in standard deviations: 1.41 for a sine, over 3 for noise. */
  readonly crest: number;
  /** Something stood 6 dB above the quiet for a while, or a pulse stood far out of it. */
  readonly bursts: boolean;
  /** Bursts that began and ended inside a record. */
  readonly frames: number;
  /** The longest frame, and the longest time from one's start to the next's; 0 if not seen. */
  readonly frameSeconds: number;
  readonly periodSeconds: number;
  /** The strongest frame's power while on, and how far that stood above the quiet. */
  readonly frameDbfs: number;
  readonly frameOverQuietDb: number;
  /** The strongest burst that a record's start or end cut, and no more than how long it was seen. */
  readonly cutDbfs: number;
  readonly cutSeconds: number;
}

export function mergeActivity(a?: Activity, b?: Activity): Activity | undefined {
  if (!a || !b) return a ?? b;
  const cut = (a.cutDbfs - b.cutDbfs || b.cutSeconds - a.cutSeconds) > 0 ? a : b;
  return {
    recordSeconds: Math.max(a.recordSeconds, b.recordSeconds),
    periodic: a.periodic && b.periodic,
    offsetDbfs: Math.max(a.offsetDbfs, b.offsetDbfs),
    offsetCapDbfs: Math.min(a.offsetCapDbfs, b.offsetCapDbfs),
    quietDbfsPerHz: Math.min(a.quietDbfsPerHz, b.quietDbfsPerHz),
    crest: Math.max(a.crest, b.crest),
    bursts: a.bursts || b.bursts,
    frames: a.frames + b.frames,
    frameSeconds: Math.max(a.frameSeconds, b.frameSeconds),
    periodSeconds: Math.max(a.periodSeconds, b.periodSeconds),
    frameDbfs: Math.max(a.frameDbfs, b.frameDbfs),
    frameOverQuietDb: Math.max(a.frameOverQuietDb, b.frameOverQuietDb),
    cutDbfs: cut.cutDbfs,
    cutSeconds: cut.cutSeconds,
  };
}
