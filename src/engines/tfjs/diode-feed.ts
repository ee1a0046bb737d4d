import type { Tensor } from '@tensorflow/tfjs-core';
import type { MeterBank } from '../meter-bank.js';
import type { ChannelPlan } from '../plans.js';
import { tensorBackend } from './backend.js';
import type { ChannelBlocks } from './blocks.js';
import { ChosenEnvelopes } from './chosen-envelopes.js';
import { InverseDft } from './inverse-dft.js';

/** A frame whose highest power is so many times its mean holds pulses, as in src/kernels/channelizer.h. */
const PULSED = 10;

/** The series, among those of [time, series], that hold pulses. */
function pulsedIn(powers: Tensor): number[] {
  const { tf } = tensorBackend();
  const over = tf.sub(tf.max(powers, 0), tf.mul(PULSED, tf.mean(powers, 0))).dataSync();
  const pulsed: number[] = [];
  for (let i = 0; i < over.length; i++) if (over[i] > 0) pulsed.push(i);
  return pulsed;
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

  /** `powers` has whole samples as [time, filter, column of `binRows`], from `firstFilter`. */
  add(binRows: Tensor, powers: Tensor, firstFilter: number): void {
    const { bank, blocks, plan } = this;
    const [outputs, filters, columns] = powers.shape;
    const [frames, count] = [columns / blocks.count, filters * columns];
    const [wholes, pulsed] = [powers.dataSync(), pulsedIn(powers)];
    const chosen = pulsed.map((i) => ({
      filter: firstFilter + Math.floor(i / columns),
      column: i % columns,
    }));
    const halves = chosen.length
      ? this.halves.powers(binRows, chosen, 2 * plan.margin, 2 * outputs)
      : [];
    for (let i = 0, next = 0; i < count; i++) {
      const channel = blocks.channelAt(firstFilter * blocks.count + Math.floor(i / frames));
      const place = pulsed[next] === i ? next++ : -1;
      if (channel >= plan.grid.count) continue;
      if (place < 0) bank.add(channel, wholes, i, outputs, count);
      else bank.add(channel, halves, place, 2 * outputs, pulsed.length, plan.outputSeconds / 2);
    }
  }
}
