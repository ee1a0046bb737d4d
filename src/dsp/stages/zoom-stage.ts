import type { ZoomKernel } from '../../engines/engine.js';
import type { ZoomPlan } from '../../engines/plans.js';
import { SampleQueue } from '../sample-queue.js';
import { unitsPerBatch, type Stage, type StageContext } from './stage.js';

/** Decimates for a stage whose filter is too long at the full rate. */
export class ZoomStage implements Stage {
  readonly settleSeconds: number;
  position = 0;
  private kernel?: ZoomKernel;
  private readonly output: SampleQueue;
  private readonly factor: number;
  private readonly hopOutputs: number;
  private readonly batchFrames: number;

  constructor(
    private readonly context: StageContext,
    private readonly plan: ZoomPlan,
    private readonly next: Stage,
  ) {
    this.settleSeconds = next.settleSeconds + (2 * plan.margin) / plan.output.sampleRateHz;
    this.output = new SampleQueue(context.engine, Float32Array, true);
    this.factor = plan.frameLength / plan.length;
    this.hopOutputs = plan.length - 2 * plan.margin;
    this.batchFrames = unitsPerBatch(context, this.hopOutputs * this.factor, 4);
  }

  advance(queue: SampleQueue): void {
    const batchOutputs = this.batchFrames * this.hopOutputs;
    while (this.outputsLeft(queue) >= batchOutputs) this.run(queue, batchOutputs);
  }

  finish(queue: SampleQueue): void {
    this.advance(queue);
    if (this.outputsLeft(queue) > 0) this.run(queue, this.outputsLeft(queue));
    this.next.finish(this.output);
    this.output.clear();
    this.position = 0;
  }

  close(): void {
    this.kernel?.close();
    this.output.close();
    this.next.close();
  }

  private outputsLeft(queue: SampleQueue): number {
    return Math.floor((queue.length - this.position) / this.factor) - 2 * this.plan.margin;
  }

  private run(queue: SampleQueue, outputs: number): void {
    const { output, hopOutputs, factor, plan } = this;
    const frames = Math.ceil(outputs / hopOutputs);
    const input = queue.read(this.position, (frames - 1) * hopOutputs * factor + plan.frameLength);
    this.kernel ??= this.context.engine.zoom(plan);
    this.kernel.run(input, frames, output.reserve(frames * hopOutputs).samples as Float32Array);
    this.position += outputs * factor;
    output.length += outputs;
    this.next.advance(output);
    output.neededFrom = this.next.position;
  }
}
