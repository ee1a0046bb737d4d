import { createHash, type Hash } from 'node:crypto';
import { workerData } from 'node:worker_threads';
import { instantiate, type Backend } from './backend.js';
import { Board, Word, type Claim } from './board.js';
import { CrewMember, jobAt } from './crew.js';

export interface WorkerSetup {
  readonly backend: Backend;
  readonly memory: WebAssembly.Memory;
  readonly words: Int32Array<SharedArrayBuffer>;
  readonly stackAt: number;
  readonly index: number;
}

/** Adds `bytes` from `at` to the hash `id`; or, with `ends`, writes its digest there. */
export type HashJob = [id: number, at: number, bytes: number, ends: number];

const { backend, memory, words, stackAt, index } = workerData as WorkerSetup;
const board = new Board(words);
const member = new CrewMember(board, memory, instantiate(backend, memory, stackAt), index);
const hashes = new Map<number, Hash>();

function hash(claim: Claim): void {
  const { heap } = member;
  const [id, at, bytes, ends] = new Int32Array(heap.buffer, jobAt(board, claim.ticket), 4);
  const running = hashes.get(id) ?? createHash('sha256');
  if (ends) {
    heap.set(running.digest(), at);
    hashes.delete(id);
  } else {
    hashes.set(id, running.update(heap.subarray(at, at + bytes)));
  }
  board.finish(claim);
}

// A hash's state cannot move between threads, so the first worker runs them all, ahead of other work.
const isHasher = index === 1;
if (isHasher) {
  Atomics.store(words, Word.hasHasher, 1);
  Atomics.notify(words, Word.hasHasher);
}

for (;;) {
  const { news } = board;
  const hashing = isHasher ? board.claimHash() : undefined;
  const claim = hashing ?? board.claim();
  if (hashing) hash(hashing);
  else if (claim) member.work(claim);
  else board.sleep(news);
}
