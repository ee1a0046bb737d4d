import type { Pool } from './pool.js';

/** The arrays of one kernel, released together. */
export class Arena {
  private readonly arrays = new Set<Float32Array>();

  constructor(private readonly pool: Pool) {}

  zeros(length: number): Float32Array {
    return this.allocate(length).fill(0);
  }

  /** Returns the offset of a copy of `values` times `scale`. */
  store(values: Float32Array, scale = 1): number {
    const array = this.allocate(values.length);
    array.set(scale === 1 ? values : values.map((value) => value * scale));
    return array.byteOffset;
  }

  storeWords(words: readonly number[]): number {
    const { buffer, byteOffset } = this.allocate(words.length);
    new Int32Array(buffer, byteOffset, words.length).set(words);
    return byteOffset;
  }

  close(): void {
    for (const array of this.arrays) this.pool.release(array);
    this.arrays.clear();
  }

  private allocate(length: number): Float32Array {
    const array = this.pool.heap.allocate(Float32Array, length);
    this.arrays.add(array);
    return array;
  }
}
