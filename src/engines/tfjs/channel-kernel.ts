import type { Tensor } from '@tensorflow/tfjs-core';
import type { Detector } from '../../model/detectors/table.js';
import type { ChannelKernel, KernelInput } from '../engine.js';
import { meterBanks, type MeterBank } from '../meter-bank.js';
import { windowUnits, type ChannelPlan } from '../plans.js';
import { scoped, tensorBackend } from './backend.js';
import { ChannelBlocks } from './blocks.js';
import { CrestHold } from './crest-hold.js';
import { DiodeFeed } from './diode-feed.js';
import { binRowsOf, envelopePowers } from './envelopes.js';
import { framesOf } from './frames.js';
import { InverseDft } from './inverse-dft.js';
import { piecesOf } from './pieces.js';
import { WindowSums } from './window-sums.js';

/** A frame's crests are sought this many outputs into the next, so that each has neighbours. */
const OVERLAP_OUTPUTS = 2;

/** Overlap-save: one FFT of each frame, then each channel's envelope from its own bins. */
export class TensorChannelKernel implements ChannelKernel {
  private readonly blocks: ChannelBlocks;
  private readonly dft: InverseDft;
  private readonly banks: ReadonlyMap<Detector, MeterBank>;
  private readonly diode?: DiodeFeed;
  private readonly sums?: WindowSums;
  private readonly crests?: CrestHold;

  constructor(
    private readonly plan: ChannelPlan,
    detectors: ReadonlySet<Detector>,
  ) {
    const { taps, length, grid, detection } = plan;
    this.blocks = new ChannelBlocks(plan);
    this.dft = new InverseDft(taps.weights.length, length);
    this.banks = meterBanks(plan, detectors);
    const quasiPeak = this.banks.get('quasi-peak');
    this.diode = quasiPeak && new DiodeFeed(quasiPeak, plan, this.blocks);
    if (detection.kind === 'rms') {
      this.sums = new WindowSums(detection.window, grid.count, 1 / windowUnits(detection.window));
    } else {
      this.crests = new CrestHold(this.blocks.filters, length, this.blocks.count);
    }
  }

  run(
    input: KernelInput,
    { frames, outputs, peak, last }: Parameters<ChannelKernel['run']>[1],
  ): void {
    const { frameLength, hopSamples, length, margin, hop } = this.plan;
    // The frames of a piece must be alike, so those that the record's end cuts go one by one.
    const whole = Math.min(frames, Math.max(0, Math.floor((outputs - OVERLAP_OUTPUTS) / hop)));
    const pieces = piecesOf(whole, Math.max(frameLength, this.blocks.count * length));
    for (let first = whole; first < frames; first++) pieces.push({ first, count: 1 });
    for (const { first, count } of pieces) {
      const left = outputs - first * hop;
      const samples = framesOf(input, count, frameLength, (frame) => (first + frame) * hopSamples);
      scoped(() => {
        const binRows = binRowsOf(samples, frameLength, this.blocks);
        if (this.sums || this.banks.size) this.detect(binRows, count, Math.min(hop, left));
        if (peak) this.crests?.add(binRows, margin, margin + Math.min(hop + OVERLAP_OUTPUTS, left));
      });
    }
    if (last) this.sums?.endStep();
  }

  take(detector: Detector): Float32Array {
    const source = this.banks.get(detector) ?? this.sums ?? (this.crests as CrestHold);
    return source.take().subarray(0, this.plan.grid.count);
  }

  steps(count: number, stride: number): Float32Array {
    return (this.sums as WindowSums).steps(count, stride);
  }

  coast(meter: Detector): Float32Array {
    return (this.banks.get(meter) as MeterBank).coast();
  }

  reset(): void {
    for (const bank of this.banks.values()) bank.reset();
    this.sums?.reset();
    this.crests?.take();
  }

  close(): void {}

  /** Each frame's first `outputs` go to the meters or to the RMS window, in order of time. */
  private detect(binRows: Tensor, frames: number, outputs: number): void {
    const { tf } = tensorBackend();
    const { blocks, dft, plan } = this;
    const { filters } = blocks;
    const others = [...this.banks].flatMap(([name, bank]) => (name === 'quasi-peak' ? [] : bank));
    const detectors = this.sums ? [this.sums] : others;
    const each = frames * outputs;
    for (const { first, count } of piecesOf(filters.length, blocks.count * frames * plan.length)) {
      const series = scoped(() => {
        const powers = envelopePowers(binRows, filters.slice(first, first + count), dft);
        const kept = tf.slice(powers, plan.margin, outputs);
        this.diode?.add(binRows, kept, first);
        return detectors.length ? tf.transpose(kept, [1, 2, 0]).dataSync<'float32'>() : undefined;
      });
      for (let i = 0; series && i < count * blocks.count; i++) {
        const channel = blocks.channelAt(first * blocks.count + i);
        if (channel >= plan.grid.count) continue;
        for (const detector of detectors) detector.add(channel, series, i * each, each);
      }
    }
  }
}
