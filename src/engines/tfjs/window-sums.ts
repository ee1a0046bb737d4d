import type { SlidingWindow } from '../plans.js';

/** One channel's highest sum over the sliding window. */
class WindowSum {
  highest = 0;
  /** The last whole steps, in a ring. */
  private readonly steps: Float64Array;
  private oldest = 0;
  private step = 0;
  private units = 0;

  constructor(private readonly window: SlidingWindow) {
    this.steps = new Float64Array(window.whole);
  }

  add(powers: Float32Array, first: number, count: number): void {
    const { unitsPerStep } = this.window;
    let { step, units } = this;
    for (let at = first | 0, end = (first + count) | 0; at < end; at++) {
      step += powers[at];
      if (++units < unitsPerStep) continue;
      this.push(step);
      step = units = 0;
    }
    this.step = step;
    this.units = units;
  }

  endStep(): void {
    if (this.units > 0) this.push(this.step);
    this.step = this.units = 0;
  }

  /** The sum is made afresh: a running one would keep the rounding of a loud step long after it. */
  private push(step: number): void {
    const { steps, oldest } = this;
    let sum = this.window.fraction * steps[oldest];
    steps[oldest] = step;
    this.oldest = oldest + 1 < steps.length ? oldest + 1 : 0;
    for (let i = 0; i < steps.length; i++) sum += steps[i];
    if (sum > this.highest) this.highest = sum;
  }

  lastSteps(count: number): number[] {
    const { steps, oldest } = this;
    return [...steps.subarray(oldest), ...steps.subarray(0, oldest)].slice(steps.length - count);
  }
}

/** The RMS detector on every channel. `scale` turns a window's sum into its mean power. */
export class WindowSums {
  private channels: WindowSum[] = [];

  constructor(
    private readonly window: SlidingWindow,
    private readonly count: number,
    private readonly scale = 1,
  ) {
    this.reset();
  }

  /** The next `count` of one channel's powers, from `first`. */
  add(channel: number, powers: Float32Array, first: number, count: number): void {
    this.channels[channel].add(powers, first, count);
  }

  /** A record may end inside a step. */
  endStep(): void {
    for (const sum of this.channels) sum.endStep();
  }

  take(): Float32Array {
    const powers = new Float32Array(this.count);
    this.channels.forEach((sum, channel) => {
      powers[channel] = this.scale * sum.highest;
      sum.highest = 0;
    });
    return powers;
  }

  steps(count: number, stride: number): Float32Array {
    return Float32Array.from(
      this.channels.flatMap((sum, channel) => (channel % stride ? [] : sum.lastSteps(count))),
      (step) => this.scale * step,
    );
  }

  reset(): void {
    this.channels = Array.from({ length: this.count }, () => new WindowSum(this.window));
  }
}
