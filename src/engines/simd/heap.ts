import { LimitlineError } from '../../errors.js';
import type { Samples } from '../../model/block.js';
import type { SampleType } from '../engine.js';

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;

/** The WebAssembly module's own stack and constants. */
const RESERVED_PAGES = 4;

/** 8 MB, which costs nothing until it is touched. */
const SPARE_PAGES = 128;

/** Offsets stay positive as 32-bit integers. */
export const MAX_PAGES = 32767;

function aligned(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
}

/**
 * Memory that every thread and both builds of the kernels can reach. It grows in place, so an
 * array stays valid until it is released.
 */
export class Heap {
  readonly memory = new WebAssembly.Memory({
    initial: RESERVED_PAGES,
    maximum: MAX_PAGES,
    shared: true,
  });
  bytes = RESERVED_PAGES * PAGE_BYTES;
  /** Rising, and never touching. */
  private readonly holes: { at: number; bytes: number }[] = [];
  private top = RESERVED_PAGES * PAGE_BYTES;

  constructor(private readonly onGrowth?: (bytes: Uint8Array) => void) {}

  /** Its contents are whatever was there before. */
  allocate<T extends Samples>(type: SampleType<T>, length: number): T {
    const at = this.take(aligned(length * type.BYTES_PER_ELEMENT));
    return new type(this.memory.buffer, at, length);
  }

  release({ byteOffset, byteLength }: Samples): void {
    const { holes } = this;
    const hole = { at: byteOffset, bytes: aligned(byteLength) };
    let index = holes.findLastIndex(({ at }) => at < hole.at) + 1;
    if (holes[index]?.at === hole.at + hole.bytes) hole.bytes += holes.splice(index, 1)[0].bytes;
    const before = holes[index - 1];
    if (before && before.at + before.bytes === hole.at) {
      holes.splice(--index, 1);
      hole.at = before.at;
      hole.bytes += before.bytes;
    }
    if (hole.at + hole.bytes === this.top) this.top = hole.at;
    else holes.splice(index, 0, hole);
  }

  private take(bytes: number): number {
    const index = this.holes.findIndex((hole) => hole.bytes >= bytes);
    if (index >= 0) {
      const hole = this.holes[index];
      if (hole.bytes === bytes) return this.holes.splice(index, 1)[0].at;
      hole.bytes -= bytes;
      hole.at += bytes;
      return hole.at - bytes;
    }
    const pages = Math.ceil((this.top + bytes) / PAGE_BYTES);
    if (pages > MAX_PAGES) {
      throw new LimitlineError(
        'This measurement needs more than 2 GB of working memory. Narrow it with --from and --to, or with --detector.',
      );
    }
    const present = this.bytes / PAGE_BYTES;
    if (pages > present) {
      this.memory.grow(Math.min(MAX_PAGES, pages + SPARE_PAGES) - present);
      this.bytes = this.memory.buffer.byteLength;
      this.onGrowth?.(new Uint8Array(this.memory.buffer));
    }
    this.top += bytes;
    return this.top - bytes;
  }
}
