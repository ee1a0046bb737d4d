import type { ChannelKernel } from '../../engines/engine.js';
import { windowUnits, type ChannelPlan } from '../../engines/plans.js';
import { settlingSeconds } from '../../model/cispr.js';
import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import { isMeter, type Detector } from '../../model/detectors/table.js';
import type { FrequencyRange } from '../../model/range.js';
import type { Meter } from '../../model/trace.js';
import { toDb } from '../decibels.js';
import { partOf } from '../grid.js';
import { outputsIn } from '../plans/channel-plan.js';
import type { SampleQueue } from '../sample-queue.js';
import { burstLevels, SHORT_RECORD_SECONDS } from './bursts/burst-levels.js';
import { channelSlices, type Slices } from './bursts/slices.js';
import {
  Cadence,
  NOT_MEASURED,
  placeOf,
  unitsPerBatch,
  type Stage,
  type StageContext,
} from './stage.js';

export interface Wanted extends FrequencyRange {
  readonly detector: Detector;
}

/** A decimator ahead of this stage shortens a record by less than this. */
const SETTLING_SLACK = 0.999;

/** Runs the channelizer, and reports each wanted detector over its own part of the channels. */
export class ChannelStage implements Stage {
  readonly settleSeconds: number;
  private frame = 0;
  /** It bounds nothing, and only tells the hold which peaks the settled meter answers for. */
  private roughPeak = false;
  /** Made on first use: many records are too short to need it. */
  private kernel?: ChannelKernel;
  private readonly cadence: Cadence;
  private readonly batchFrames: number;
  private readonly detectors: ReadonlySet<Detector>;

  constructor(
    private readonly context: StageContext,
    private readonly plan: ChannelPlan,
    private readonly wanted: readonly Wanted[],
  ) {
    const { detection, margin, outputSeconds } = plan;
    this.settleSeconds =
      detection.kind === 'cispr'
        ? settlingSeconds(detection.band)
        : AVERAGE_SECONDS + 2 * margin * outputSeconds;
    this.cadence = new Cadence(context);
    this.batchFrames = unitsPerBatch(context, plan.hopSamples, 2);
    this.detectors = new Set(wanted.map(({ detector }) => detector));
  }

  get position(): number {
    return this.frame * this.plan.hopSamples;
  }

  advance(queue: SampleQueue): void {
    const { batchFrames, plan } = this;
    while (
      this.outputsLeft(queue) > batchFrames * plan.hop + 2 &&
      this.position + this.span(batchFrames) <= queue.length
    ) {
      this.run(queue, batchFrames, batchFrames * plan.hop + 2, false);
      const filled =
        plan.detection.kind === 'cispr' ||
        this.frame * plan.hop >= windowUnits(plan.detection.window);
      if (filled && this.cadence.isDue(this.position, batchFrames * plan.hopSamples))
        this.report(this.position, { measured: true, ended: false, gain: 1 });
    }
  }

  finish(queue: SampleQueue): void {
    const { plan } = this;
    const outputs = this.frame * plan.hop + this.outputsLeft(queue);
    for (let left = this.outputsLeft(queue); left > 0; left = this.outputsLeft(queue)) {
      const frames = Math.min(this.batchFrames, Math.ceil(left / plan.hop));
      this.run(queue, frames, left, left <= frames * plan.hop);
    }
    // A record shorter than the window is averaged whole.
    const gain =
      plan.detection.kind === 'rms' ? Math.max(1, windowUnits(plan.detection.window) / outputs) : 1;
    const slices = this.slicesOf(queue.length, outputs);
    this.report(queue.length, { measured: outputs > 0, ended: true, gain }, slices);
    if (outputs > 0) this.kernel?.reset();
    this.cadence.reset();
    this.frame = 0;
  }

  close(): void {
    this.kernel?.close();
  }

  /** A meter remembers the whole record, and so may the peak that only stands in for it. */
  private get peakGoesOn(): boolean {
    return this.context.heldOnly || !this.detectors.has('peak');
  }

  private needsNoStandIn({ promised }: SampleQueue): boolean {
    return this.context.heldOnly && !this.detectors.has('peak') && this.isSettled(promised);
  }

  /** Outputs still to come whose filter lies inside the record so far. */
  private outputsLeft(queue: SampleQueue): number {
    return outputsIn(this.plan, queue.length - this.position);
  }

  private slicesOf(samples: number, outputs: number): Slices | undefined {
    const { kernel, plan, context } = this;
    if (!kernel || samples >= SHORT_RECORD_SECONDS * context.band.sampleRateHz) return undefined;
    return channelSlices(plan, outputs, kernel);
  }

  private span(frames: number): number {
    return (frames - 1) * this.plan.hopSamples + this.plan.frameLength;
  }

  private isSettled(position: number): boolean {
    return position >= SETTLING_SLACK * this.settleSeconds * this.context.band.sampleRateHz;
  }

  private run(queue: SampleQueue, frames: number, outputs: number, last: boolean): void {
    this.kernel ??= this.context.engine.channels(this.plan, this.detectors);
    const standsIn = this.plan.detection.kind === 'cispr' && !this.isSettled(this.position);
    const peak = standsIn || this.detectors.has('peak');
    if (this.frame === 0) this.roughPeak = this.needsNoStandIn(queue);
    const batch = { frames, outputs, peak, rough: this.roughPeak, last };
    this.kernel.run(queue.read(this.position, this.span(frames)), batch);
    this.frame += frames;
  }

  /** What happened in a record's last moments counts in full: at its end the meters run on. */
  private report(
    position: number,
    { measured, ended, gain }: { measured: boolean; ended: boolean; gain: number },
    slices?: Slices,
  ): void {
    const kernel = measured ? this.kernel : undefined;
    const taken = new Map<Detector, Float32Array>();
    const levelsOf = (detector: Detector): Float32Array => {
      if (!kernel) return NOT_MEASURED;
      if (!taken.has(detector)) {
        const powers = kernel.take(detector, detector === 'peak' && this.peakGoesOn);
        const coasted = ended && isMeter(detector) ? kernel.coast(detector) : NOT_MEASURED;
        for (let i = 0; i < coasted.length; i++) powers[i] = Math.max(powers[i], coasted[i]);
        taken.set(detector, toDb(powers, gain));
      }
      return taken.get(detector) as Float32Array;
    };
    const burst = slices && burstLevels(slices, levelsOf('rms'), this.plan);
    const time = this.cadence.report(position);
    const settled = this.isSettled(position);
    const { roughPeak } = this;
    if (settled || ended) this.roughPeak = false;
    for (const { detector, ...range } of this.wanted) {
      const part = partOf(this.plan.grid, range);
      const own = (all: Float32Array): Float32Array =>
        all.slice(part.first, part.first + part.count);
      const meter = (): Meter => {
        const peaks = (roughPeak ? settled : !settled) && { peakLevels: own(levelsOf('peak')) };
        if (!settled || ended || !kernel) return { settled, ...peaks };
        return { settled, ...peaks, coastLevels: toDb(own(kernel.coast(detector))) };
      };
      this.context.emit({
        detector,
        rbwHz: this.plan.rbwHz,
        ...placeOf(part),
        levels: own(levelsOf(detector)),
        ...(isMeter(detector) && { meter: meter() }),
        ...(burst && {
          burst: {
            energyLevels: own(burst.energyLevels),
            onLevels: own(burst.onLevels),
            cutLevels: own(burst.cutLevels),
          },
        }),
        ...time,
      });
    }
  }
}
