import { Worker } from 'node:worker_threads';
import type { Samples } from '../../model/block.js';
import { packagePath } from '../../package-root.js';
import { instantiate, lanesOf, loadAddon, STACK_BYTES, type Backend } from './backend.js';
import { Board, SLOTS, Word } from './board.js';
import { CrewMember } from './crew.js';
import { Heap } from './heap.js';
import { JOB_KINDS, newJobSlots, writeJob, type Job, type JobSlot } from './jobs.js';
import type { HashJob, WorkerSetup } from './worker.js';

/** A worker takes about 30 ms of a core to start, which a short record would not repay. */
const WORK_BEFORE_THREADS_MS = 10;

const WORKER_START_MS = 2000;

/** No task takes a second. */
const LOST_WORKER_MS = 120_000;

/** Released memory that may wait for jobs in flight. More would only push samples out of the cache. */
const MOST_LINGERING_BYTES = 14 * 2 ** 20;

/** Stands for a job that has ended. */
export const NO_JOB = 0;

/**
 * Runs jobs on worker threads while the calling thread goes on to read, inspect and judge. Whenever
 * that has to wait it works too, and tasks go to whoever is free: a worker that is still starting,
 * or never does, only costs speed.
 */
export class Pool {
  readonly heap: Heap;
  readonly lanes: number;
  private readonly board = new Board();
  /** One for each slot of the board, and last the calling thread's own. */
  private readonly jobs: readonly JobSlot[];
  private readonly member: CrewMember;
  private scratch: Uint8Array;
  private workers = 0;
  private aloneMs = 0;
  private posted = 0;
  /** This job and all before it have ended. */
  private retired = 0;
  /** Each is freed once `retired` reaches its ticket. */
  private readonly lingering: { readonly ticket: number; readonly array: Samples }[] = [];
  private lingeringBytes = 0;

  constructor(
    private readonly backend: Backend,
    readonly threads: number,
  ) {
    this.heap = new Heap(
      backend.kind === 'native' ? loadAddon(backend.path).preferHugePages : undefined,
    );
    this.jobs = newJobSlots(this.heap, SLOTS + 1);
    this.scratch = this.heap.allocate(Uint8Array, 0);
    const { memory } = this.heap;
    this.lanes = lanesOf(backend);
    this.member = new CrewMember(
      this.board,
      memory,
      instantiate(backend, memory, this.newStack()),
      0,
    );
    this.board.words[Word.jobsAt] = this.jobs[0].at;
  }

  /**
   * Starts a job once those in `after` have ended, with `scratchBytes` for each thread. Until it is
   * joined, the caller must leave alone all that it reads and writes, but may release it.
   */
  fork(job: Job, tasks: number, scratchBytes: number, after: readonly number[] = []): number {
    if (this.aloneMs > WORK_BEFORE_THREADS_MS) this.hire(tasks - 1);
    this.reserveScratch(scratchBytes);
    const open = after.filter((ticket) => !this.isDone(ticket));
    if (this.workers === 0 || (tasks <= 1 && open.length === 0)) {
      this.runHere(job, tasks);
      return NO_JOB;
    }
    writeJob(job, this.nextSlot());
    return this.post(tasks, open, false);
  }

  /** Whether `forkHash` may be used. */
  hasHasher(): boolean {
    this.hire(1);
    const { words } = this.board;
    if (this.workers > 0) Atomics.wait(words, Word.hasHasher, 0, WORKER_START_MS);
    return Atomics.load(words, Word.hasHasher) > 0;
  }

  forkHash(job: HashJob): number {
    this.nextSlot().integers.set(job);
    return this.post(1, [], true);
  }

  /** Works, or sleeps, until that job has ended. */
  join(ticket: number): void {
    const { board } = this;
    for (let { news } = board; !this.isDone(ticket); news = board.news) {
      const claim = board.claim();
      if (claim) this.member.work(claim);
      else if (!board.sleep(news, LOST_WORKER_MS)) throw new Error('a worker thread was lost');
    }
    const refused = Atomics.exchange(board.words, Word.refused, 0);
    if (refused) throw new Error(`the ${JOB_KINDS[refused - 1]} kernel refused its job`);
  }

  /** Runs a job on this thread, beside any forked ones. */
  runHere(job: Job, tasks: number): void {
    const own = this.jobs[SLOTS];
    const startMs = performance.now();
    this.showHeap();
    writeJob(job, own);
    if (!this.member.run(own.at, 0, tasks))
      throw new Error(`the ${job.kind} kernel refused its job`);
    this.aloneMs += performance.now() - startMs;
  }

  /** Its memory is used again only after the jobs that are now in flight. */
  release(array: Samples): void {
    const { lingering } = this;
    lingering.push({ ticket: this.posted, array });
    this.lingeringBytes += array.byteLength;
    this.retire(NO_JOB);
    while (this.lingeringBytes > MOST_LINGERING_BYTES) this.retire(lingering[0].ticket);
  }

  /** Starts up to so many workers. */
  hire(workers: number): void {
    while (this.workers < Math.min(workers, this.threads - 1)) {
      const workerData: WorkerSetup = {
        backend: this.backend,
        words: this.board.words,
        memory: this.heap.memory,
        stackAt: this.newStack(),
        index: ++this.workers,
      };
      new Worker(packagePath('dist/cli/worker.js'), { workerData, execArgv: [] })
        .on('error', (error) => process.emitWarning(`limitline lost a thread: ${error.message}`))
        .unref();
    }
  }

  private isDone(ticket: number): boolean {
    return ticket <= this.retired || this.board.isDone(ticket);
  }

  /** Joins every job up to `ticket`, and frees what waited for those that have ended. */
  private retire(ticket: number): void {
    const { lingering } = this;
    for (; this.retired < ticket; this.retired++) this.join(this.retired + 1);
    while (this.retired < this.posted && this.isDone(this.retired + 1)) this.retired++;
    while (lingering.length > 0 && lingering[0].ticket <= this.retired) {
      const [{ array }] = lingering.splice(0, 1);
      this.lingeringBytes -= array.byteLength;
      this.heap.release(array);
    }
  }

  private nextSlot(): JobSlot {
    this.retire(this.posted + 1 - SLOTS);
    return this.jobs[(this.posted + 1) % SLOTS];
  }

  private post(tasks: number, after: readonly number[], isHash: boolean): number {
    this.showHeap();
    const grain = Math.ceil(tasks / (2 * this.threads));
    this.board.post(++this.posted, { tasks, grain, after, isHash });
    return this.posted;
  }

  private showHeap(): void {
    const { words } = this.board;
    // Each write takes the cache line away from the workers.
    if (words[Word.heapBytes] !== this.heap.bytes) words[Word.heapBytes] = this.heap.bytes;
  }

  private reserveScratch(bytes: number): void {
    const { words } = this.board;
    // Each array that a kernel takes from it is rounded up to a cache line.
    const perThread = 4096 * (Math.ceil(bytes / 4096) + 1);
    if (perThread <= words[Word.scratchBytes]) return;
    this.retire(this.posted);
    const larger = this.heap.allocate(Uint8Array, perThread * this.threads);
    this.heap.release(this.scratch);
    this.scratch = larger;
    words[Word.scratchAt] = larger.byteOffset;
    words[Word.scratchBytes] = perThread;
  }

  private newStack(): number {
    return this.heap.allocate(Uint8Array, STACK_BYTES).byteOffset;
  }
}
