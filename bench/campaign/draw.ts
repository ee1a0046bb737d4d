import { seeded } from '../../test/support/signal.js';

const POOL_BITS = 16;
const STREAMS = 16;

/** Normal numbers of variance 1/2, in pairs of opposite sign so that their mean is 0. */
const POOL = ((): Float32Array => {
  const [pool, random] = [new Float32Array(2 ** POOL_BITS), seeded(-2)];
  for (let i = 0; i < pool.length; i += 2) {
    pool[i] = Math.sqrt(-Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    pool[i + 1] = -pool[i];
  }
  return pool;
})();

/** One of a seed's independent streams of choices. */
export class Draw {
  private readonly random: () => number;
  private bits: number;

  constructor(seed: number, stream: number) {
    this.random = seeded(seed * STREAMS + stream);
    this.bits = (this.random() * 2 ** 32) | 1;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.random();
  }

  /** Evenly on a logarithmic scale. */
  spanning(low: number, high: number): number {
    return low * (high / low) ** this.random();
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  oneOf<const T>(...values: readonly T[]): T {
    return values[Math.floor(this.random() * values.length)];
  }

  shuffled<T>(values: readonly T[]): T[] {
    const keyed = values.map((value) => ({ value, key: this.random() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ value }) => value);
  }

  /** Adds Gaussian noise. Each value is the sum of two from the pool, so none recurs like a rail. */
  addNoise(values: Float32Array, sigma: number): void {
    let x = this.bits;
    for (let i = 0; i < values.length; i++) {
      x ^= x << 13;
      x ^= x >>> 17;
      x ^= x << 5;
      values[i] += sigma * (POOL[x >>> POOL_BITS] + POOL[x & (POOL.length - 1)]);
    }
    this.bits = x;
  }
}
