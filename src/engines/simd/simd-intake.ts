import type { Samples } from '../../model/block.js';
import type { SampleType } from '../engine.js';
import type { Checksum, Intake } from '../intake.js';
import { NO_JOB, type Pool } from './pool.js';

/** Before each loan, for the samples that the stages still need of the last. */
const HEADROOM_BYTES = 2.25 * 2 ** 20;

interface Loan {
  readonly memory: Uint8Array;
  holders: number;
}

/** Lends parts of the heap to sources, and counts who still holds each. */
export class SimdIntake implements Intake {
  readonly threads: number;
  private readonly loans = new Set<Loan>();
  private hashes = 0;

  constructor(
    private readonly pool: Pool,
    private readonly copy: (to: Samples, from: Samples) => void,
  ) {
    this.threads = pool.threads;
  }

  prepare(): void {
    this.pool.hire(Infinity);
  }

  lend(bytes: number): Buffer {
    const headroom = Math.min(HEADROOM_BYTES, 64 * Math.ceil(bytes / 64));
    const memory = this.pool.heap.allocate(Uint8Array, headroom + bytes + 1);
    this.loans.add({ memory, holders: 1 });
    return Buffer.from(memory.buffer, memory.byteOffset + headroom, bytes);
  }

  keep<T extends Samples>(type: SampleType<T>, samples: T, before: number): T | undefined {
    const loan = this.loanOf(samples);
    const at = samples.byteOffset - before * type.BYTES_PER_ELEMENT;
    if (!loan || at < loan.memory.byteOffset) return undefined;
    loan.holders++;
    return new type(samples.buffer, at, before + samples.length);
  }

  /** Returns false if `samples` are of no loan. */
  giveBack(samples: Samples): boolean {
    const loan = this.loanOf(samples);
    if (!loan || --loan.holders > 0) return loan !== undefined;
    this.loans.delete(loan);
    this.pool.release(loan.memory);
    return true;
  }

  checksum(): Checksum | undefined {
    const { pool } = this;
    if (!pool.hasHasher()) return undefined;
    const id = ++this.hashes;
    let last = NO_JOB;
    const add = (bytes: Uint8Array): void => {
      const own = this.loanOf(bytes) ? bytes : this.lend(bytes.length);
      if (own !== bytes) this.copy(own, bytes);
      last = pool.forkHash([id, own.byteOffset, own.length, 0]);
      if (own !== bytes) this.giveBack(own);
    };
    const digest = (): string => {
      const room = this.lend(32);
      pool.join(pool.forkHash([id, room.byteOffset, 0, 1]));
      const hex = room.toString('hex');
      this.giveBack(room);
      return hex;
    };
    return { add, wait: () => pool.join(last), digest };
  }

  private loanOf({ buffer, byteOffset }: Samples): Loan | undefined {
    for (const loan of this.loans) {
      const { memory } = loan;
      const at = byteOffset - memory.byteOffset;
      if (memory.buffer === buffer && at >= 0 && at < memory.length) return loan;
    }
    return undefined;
  }
}
