import { meansOf, type Run } from './changes.js';
import type { Timing } from './timing.js';

/** An impulse's energy in the filter over its highest power there: √π σ, in 1 / RBW. */
const IMPULSE_LENGTH = Math.sqrt(Math.LN2 / Math.PI);

/** A burst's level is that of its strongest quarter, since a frame's parts may differ. */
const PARTS = 4;

/** The highest mean of `width` slices together. */
function highestMean(powers: Float64Array, { from, to }: Run, width: number): number {
  let sum = 0;
  let highest = 0;
  for (let i = from; i < to; i++) {
    sum += powers[i] - (i - from >= width ? powers[i - width] : 0);
    highest = Math.max(highest, sum);
  }
  return highest / width;
}

function onPowerOf(powers: Float64Array, lengths: Float64Array, run: Run, quiet: number): number {
  let energy = 0;
  let squares = 0;
  let highest = 0;
  let longest = 0;
  for (let i = run.from; i < run.to; i++) {
    const excess = Math.max(0, powers[i] - quiet);
    energy += excess * lengths[i];
    squares += excess * excess * lengths[i];
    highest = Math.max(highest, excess);
    longest = Math.max(longest, lengths[i]);
  }
  const slice = lengths[1];
  // It may have filled no slice, so it is taken to be as short as anything can be.
  if (energy <= highest * (longest + 1.5 * slice))
    return quiet + Math.max(highest, energy / IMPULSE_LENGTH);
  const slices = (energy * energy) / squares / slice;
  const width = Math.min(run.to - run.from, Math.max(1, Math.floor(slices / PARTS)));
  return highestMean(powers, run, width);
}

/** A channel's power between its `runs`, and no less than its power in the strongest. */
export function quietAndOn(
  powers: Float64Array,
  lengths: Float64Array,
  { runs, borrowed }: Timing,
): { quiet: number; on: number } {
  const { inside, outside: quiet } = meansOf(powers, lengths, runs);
  if (borrowed) return { quiet, on: inside };
  let on = 0;
  for (const run of runs) on = Math.max(on, onPowerOf(powers, lengths, run, quiet));
  return { quiet, on };
}
