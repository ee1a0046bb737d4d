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
    for (let at = first, end = first + count; at < end;) {
      const units = Math.min(end - at, this.window.unitsPerStep - this.units);
      let sum = this.step;
      for (const stop = at + units; at < stop; at++) sum += powers[at];
      this.step = sum;
      this.units += units;
      if (this.units === this.window.unitsPerStep) this.endStep();
    }
  }

  /** The sum is made afresh: a running one would keep the rounding of a loud step long after it. */
  endStep(): void {
    if (this.units === 0) return;
    const { steps } = this;
    let sum = this.window.fraction * steps[this.oldest];
    steps[this.oldest] = this.step;
    this.oldest = (this.oldest + 1) % steps.length;
    for (let i = 0; i < steps.length; i++) sum += steps[i];
    this.highest = Math.max(this.highest, sum);
    this.step = this.units = 0;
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
    const powers = Float32Array.from(this.channels, ({ highest }) => this.scale * highest);
    for (const sum of this.channels) sum.highest = 0;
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
