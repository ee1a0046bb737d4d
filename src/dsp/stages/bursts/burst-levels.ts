import type { Grid } from '../../../engines/plans.js';
import type { BurstLevels } from '../../../model/trace.js';
import { dbOf } from '../../decibels.js';
import { AVERAGING_SECONDS } from '../../plans/window.js';
import { quietAndOn } from './on-power.js';
import type { Slices } from './slices.js';
import { timingOf, type Timing } from './timing.js';

/** A longer record fills the window, to within 0.01 dB. */
export const SHORT_RECORD_SECONDS = 0.998 * AVERAGING_SECONDS;

/** Independent values of noise in 1 / RBW: the noise bandwidth over the RBW. */
const LOOKS = 1.0645;

/** Rounding and leakage 90 dB under the strongest channel move in ways that are not noise's. */
const DYNAMIC_RANGE = 1e-9;

/** A wide burst too weak to show in one channel shows in so many together. */
const GROUP_CHANNELS = 128;

/** The tests for changes credit one channel's Gaussian skirts, which a flat group has not. */
const GROUP_DISCOUNT = 3.2;

/** Finds the timing of each channel in one record. */
class Channels {
  readonly means: Float64Array;
  private readonly starts: Float64Array;
  private readonly looks: Float64Array;
  private readonly floor: number;
  private readonly own: Float64Array;

  constructor(private readonly slices: Slices) {
    const { lengths, powers } = slices;
    this.starts = new Float64Array(lengths.length + 1);
    lengths.forEach((length, i) => (this.starts[i + 1] = this.starts[i] + length));
    this.looks = lengths.map((length) => LOOKS * length);
    this.own = new Float64Array(lengths.length);
    const means = (this.means = new Float64Array(powers.length / lengths.length));
    let strongest = 0;
    for (let channel = 0, at = 0; channel < means.length; channel++) {
      let energy = 0;
      for (let i = 0; i < lengths.length; i++) energy += lengths[i] * powers[at++];
      means[channel] = energy / this.length;
      strongest = Math.max(strongest, means[channel]);
    }
    this.floor = DYNAMIC_RANGE * strongest || Number.MIN_VALUE;
  }

  /** Of the record, in 1 / RBW. */
  get length(): number {
    return this.starts[this.starts.length - 1];
  }

  /** As shares of the channel's mean. The next call writes over them. */
  powersOf(channel: number, floor = 0): Float64Array {
    const { own } = this;
    const { powers } = this.slices;
    const mean = this.means[channel] + floor;
    for (let i = 0, at = channel * own.length; i < own.length; i++)
      own[i] = (powers[at++] + floor) / mean;
    return own;
  }

  /** Of channels `from` up to `to`, which stand `spacing` RBW apart. */
  timings(from: number, to: number, spacing: number): (Timing | undefined)[] {
    const { looks, starts, floor } = this;
    const timings: (Timing | undefined)[] = [];
    const pooled = new Float64Array(looks.length);
    let steady = 0;
    for (let channel = from; channel < to; channel++) {
      const powers = this.powersOf(channel, floor);
      const timing = timingOf({ powers, looks }, starts);
      timings.push(timing);
      if (timing) continue;
      steady++;
      for (let i = 0; i < pooled.length; i++) pooled[i] += powers[i];
    }
    const gain = (steady * spacing) / LOOKS / GROUP_DISCOUNT;
    if (gain <= 1) return timings;
    const shared = timingOf(
      { powers: pooled.map((sum) => sum / steady), looks: looks.map((own) => gain * own) },
      starts,
    );
    return timings.map((timing) => timing ?? shared);
  }
}

/** What the slices of a short record say of the worst millisecond. Undefined if all is steady. */
export function burstLevels(
  slices: Slices,
  levels: Float32Array,
  { rbwHz, grid }: { rbwHz: number; grid: Grid },
): BurstLevels | undefined {
  const channels = new Channels(slices);
  const seen = channels.length / rbwHz / AVERAGING_SECONDS;
  const groups = Math.ceil(levels.length / GROUP_CHANNELS);
  let burst: BurstLevels | undefined;
  for (let group = 0; group < groups; group++) {
    const from = Math.floor((group * levels.length) / groups);
    const to = Math.floor(((group + 1) * levels.length) / groups);
    channels.timings(from, to, grid.stepHz / rbwHz).forEach((timing, offset) => {
      const channel = from + offset;
      if (!timing || channels.means[channel] === 0) return;
      burst ??= {
        energyLevels: levels.slice(),
        onLevels: levels.slice(),
        cutLevels: levels.slice(),
      };
      const { quiet, on } = quietAndOn(channels.powersOf(channel), slices.lengths, timing.runs);
      // What is there between the bursts is steady, and fills the rest of the millisecond.
      burst.energyLevels[channel] += dbOf(seen + (1 - seen) * Math.min(1, quiet));
      burst.onLevels[channel] += dbOf(Math.max(1, on));
      burst.cutLevels[channel] = (timing.cut ? burst.onLevels : burst.energyLevels)[channel];
    });
  }
  return burst;
}
