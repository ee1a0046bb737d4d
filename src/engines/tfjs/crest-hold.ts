import type { Tensor } from '@tensorflow/tfjs-core';
import { wrapBin, type Taps } from '../plans.js';
import { scoped, tensorBackend } from './backend.js';
import { ChosenEnvelopes, type Choice } from './chosen-envelopes.js';
import { raiseToCrests } from './crests.js';
import { envelopePowers } from './envelopes.js';
import { InverseDft } from './inverse-dft.js';
import { pickRows } from './pick-rows.js';
import { piecesOf } from './pieces.js';
import { product } from './product.js';

/** Envelope samples for each output of a plan: of every frame, and of those that may hold the top. */
const COARSE = 2;
const FINE = 4;

/** With where its highest amplitude is held. */
interface Candidate extends Choice {
  readonly slot: number;
}

/**
 * The highest envelope power behind each of some filters, which all have `length` outputs a frame.
 *
 * An envelope is y(t) = Σ z[k] exp(iω[k]t). Between two samples h apart it leaves their chord by at
 * most h²/8 × max |y″|, and |y″| ≤ Σ ω[k]² |z[k]|. So a frame's highest coarse sample plus that is a
 * ceiling for any signal whatever. Every frame whose ceiling is above the hold is sampled finely.
 */
export class CrestHold {
  /** Amplitudes, as [block, filter]. */
  private readonly held: Float64Array;
  private readonly coarse: InverseDft;
  private readonly fine: ChosenEnvelopes;
  /** (ω h)² / 8 for each tap. Counting ω from the middle tap leaves |y| as it is. */
  private readonly bends: Float32Array;

  constructor(
    private readonly filters: readonly Taps[],
    length: number,
    private readonly blocks = 1,
  ) {
    const taps = filters[0].weights.length;
    this.held = new Float64Array(blocks * filters.length);
    this.coarse = new InverseDft(taps, COARSE * length);
    this.fine = new ChosenEnvelopes(filters, new InverseDft(taps, FINE * length));
    this.bends = Float32Array.from(
      { length: taps },
      (_, tap) => ((2 * Math.PI * (tap - (taps - 1) / 2)) / (COARSE * length)) ** 2 / 8,
    );
  }

  /** Takes in each frame of `binRows` from output `from` to output `to` − 1. */
  add(binRows: Tensor, from: number, to: number): void {
    if (to <= from) return;
    const candidates = this.survey(binRows, from, to);
    if (candidates.length) this.refine(binRows, candidates, from, to);
  }

  take(): Float32Array {
    const powers = Float32Array.from(this.held, (amplitude) => amplitude ** 2);
    this.held.fill(0);
    return powers;
  }

  /** Holds the coarse samples, and returns the frames whose ceiling is higher still. */
  private survey(binRows: Tensor, from: number, to: number): Candidate[] {
    const { tf } = tensorBackend();
    const { held, coarse, blocks } = this;
    const [rows, columns] = binRows.shape;
    const frames = columns / blocks;
    const [re, im] = [0, rows / 2].map((first) => tf.slice(binRows, first, rows / 2));
    const magnitudes = tf.sqrt(tf.add(tf.square(re), tf.square(im)));
    const candidates: Candidate[] = [];
    for (const { first, count } of piecesOf(this.filters.length, columns * coarse.points)) {
      const filters = this.filters.slice(first, first + count);
      const tops = scoped(() => {
        const powers = envelopePowers(binRows, filters, coarse);
        const inside = tf.slice(powers, COARSE * from, COARSE * (to - 1 - from) + 1);
        return tf.sqrt(tf.max(inside, 0)).dataSync();
      });
      const slacks = scoped(() => this.slacksOf(magnitudes, filters).dataSync());
      for (let i = 0; i < count * blocks; i++) {
        const filter = first + Math.floor(i / blocks);
        const slot = (i % blocks) * this.filters.length + filter;
        const end = (i + 1) * frames;
        for (let at = i * frames; at < end; at++) held[slot] = Math.max(held[slot], tops[at]);
        for (let at = i * frames; at < end; at++)
          if (tops[at] + slacks[at] > held[slot])
            candidates.push({ filter, column: at % columns, slot });
      }
    }
    return candidates;
  }

  /** How far each envelope can rise above its coarse samples, as [filter, 1, column]. */
  private slacksOf(magnitudes: Tensor, filters: readonly Taps[]): Tensor {
    const { tf } = tensorBackend();
    const { bends } = this;
    const picks = new Int32Array(filters.length * bends.length);
    const gains = new Float32Array(picks.length);
    let at = 0;
    for (const { firstBin, weights } of filters) {
      for (let tap = 0; tap < bends.length; tap++) {
        picks[at] = wrapBin(firstBin + tap, magnitudes.shape[0]);
        gains[at++] = bends[tap] * weights[tap];
      }
    }
    return product(
      tf.tensor(gains, [filters.length, 1, bends.length]),
      pickRows(magnitudes, picks, [filters.length, bends.length]),
    );
  }

  private refine(
    binRows: Tensor,
    candidates: readonly Candidate[],
    from: number,
    to: number,
  ): void {
    const { held, fine } = this;
    const each = FINE * (to - 1 - from) + 1;
    for (const { first, count } of piecesOf(candidates.length, fine.dft.points)) {
      const own = candidates.slice(first, first + count);
      const powers = fine.powers(binRows, own, FINE * from, each);
      const tops = Float64Array.from(own.map(({ slot }) => held[slot] ** 2));
      raiseToCrests(tops, powers);
      own.forEach(({ slot }, i) => (held[slot] = Math.max(held[slot], Math.sqrt(tops[i]))));
    }
  }
}
