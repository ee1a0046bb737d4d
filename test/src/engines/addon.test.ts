import { describe, expect, it } from 'vitest';
import { Receiver } from '../../../src/dsp/receiver.js';
import { instantiate, loadAddon, type Backend } from '../../../src/engines/simd/backend.js';
import { Heap } from '../../../src/engines/simd/heap.js';
import { JOB_KINDS, JOB_WORDS, writeJob } from '../../../src/engines/simd/jobs.js';
import { SimdEngine } from '../../../src/engines/simd/simd-engine.js';
import { everyBackend } from '../../support/engines.js';
import { seeded, TestSignal } from '../../support/signal.js';

const NATIVE = everyBackend().filter((backend) => backend.kind === 'native');
const SCRATCH_BYTES = 2 ** 19;

/** One real job of each kind, each with a private copy of the heap that it ran in. */
function recordJobs(backend: Backend) {
  const engine = new SimdEngine(backend, 1);
  const jobs = new Map<string, { words: Int32Array; heap: Uint8Array }>();
  const run = engine.pool.runHere.bind(engine.pool);
  engine.pool.runHere = (job, ...rest) => {
    const words = new Int32Array(JOB_WORDS);
    writeJob(job, { at: 0, integers: words, floats: new Float32Array(words.buffer) });
    if (!jobs.has(job.kind)) {
      const heap = new Uint8Array(engine.pool.heap.memory.buffer.byteLength + SCRATCH_BYTES);
      heap.set(new Uint8Array(engine.pool.heap.memory.buffer));
      jobs.set(job.kind, { words, heap });
    }
    run(job, ...rest);
  };
  const requests = [
    { detector: 'rms' },
    { detector: 'peak', rbwHz: 50e6 },
    { detector: 'quasi-peak', fromHz: 959.9e6, toHz: 960e6 },
  ] as const;
  const receiver = new Receiver(requests, {}, engine);
  receiver.push(
    new TestSignal({ rateHz: 60e6, centerHz: 960e6, seconds: 1e-3 }).noise(0.1).blocks('i16')[0],
  );
  receiver.end();
  return jobs;
}

describe.each(NATIVE)('the addon on $instructionSet', (backend) => {
  const runTask = instantiate(backend, new Heap().memory, 0);

  it('refuses arguments of the wrong type', () => {
    const heap = new Uint8Array(4096);
    for (const args of [
      [],
      [heap],
      [{}, 0, 0, 0, 0],
      [new Int32Array(9), 0, 0, 0, 0],
      [heap, 'x', 0, 0, 0],
      [heap.subarray(1), 0, 0, 0, 0],
    ]) {
      expect(() => (runTask as any)(...args)).toThrow(TypeError);
    }
    expect(runTask(heap, 4092, 0, 0, 0)).toBe(1);
    expect(runTask(heap, -1, -1, -1, -1)).toBe(1);
    expect(() => loadAddon(backend.path).copy(new Uint8Array(1), heap)).toThrow(TypeError);
  });

  it('runs or refuses damaged jobs, and survives them', () => {
    const random = seeded(7);
    const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)];
    const jobs = recordJobs(backend);
    expect([...jobs.keys()].sort()).toEqual([...JOB_KINDS].sort());
    for (const { words, heap } of jobs.values()) {
      const job = new Int32Array(heap.buffer, 0, JOB_WORDS);
      const start = (task: number) =>
        runTask(heap, 0, task, heap.length - SCRATCH_BYTES, heap.length);
      job.set(words);
      expect(start(0)).toBe(0);
      const outcomes = new Set<number>();
      for (let trial = 0; trial < 1500; trial++) {
        job.set(words);
        do {
          const at = 1 + Math.floor(random() * (JOB_WORDS - 1));
          job[at] = pick([
            0,
            1,
            -1,
            7,
            16,
            56,
            2 ** 31 - 1,
            -(2 ** 31),
            2 ** 28,
            heap.length - 64,
            job[at] + 1,
            job[at] - 1,
            job[at] + 16,
            2 * job[at],
            job[at] >> 1,
          ]);
        } while (random() < 0.4);
        outcomes.add(start(pick([0, 0, 0, 1, 5, 2 ** 27])));
      }
      expect([...outcomes].sort()).toEqual([0, 1]);
    }
  });
});
