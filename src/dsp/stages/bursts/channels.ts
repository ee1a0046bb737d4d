import { NOISE_BANDWIDTH } from '../../../model/detectors/rms.js';
import type { Slices } from './slices.js';
import { timingOf, type Timing } from './timing.js';

/** Independent values of noise in 1 / RBW: the noise bandwidth over the RBW. */
const LOOKS = NOISE_BANDWIDTH;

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

/** A span of more RBW than this is mostly noise, and too wide to test channel by channel. */
const WIDE_RBWS = 256;

/** That of the nearest channel with one. */
function borrowed(items: readonly (Timing | undefined)[], index: number): Timing | undefined {
  for (let step = 1; step < items.length; step++) {
    const found = items[index - step] ?? items[index + step];
    if (found) return { ...found, borrowed: true };
  }
  return undefined;
}

/** Fills in each channel's mean and highest power, and gives the highest mean. */
function summarise(
  { lengths, powers }: Slices,
  length: number,
  means: Float64Array,
  highest: Float32Array,
): number {
  let strongest = 0;
  for (let channel = 0, at = 0; channel < means.length; channel++) {
    let energy = 0;
    let top = 0;
    for (let i = 0; i < lengths.length; i++, at++) {
      energy += lengths[i] * powers[at];
      top = Math.max(top, powers[at]);
    }
    means[channel] = energy / length;
    highest[channel] = top;
    strongest = Math.max(strongest, means[channel]);
  }
  return strongest;
}

function addTo(sums: Float64Array, powers: Float32Array, from: number, scale: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] += scale * powers[from + i];
}

/** Finds the timing of each channel in one record. */
export class Channels {
  readonly means: Float64Array;
  private readonly highest: Float32Array;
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
    this.highest = new Float32Array(means.length);
    const strongest = summarise(slices, this.length, means, this.highest);
    this.floor = DYNAMIC_RANGE * strongest || Number.MIN_VALUE;
    const stride = Math.ceil(means.length / 256);
    const picks = Float64Array.from({ length: means.length / stride }, (_, k) => means[k * stride]);
    this.strongPower = STRONG_RATIO * picks.sort()[picks.length >> 1];
    let strong = 0;
    for (const mean of means) if (mean > this.strongPower) strong++;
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

  /** Whether a channel has no more power than noise like the group's weakest would, in all or in a slice. */
  private isOrdinary(channel: number, weakest: number): boolean {
    const mean = this.means[channel];
    return (
      mean <= weakest * (1.25 + 8 / Math.sqrt(this.length)) &&
      this.highest[channel] <= mean * (3 + 12 / this.looks[1])
    );
  }

  private timingsIn(from: number, to: number, spacing: number): (Timing | undefined)[] {
    const { looks, starts, floor, means } = this;
    const isWide = means.length * spacing > WIDE_RBWS;
    const weakest = isWide ? Math.min(...means.subarray(from, to)) : -1;
    const timings: (Timing | undefined)[] = [];
    const pooled = new Float64Array(looks.length);
    let [steady, ordinary, floorShare] = [0, 0, 0];
    for (let channel = from; channel < to; channel++)
      if (this.isOrdinary(channel, weakest)) ordinary++;
    for (let channel = from; channel < to; channel++) {
      const significant = means[channel] > this.strongPower ? this.strongScore : SIGNIFICANT;
      // Enough ordinary channels tell more together than each would alone.
      const timing =
        2 * ordinary > to - from && this.isOrdinary(channel, weakest)
          ? undefined
          : timingOf({ powers: this.powersOf(channel, floor), looks, significant }, starts);
      timings.push(timing);
      if (timing) continue;
      steady++;
      floorShare += floor / (means[channel] + floor);
      addTo(pooled, this.slices.powers, channel * looks.length, 1 / (means[channel] + floor));
    }
    // A steady line can hide a burst in its own channels. If none is there, both levels come out alike.
    if (steady < timings.length / 2) return timings.map((own, k) => own ?? borrowed(timings, k));
    const gain = (steady * spacing) / LOOKS / GROUP_DISCOUNT;
    if (gain <= 1) return timings;
    const shared = timingOf(
      {
        powers: pooled.map((sum) => (sum + floorShare) / steady),
        looks: looks.map((own) => gain * own),
        significant: SIGNIFICANT,
      },
      starts,
    );
    return timings.map((timing) => timing ?? shared);
  }
}
