import type { Engine, KernelInput, SampleType } from '../engines/engine.js';
import { scalingOf, type Samples } from '../model/block.js';

const AMPLE_VALUES = 2 ** 21;

/**
 * The samples of one record that some stage still needs, in the engine's memory. Kernels may still
 * be reading older ones, so none is ever written over: the queue moves on to other memory instead.
 */
export class SampleQueue {
  /** Samples in the record so far. */
  length = 0;
  /** The source has said that the record will be at least this long. */
  promised = 0;
  /** Samples before this index may be dropped. */
  neededFrom = 0;
  /** The index in the record of the first sample in `store`. */
  private start = 0;
  private store: Samples;
  /** `store` is a source's block, whose samples past `length` are yet to come. */
  private adopted = false;
  private readonly width: number;

  constructor(
    private readonly engine: Engine,
    private readonly type: SampleType,
    private readonly complex: boolean,
  ) {
    this.width = complex ? 2 : 1;
    this.store = engine.allocate(type, 0);
  }

  /** If a block lies in the engine's memory already, moves the queue in front of it. */
  adopt(block: Samples): void {
    const kept = this.needed();
    if (kept.length >= block.length) return;
    const store = this.engine.intake?.keep(this.type, block, kept.length);
    if (store) this.moveTo(store, true);
  }

  /** Puts `piece` after the record's end. It joins the record when `length` is raised. */
  place(piece: Samples): KernelInput {
    const count = piece.length / this.width;
    if (this.adopted) {
      const next = this.slice(this.length, this.length + count);
      const { buffer, byteOffset, length } = next.samples;
      if (buffer === piece.buffer && byteOffset === piece.byteOffset && length === piece.length)
        return next;
    }
    const room = this.reserve(count);
    this.engine.copy(room.samples, piece);
    return room;
  }

  /** Room for `count` more samples. They join the record when `length` is raised. */
  reserve(count: number): KernelInput {
    const end = this.length + count;
    if (this.adopted || (end - this.start) * this.width > this.store.length) {
      const needed = this.needed().length + count * this.width;
      // The room to spare bounds how often a sample is moved.
      const spare = Math.max(needed, Math.min(6 * needed, AMPLE_VALUES));
      this.moveTo(this.engine.allocate(this.type, needed + spare), false);
    }
    return this.slice(this.length, end);
  }

  /** `count` samples from `from`, with silence after the end of the record. */
  read(from: number, count: number): KernelInput {
    if (from + count > this.length) {
      const { samples } = this.reserve(from + count - this.length);
      samples.fill(scalingOf(samples).zero);
    }
    return this.slice(from, from + count);
  }

  clear(): void {
    this.length = this.promised = this.neededFrom = this.start = 0;
    this.moveTo(this.engine.allocate(this.type, 0), false);
  }

  close(): void {
    this.engine.release(this.store);
  }

  private slice(from: number, to: number): KernelInput {
    const samples = this.store.subarray(
      (from - this.start) * this.width,
      (to - this.start) * this.width,
    );
    return { samples, complex: this.complex };
  }

  private needed(): Samples {
    return this.slice(Math.min(this.neededFrom, this.length), this.length).samples;
  }

  private moveTo(store: Samples, adopted: boolean): void {
    const kept = this.needed();
    this.engine.copy(store, kept);
    this.engine.release(this.store);
    this.store = store;
    this.adopted = adopted;
    this.start = this.length - kept.length / this.width;
  }
}
