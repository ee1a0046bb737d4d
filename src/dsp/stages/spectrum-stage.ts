import type { SpectrumKernel } from '../../engines/engine.js';
import { windowUnits, type SpectrumPlan } from '../../engines/plans.js';
import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import { toDb } from '../decibels.js';
import { framesIn } from '../plans/spectrum-plan.js';
import type { SampleQueue } from '../sample-queue.js';
import { burstLevels, SHORT_RECORD_SECONDS } from './bursts/burst-levels.js';
import { spectrumSlices, type Slices } from './bursts/slices.js';
import { Cadence, placeOf, unitsPerBatch, type Stage, type StageContext } from './stage.js';

/** RMS by power spectra, for records that are long against the filter. */
export class SpectrumStage implements Stage {
  readonly settleSeconds = 1.1 * AVERAGE_SECONDS;
  private frame = 0;
  private kernel?: SpectrumKernel;
  private readonly cadence: Cadence;
  private readonly batchFrames: number;

  constructor(
    private readonly context: StageContext,
    private readonly plan: SpectrumPlan,
  ) {
    const { unitsPerStep } = plan.window;
    this.cadence = new Cadence(context);
    this.batchFrames = unitsPerStep * unitsPerBatch(context, unitsPerStep * plan.hop, 2);
  }

  get position(): number {
    return Math.max(0, (this.frame - 1) * this.plan.hop);
  }

  advance(queue: SampleQueue): void {
    const { batchFrames, plan } = this;
    // Until a fade's length has come after a batch, the record might yet end inside it.
    while (this.endOf(batchFrames) + plan.fade.length <= queue.length) {
      this.run(queue, batchFrames);
      const filled = this.frame > windowUnits(plan.window) + 1;
      if (filled && this.cadence.isDue(this.position, batchFrames * plan.hop))
        this.report(this.position, 1);
    }
  }

  finish(queue: SampleQueue): void {
    const { hop, fade, window } = this.plan;
    const frames = framesIn(this.plan, queue.length);
    while (this.frame < frames) this.run(queue, Math.min(this.batchFrames, frames - this.frame));
    // A record shorter than the window is averaged whole.
    const lost = fade.reduce((sum, weight) => sum + 1 - weight ** 2, 0);
    const gain = Math.max(1, (windowUnits(window) * hop) / (queue.length - 2 * lost));
    this.report(queue.length, gain, this.slicesOf(queue.length, lost));
    this.kernel?.reset();
    this.cadence.reset();
    this.frame = 0;
  }

  close(): void {
    this.kernel?.close();
  }

  private endOf(frames: number): number {
    return Math.max(0, (this.frame + frames - 2) * this.plan.hop) + this.plan.frameLength;
  }

  private run(queue: SampleQueue, frames: number): void {
    const { position, plan } = this;
    const count = this.endOf(frames) - position;
    this.kernel ??= this.context.engine.spectrum(plan);
    this.kernel.run(queue.read(position, count), {
      first: (this.frame - 1) * plan.hop - position,
      frames,
      begin: Math.max(-position, -plan.fade.length),
      end: Math.min(queue.length - position, count + plan.fade.length),
    });
    this.frame += frames;
  }

  private slicesOf(samples: number, lost: number): Slices | undefined {
    const { kernel, plan, frame: frames } = this;
    const { sampleRateHz } = this.context.band;
    if (!kernel || samples >= SHORT_RECORD_SECONDS * sampleRateHz) return undefined;
    return spectrumSlices(plan, { samples, lost, frames, sampleRateHz }, kernel);
  }

  private report(position: number, gain: number, slices?: Slices): void {
    if (!this.kernel) return;
    const { rbwHz, grid } = this.plan;
    const levels = toDb(this.kernel.take(), gain);
    const burst = slices && burstLevels(slices, levels, this.plan);
    this.context.emit({
      detector: 'rms',
      rbwHz,
      ...placeOf(grid),
      levels,
      ...(burst && { burst }),
      ...this.cadence.report(position),
    });
  }
}
