import type { Grid } from '../../../engines/plans.js';
import { AVERAGE_SECONDS } from '../../../model/detectors/rms.js';
import type { BurstLevels } from '../../../model/trace.js';
import { dbOf } from '../../decibels.js';
import { Channels } from './channels.js';
import { quietAndOn } from './on-power.js';
import type { Slices } from './slices.js';

/** A longer record fills the window, to within 0.01 dB. */
export const SHORT_RECORD_SECONDS = 0.998 * AVERAGE_SECONDS;

/**
 * `levels` plus `offsetsDb`, which are known for every `stride`-th channel. One in between takes
 * the `safer` of its neighbours' offsets.
 */
function shifted(
  levels: Float32Array,
  offsetsDb: Float32Array,
  stride: number,
  safer: (a: number, b: number) => number,
): Float32Array {
  const result = levels.slice();
  for (let known = 0, channel = 0; known < offsetsDb.length; known++) {
    const between = safer(offsetsDb[known], offsetsDb[Math.min(known + 1, offsetsDb.length - 1)]);
    const end = Math.min(levels.length, channel + stride);
    result[channel++] += offsetsDb[known];
    while (channel < end) result[channel++] += between;
  }
  return result;
}

/** What the slices of a short record say of the worst millisecond. Undefined if all is steady. */
export function burstLevels(
  slices: Slices,
  levels: Float32Array,
  { rbwHz, grid }: { rbwHz: number; grid: Grid },
): BurstLevels | undefined {
  const { stride, lengths } = slices;
  const channels = new Channels(slices);
  const timings = channels.timings((stride * grid.stepHz) / rbwHz);
  if (!timings.some(Boolean)) return undefined;
  const seen = channels.length / rbwHz / AVERAGE_SECONDS;
  const [energyDb, onDb, cutDb] = [0, 1, 2].map(() => new Float32Array(timings.length));
  timings.forEach((timing, channel) => {
    if (!timing || channels.means[channel] === 0) return;
    const { quiet, on } = quietAndOn(channels.powersOf(channel), lengths, timing);
    // What is there between the bursts is steady, and fills the rest of the millisecond.
    energyDb[channel] = dbOf(seen + (1 - seen) * Math.min(1, quiet));
    onDb[channel] = dbOf(Math.max(1, on));
    cutDb[channel] = (timing.cut ? onDb : energyDb)[channel];
  });
  return {
    energyLevels: shifted(levels, energyDb, stride, Math.min),
    onLevels: shifted(levels, onDb, stride, Math.max),
    cutLevels: shifted(levels, cutDb, stride, Math.max),
  };
}
