import type { Slices } from './slices.js';
import { timingOf, type Timing } from './timing.js';

/** Independent values of noise in 1 / RBW: the noise bandwidth over the RBW. */
const LOOKS = 1.0645;

/** Rounding and leakage 90 dB under the strongest channel move in ways that are not noise's. */
const DYNAMIC_RANGE = 1e-9;

/** A wide burst too weak to show in one channel shows in those of so many RBW together. */
const GROUP_RBWS = 32;

/** The tests for changes credit one channel's Gaussian skirts, which a flat group has not. */
const GROUP_DISCOUNT = 3.2;

/** A record has up to a million stretches in its channels, and exp(−21) is under 10⁻⁹. */
const SIGNIFICANT = 21;

/** The few strong channels set the verdict, so a false alarm in one record of 10⁴ is worth it. */
const LIKELY = 9;

/** 20 dB over the median channel. */
const STRONG_RATIO = 100;

function nearest<T>(items: readonly (T | undefined)[], index: number): T | undefined {
  for (let step = 1; step < items.length; step++) {
    const found = items[index - step] ?? items[index + step];
    if (found) return found;
  }
  return undefined;
}

/** Finds the timing of each channel in one record. */
export class Channels {
  readonly means: Float64Array;
  private readonly starts: Float64Array;
  private readonly looks: Float64Array;
  private readonly floor: number;
  private readonly own: Float64Array;
  private readonly strongPower: number;
  private readonly strongScore: number;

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
    const stride = Math.ceil(means.length / 256);
    const picks = means.filter((_, channel) => channel % stride === 0).sort();
    this.strongPower = STRONG_RATIO * picks[picks.length >> 1];
    const strong = means.filter((mean) => mean > this.strongPower).length;
    this.strongScore = LIKELY + Math.log(1 + strong);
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

  /** Of every channel; they stand `spacing` RBW apart. Undefined where steady. */
  timings(spacing: number): (Timing | undefined)[] {
    const { length } = this.means;
    const groups = Math.ceil((length * spacing) / GROUP_RBWS);
    const edge = (group: number): number => Math.floor((group * length) / groups);
    return Array.from({ length: groups }, (_, group) =>
      this.timingsIn(edge(group), edge(group + 1), spacing),
    ).flat();
  }

  private timingsIn(from: number, to: number, spacing: number): (Timing | undefined)[] {
    const { looks, starts, floor } = this;
    const timings: (Timing | undefined)[] = [];
    const pooled = new Float64Array(looks.length);
    let steady = 0;
    for (let channel = from; channel < to; channel++) {
      const isStrong = this.means[channel] > this.strongPower;
      const significant = isStrong ? this.strongScore : SIGNIFICANT;
      const powers = this.powersOf(channel, floor);
      const timing = timingOf({ powers, looks, significant }, starts);
      timings.push(timing);
      if (timing) continue;
      steady++;
      for (let i = 0; i < pooled.length; i++) pooled[i] += powers[i];
    }
    // A steady line can hide a burst in its own channels. If none is there, both levels come out alike.
    if (steady < timings.length / 2) return timings.map((own, k) => own ?? nearest(timings, k));
    const gain = (steady * spacing) / LOOKS / GROUP_DISCOUNT;
    if (gain <= 1) return timings;
    const shared = timingOf(
      {
        powers: pooled.map((sum) => sum / steady),
        looks: looks.map((own) => gain * own),
        significant: SIGNIFICANT,
      },
      starts,
    );
    return timings.map((timing) => timing ?? shared);
  }
}
