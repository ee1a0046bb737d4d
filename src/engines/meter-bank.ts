import type { CisprBand } from '../model/cispr.js';
import type { Needle } from '../model/detectors/description.js';
import { descriptionOf, type Detector } from '../model/detectors/table.js';
import type { ChannelPlan } from './plans.js';

/** Five time constants, by when any needle has stopped rising. */
const COAST_STEPS = 1000;
const STEPS_A_TIME_CONSTANT = 200;

/** Stands for silence, in which a needle would decay into slow denormals. Its square rounds to 0. */
const LEAST_AMPLITUDE = 1e-30;

function stepThrough(
  needle: Needle,
  ...[powers, from, count, stride, seconds]: Parameters<Required<Needle>['follow']>
): number {
  let top = 0;
  for (let t = 0; t < count; t++) {
    const deflection = needle.step(Math.sqrt(powers[from + t * stride]) + LEAST_AMPLITUDE, seconds);
    if (deflection > top) top = deflection;
  }
  return top;
}

/** One meter on every channel, run as its description has it. Readings are powers. */
export class MeterBank {
  private needles: Needle[] = [];
  private readonly highest: Float64Array;

  constructor(
    private readonly plan: ChannelPlan,
    private readonly band: CisprBand,
    private readonly newNeedle: (band: CisprBand) => Needle,
  ) {
    this.highest = new Float64Array(plan.grid.count);
    this.reset();
  }

  /** `count` samples of one channel's envelope power, `stride` apart from `first`, each of `seconds`. */
  add(
    channel: number,
    powers: ArrayLike<number>,
    first: number,
    count: number,
    stride = 1,
    seconds = this.plan.outputSeconds,
  ): void {
    const needle = this.needles[channel];
    const top = needle.follow
      ? needle.follow(powers, first, count, stride, seconds)
      : stepThrough(needle, powers, first, count, stride, seconds);
    if (top > this.highest[channel]) this.highest[channel] = top;
  }

  take(scale = 1): Float32Array {
    const powers = Float32Array.from(this.highest, (top) => scale * top ** 2);
    this.highest.fill(0);
    return powers;
  }

  coast(scale = 1): Float32Array {
    const seconds = this.band.meterSeconds / STEPS_A_TIME_CONSTANT;
    return Float32Array.from(this.needles, (needle) => {
      const copy: Needle = Object.assign(Object.create(Object.getPrototypeOf(needle)), needle);
      let [top, last] = [0, 0];
      for (let step = 0; step < COAST_STEPS; step++) {
        const deflection = copy.step(0, seconds);
        // A needle may dip before it rises, but not for as long as its time constant.
        if (deflection <= last && step > STEPS_A_TIME_CONSTANT) break;
        top = Math.max(top, (last = deflection));
      }
      return scale * top ** 2;
    });
  }

  reset(): void {
    this.needles = Array.from(this.highest.fill(0), () => this.newNeedle(this.band));
  }
}

/** A bank for each meter among `detectors`. */
export function meterBanks(
  plan: ChannelPlan,
  detectors: Iterable<Detector>,
): Map<Detector, MeterBank> {
  const { detection } = plan;
  const banks = new Map<Detector, MeterBank>();
  for (const detector of detectors) {
    const { meter } = descriptionOf(detector);
    if (meter && detection.kind === 'cispr') {
      banks.set(detector, new MeterBank(plan, detection.band, meter.needle));
    }
  }
  return banks;
}
