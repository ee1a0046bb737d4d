import type { Tensor } from '@tensorflow/tfjs-core';
import type { MeterBank } from '../meter-bank.js';
import type { ChannelPlan } from '../plans.js';
import type { ChannelBlocks } from './blocks.js';
import { ChosenEnvelopes } from './chosen-envelopes.js';
import { InverseDft } from './inverse-dft.js';

/** A frame whose highest power is so many times its mean holds pulses, as in src/kernels/channelizer.h. */
const PULSED = 10;

function isPulsed(powers: Float32Array, first: number, count: number): boolean {
  let [highest, sum] = [0, 0];
  for (let at = first; at < first + count; at++) {
    if (powers[at] > highest) highest = powers[at];
    sum += powers[at];
  }
  return highest > (PULSED / count) * sum;
}

/**
 * The diode conducts only over the top of a pulse, which whole samples may hit or miss. So in a
 * frame that holds pulses it gets each sample t as two, at t ∓ ¼.
 */
export class DiodeFeed {
  private readonly halves: ChosenEnvelopes;

  constructor(
    private readonly bank: MeterBank,
    private readonly plan: ChannelPlan,
    private readonly blocks: ChannelBlocks,
  ) {
    const dft = new InverseDft(plan.taps.weights.length, 2 * plan.length, -0.5);
    this.halves = new ChosenEnvelopes(blocks.filters, dft);
  }

  /** `series` has `outputs` whole samples for each [filter, column] of `binRows`, from `firstFilter`. */
  add(binRows: Tensor, series: Float32Array, firstFilter: number, outputs: number): void {
    const { bank, blocks, plan } = this;
    const columns = binRows.shape[1] ?? 1;
    const frames = columns / blocks.count;
    const pulsed: number[] = [];
    for (let i = 0; i * outputs < series.length; i++)
      if (isPulsed(series, i * outputs, outputs)) pulsed.push(i);
    const chosen = pulsed.map((i) => ({
      filter: firstFilter + Math.floor(i / columns),
      column: i % columns,
    }));
    const halves = chosen.length
      ? this.halves.powers(binRows, chosen, 2 * plan.margin, 2 * outputs)
      : [];
    for (let i = 0, next = 0; i * outputs < series.length; i++) {
      const channel = blocks.channelAt(firstFilter * blocks.count + Math.floor(i / frames));
      const place = pulsed[next] === i ? next++ : -1;
      if (channel >= plan.grid.count) continue;
      if (place < 0) bank.add(channel, series, i * outputs, outputs);
      else bank.add(channel, halves, place, 2 * outputs, pulsed.length, plan.outputSeconds / 2);
    }
  }
}
