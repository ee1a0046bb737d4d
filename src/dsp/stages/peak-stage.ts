import type { PeakKernel } from '../../engines/engine.js';
import type { PeakPlan } from '../../engines/plans.js';
import { toDb } from '../decibels.js';
import type { SampleQueue } from '../sample-queue.js';
import {
  Cadence,
  NOT_MEASURED,
  placeOf,
  unitsPerBatch,
  type Stage,
  type StageContext,
} from './stage.js';

/** The widest vector takes this many frames at once. */
const FRAMES_PER_GROUP = 16;

/** A bank of peak windows that share one forward FFT. */
export class PeakStage implements Stage {
  readonly settleSeconds: number;
  position = 0;
  private kernel?: PeakKernel;
  private readonly cadence: Cadence;
  private readonly batchFrames: number;

  constructor(
    private readonly context: StageContext,
    private readonly plan: PeakPlan,
  ) {
    this.settleSeconds = plan.frameLength / context.band.sampleRateHz;
    this.cadence = new Cadence(context);
    this.batchFrames = FRAMES_PER_GROUP * unitsPerBatch(context, FRAMES_PER_GROUP * plan.hop, 4);
  }

  advance(queue: SampleQueue): void {
    const { hop, frameLength } = this.plan;
    const batchSamples = this.batchFrames * hop;
    // A whole frame stays behind, for the last one to slide back into.
    while (this.position + batchSamples + frameLength <= queue.length) {
      this.run(queue, this.batchFrames, batchSamples - hop + frameLength);
      this.position += batchSamples;
      if (this.cadence.isDue(this.position, batchSamples))
        this.report(this.position, this.context.heldOnly);
    }
  }

  finish(queue: SampleQueue): void {
    this.advance(queue);
    const { hop, frameLength, windows } = this.plan;
    const valid = queue.length - this.position;
    if (windows.some((_, window) => this.fits(window, valid))) {
      this.run(queue, Math.ceil(Math.max(0, valid - frameLength) / hop) + 1, valid);
    }
    this.report(queue.length, false);
    this.cadence.reset();
    this.position = 0;
  }

  close(): void {
    this.kernel?.close();
  }

  private fits(window: number, samples: number): boolean {
    const { length, margin } = this.plan.windows[window];
    return Math.floor((samples * length) / this.plan.frameLength) >= 2 * margin;
  }

  private run(queue: SampleQueue, frames: number, valid: number): void {
    this.kernel ??= this.context.engine.peaks(this.plan);
    this.kernel.run(queue.read(this.position, Math.max(valid, this.plan.frameLength)), {
      frames,
      valid,
    });
  }

  private report(position: number, goesOn: boolean): void {
    const time = this.cadence.report(position);
    const powers = this.kernel?.take(goesOn);
    let first = 0;
    for (const { rbwHz, grid } of this.plan.runs) {
      const measured = powers && this.fits(first, position);
      const levels = measured ? toDb(powers.subarray(first, first + grid.count)) : NOT_MEASURED;
      this.context.emit({ detector: 'peak', rbwHz, ...placeOf(grid), levels, ...time });
      first += grid.count;
    }
  }
}
