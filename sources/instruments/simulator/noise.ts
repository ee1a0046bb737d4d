import { blockMemory } from '../../recycling.js';
import { TURN, valuesPerSample, voltsOf, type View } from './emitter.js';
import { randomAt, randomSequence } from './random.js';

const TABLE_VALUES = 2 ** 20;
const PIECE_VALUES = 2 ** 11;

/**
 * White Gaussian noise, at the cost of a copy: short pieces from random places in one table.
 * The table holds 512 pieces, which keeps the density flat to about 0.2 dB in any bandwidth.
 */
export class NoiseFloor {
  private readonly table = new Float32Array(TABLE_VALUES + PIECE_VALUES);
  private readonly width: number;

  constructor(
    densityDbmPerMhz: number,
    view: View,
    private readonly seed: number,
  ) {
    this.width = valuesPerSample(view);
    // I and Q share the power in the whole rate. Real samples span half the rate, and a real
    // sine's mean square is half its amplitude squared.
    const share = this.width === 2 ? 1 / 2 : 1 / 4;
    const sigma = voltsOf(densityDbmPerMhz) * Math.sqrt((share * view.sampleRateHz) / 1e6);
    const random = randomSequence(~seed);
    for (let i = 0; i < this.table.length; i += 2) {
      const radius = sigma * Math.sqrt(-2 * Math.log(1 - random()));
      const angle = TURN * random();
      this.table[i] = radius * Math.cos(angle);
      this.table[i + 1] = radius * Math.sin(angle);
    }
  }

  samples(firstIndex: number, count: number): Float32Array {
    const values = new Float32Array(blockMemory(4 * count * this.width));
    for (let at = 0; at < values.length;) {
      const position = firstIndex * this.width + at;
      const piece = Math.floor(position / PIECE_VALUES);
      const within = position % PIECE_VALUES;
      const from = Math.floor(randomAt(this.seed, piece) * TABLE_VALUES) + within;
      const length = Math.min(PIECE_VALUES - within, values.length - at);
      values.set(this.table.subarray(from, from + length), at);
      at += length;
    }
    return values;
  }
}
