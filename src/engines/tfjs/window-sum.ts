import type { SlidingWindow } from '../plans.js';

/** The highest sum of what is added over the sliding window, since `highest` was last set to 0. */
export class WindowSum {
  highest = 0;
  readonly steps: number[];
  private step = 0;
  private units = 0;

  constructor(private readonly window: SlidingWindow) {
    this.steps = new Array<number>(window.whole).fill(0);
  }

  add(power: number): void {
    this.step += power;
    if (++this.units === this.window.unitsPerStep) this.end();
  }

  end(): void {
    if (this.units === 0) return;
    this.steps.push(this.step);
    const part = this.window.fraction * (this.steps.shift() ?? 0);
    this.highest = Math.max(
      this.highest,
      this.steps.reduce((sum, step) => sum + step, part),
    );
    this.step = this.units = 0;
  }
}
