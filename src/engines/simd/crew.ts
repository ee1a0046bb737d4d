import type { RunTask } from './backend.js';
import { SLOTS, Word, type Board, type Claim } from './board.js';
import { JOB_WORDS } from './jobs.js';

/** Where a ticket's job lies in the heap. */
export function jobAt({ words }: Board, ticket: number): number {
  return words[Word.jobsAt] + 4 * JOB_WORDS * (ticket & (SLOTS - 1));
}

/** One thread's part in running jobs: the main thread's or a worker's. */
export class CrewMember {
  private bytes: Uint8Array;

  constructor(
    private readonly board: Board,
    private readonly memory: WebAssembly.Memory,
    private readonly runTask: RunTask,
    private readonly index: number,
  ) {
    this.bytes = new Uint8Array(memory.buffer);
  }

  get heap(): Uint8Array {
    if (this.bytes.length < this.board.words[Word.heapBytes]) {
      // Growing by nothing makes this thread see what another has grown.
      this.memory.grow(0);
      this.bytes = new Uint8Array(this.memory.buffer);
    }
    return this.bytes;
  }

  /** The job cannot change while a claim on it is open. */
  work(claim: Claim): void {
    const { board } = this;
    const at = jobAt(board, claim.ticket);
    let ran = false;
    try {
      ran = this.run(at, claim.first, claim.count);
    } finally {
      if (!ran) Atomics.store(board.words, Word.refused, 1 + this.heap[at]);
      board.finish(claim);
    }
  }

  /** Returns false if the kernel refused the job. */
  run(at: number, first: number, count: number): boolean {
    const { words } = this.board;
    const { heap } = this;
    const scratchAt = words[Word.scratchAt] + this.index * words[Word.scratchBytes];
    for (let task = first; task < first + count; task++) {
      if (this.runTask(heap, at, task, scratchAt, scratchAt + words[Word.scratchBytes]))
        return false;
    }
    return true;
  }
}
