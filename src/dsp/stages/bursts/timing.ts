import { runsOf, type Profile, type Run } from './changes.js';

/** When a channel is on, in a record where a burst starts or ends. */
export interface Timing {
  readonly runs: readonly Run[];
  /** It may go on beyond the record's start or end. */
  readonly cut: boolean;
  /** It is a neighbour's: this channel looked steady by itself. */
  readonly borrowed?: boolean;
}

const TRAIN_PULSES = 10;

/** From its first pulse to its last, a train's energy strays from a steady flow by two pulses. */
const UNEVENNESS = { pulses: 2.3, share: 0.15 };

/** The slices of a carrier differ by less than this ratio. */
const FLICKER = 1.15;

/** In 1 / RBW. Noise fades for this long, and a pulse this near an end is lost with the filter. */
const SHORTEST_PAUSE = 2;

/** How far the energy so far strays from a steady flow, peak to peak, as a share of all of it. */
function unevennessOf({ powers }: Profile, starts: Float64Array, { from, to }: Run): number {
  let energy = 0;
  for (let i = from; i < to; i++) energy += powers[i] * (starts[i + 1] - starts[i]);
  const mean = energy / (starts[to] - starts[from]);
  let ahead = 0;
  let lowest = 0;
  let highest = 0;
  for (let i = from; i < to; i++) {
    ahead += (powers[i] - mean) * (starts[i + 1] - starts[i]);
    lowest = Math.min(lowest, ahead);
    highest = Math.max(highest, ahead);
  }
  return (highest - lowest) / energy;
}

/** Leaves out the slices that the run's start and end may reach. */
function flickers({ powers }: Profile, { from, to }: Run): boolean {
  let lowest = Infinity;
  let highest = 0;
  for (let i = from + 2; i < to - 2; i++) {
    lowest = Math.min(lowest, powers[i]);
    highest = Math.max(highest, powers[i]);
  }
  return highest > FLICKER * lowest;
}

/** The first or last of ten pulses may be lost at the record's edge. */
function hasTenPulses(runs: readonly Run[], starts: Float64Array): boolean {
  if (runs.length !== TRAIN_PULSES - 1) return runs.length >= TRAIN_PULSES;
  const period = (starts[runs[runs.length - 1].from] - starts[runs[0].from]) / (runs.length - 1);
  return (TRAIN_PULSES - 0.5) * period <= starts[starts.length - 1] + SHORTEST_PAUSE;
}

/** Undefined if steady. `starts` has the time of each slice's start and of the end, in 1 / RBW. */
export function timingOf(profile: Profile, starts: Float64Array): Timing | undefined {
  const runs = runsOf(profile);
  if (!runs) return undefined;
  const slice = starts[2] - starts[1];
  const all = { from: runs[0].from, to: runs[runs.length - 1].to };
  const before = starts[all.from];
  const length = starts[starts.length - 1];
  const after = length - starts[all.to];
  let pause = 0;
  for (let i = 1; i < runs.length; i++)
    pause = Math.max(pause, starts[runs[i].from] - starts[runs[i - 1].to]);
  // Pulses about a slice apart cannot be told from each other, but they make the slices uneven.
  const pulsed = pause > 0 || flickers(profile, all);
  // A silence at an end says nothing unless it is longer than those between the pulses.
  const usual = SHORTEST_PAUSE + (pulsed ? pause + 1.5 * slice : 0);
  const counted = hasTenPulses(runs, starts);
  const unevenness = Math.max(UNEVENNESS.share, counted ? UNEVENNESS.pulses / runs.length : 0);
  const isTrain =
    (counted || pause <= Math.max(SHORTEST_PAUSE, 1.5 * slice)) &&
    Math.max(before, after) <= Math.min(usual, SHORTEST_PAUSE + length / (TRAIN_PULSES - 1)) &&
    unevennessOf(profile, starts, all) <= unevenness;
  return isTrain ? undefined : { runs, cut: Math.min(before, after) <= usual };
}
