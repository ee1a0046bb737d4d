/** Jobs that may be in flight at once. A power of two, so that tickets may wrap. */
export const SLOTS = 64;

/** The words that threads share. Those that they contend for have a cache line each. */
export const Word = {
  /** Rises whenever a task may have become free, or a job has ended. Idle threads sleep on it. */
  news: 0,
  sleepers: 1,
  posted: 16,
  heapBytes: 17,
  scratchAt: 18,
  scratchBytes: 19,
  jobsAt: 20,
  /** The kind of a job that its kernel refused, from 1. */
  refused: 21,
  hasHasher: 22,
} as const;

const FIRST_SLOT = 32;
const SLOT_WORDS = 16;
const [CLAIMS, UNFINISHED, TASKS, GRAIN, DONE, IS_HASH, AFTER] = [0, 1, 2, 3, 4, 5, 6];

/** `CLAIMS` has the count of free tasks below a mark of its job, so that no late claim gets the next job's. */
const TASK_BITS = 20;
const TASK_MASK = 2 ** TASK_BITS - 1;

const slotAt = (ticket: number): number => FIRST_SLOT + (ticket & (SLOTS - 1)) * SLOT_WORDS;
const markOf = (ticket: number): number => (ticket >> Math.log2(SLOTS)) << TASK_BITS;

export interface Posting {
  readonly tasks: number;
  /** How many tasks a thread takes at once. */
  readonly grain: number;
  /** Up to two jobs that must have ended first. */
  readonly after: readonly number[];
  readonly isHash: boolean;
}

export interface Claim {
  readonly ticket: number;
  readonly first: number;
  readonly count: number;
}

/** The jobs in flight, in memory that every thread sees. Tickets count them from 1. One thread posts. */
export class Board {
  /** This thread has nothing more to claim before these jobs. */
  private firstOpen = 1;
  private nextHash = 1;

  constructor(
    readonly words = new Int32Array(new SharedArrayBuffer(4 * (FIRST_SLOT + SLOTS * SLOT_WORDS))),
  ) {}

  /** The job that had the slot before must have ended. */
  post(ticket: number, { tasks, grain, after, isHash }: Posting): void {
    const { words } = this;
    const at = slotAt(ticket);
    words[at + TASKS] = words[at + UNFINISHED] = tasks;
    words[at + GRAIN] = grain;
    words[at + IS_HASH] = Number(isHash);
    for (const i of [0, 1]) words[at + AFTER + i] = after[i] ?? ticket - SLOTS;
    Atomics.store(words, at + DONE, ticket - SLOTS);
    Atomics.store(words, at + CLAIMS, markOf(ticket) | tasks);
    Atomics.store(words, Word.posted, ticket);
    this.announce();
  }

  isDone(ticket: number): boolean {
    const done = Atomics.load(this.words, slotAt(ticket) + DONE);
    return ((done - ticket) | 0) >= 0;
  }

  /** Tasks of the oldest job that has some free and waits for no other. Hashes are left alone. */
  claim(): Claim | undefined {
    const { words } = this;
    const end = (Atomics.load(words, Word.posted) + 1) | 0;
    if (((end - this.firstOpen) | 0) > SLOTS) this.firstOpen = (end - SLOTS) | 0;
    for (let ticket = this.firstOpen; ticket !== end;) {
      const at = slotAt(ticket);
      const claims = Atomics.load(words, at + CLAIMS);
      const left = claims & TASK_MASK;
      const isOpen = left > 0 && claims - left === markOf(ticket) && !words[at + IS_HASH];
      if (isOpen && this.isDone(words[at + AFTER]) && this.isDone(words[at + AFTER + 1])) {
        const count = Math.min(left, words[at + GRAIN]);
        if (Atomics.compareExchange(words, at + CLAIMS, claims, claims - count) !== claims)
          continue;
        return { ticket, first: words[at + TASKS] - left, count };
      }
      const next = (ticket + 1) | 0;
      if (!isOpen && ticket === this.firstOpen) this.firstOpen = next;
      ticket = next;
    }
    return undefined;
  }

  /** The next hash, for the one thread that runs them all in order. */
  claimHash(): Claim | undefined {
    const { words } = this;
    const end = (Atomics.load(words, Word.posted) + 1) | 0;
    while (this.nextHash !== end) {
      const ticket = this.nextHash;
      this.nextHash = (ticket + 1) | 0;
      // In this order: a slot is filled again only once its job is done.
      if (Atomics.load(words, slotAt(ticket) + IS_HASH) && !this.isDone(ticket))
        return { ticket, first: 0, count: 1 };
    }
    return undefined;
  }

  finish({ ticket, count }: Claim): void {
    const at = slotAt(ticket);
    if (Atomics.sub(this.words, at + UNFINISHED, count) !== count) return;
    Atomics.store(this.words, at + DONE, ticket);
    this.announce();
  }

  /** Read this before looking for work, and give it to `sleep` if there was none. */
  get news(): number {
    return Atomics.load(this.words, Word.news);
  }

  /** Returns false if nothing happened in that time. */
  sleep(news: number, timeoutMs = Infinity): boolean {
    const { words } = this;
    Atomics.add(words, Word.sleepers, 1);
    const outcome = Atomics.wait(words, Word.news, news, timeoutMs);
    Atomics.sub(words, Word.sleepers, 1);
    return outcome !== 'timed-out';
  }

  private announce(): void {
    const { words } = this;
    Atomics.add(words, Word.news, 1);
    if (Atomics.load(words, Word.sleepers) > 0) Atomics.notify(words, Word.news);
  }
}
