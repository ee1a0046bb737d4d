import { memo } from '../../memo.js';
import type { KernelInput, PeakKernel } from '../engine.js';
import { wrapBin, type PeakPlan, type Scout, type Sieve } from '../plans.js';
import { Arena } from './arena.js';
import { KERNEL_FULL_SCALE, withInput, type Fields } from './jobs.js';
import { NO_JOB, type Pool } from './pool.js';
import { storeTwiddles } from './twiddles.js';

/** Fixed, so that how a batch is divided never depends on the number of threads. */
const MOST_TASKS = 32;

/** A task ends by transforming the few frames that it has gathered, so it should not be short. */
const TASK_SAMPLES = 2 ** 16;

const FIRST_FRAMES = 64;

function bitsOf(value: number): number {
  return new Int32Array(Float32Array.of(value).buffer)[0];
}

/** The `Sieve`s of src/kernels/sieve.h, and the room that they need. */
function storeSieves(arena: Arena, sieves: readonly Sieve[], frameLength: number): Fields {
  let [sievePad, longestSieve] = [0, 0];
  const tapsAt = memo(({ taps }: Scout) => arena.store(taps));
  const words = sieves.flatMap((sieve) => {
    const { first, hop, count, taps } = sieve.scout;
    const { skip, steps, phases, span, stride, gains } = sieve;
    const reach = taps.length / 2 - 1;
    const end = first + (count - 1) * hop + reach + 1;
    sievePad = Math.max(sievePad, reach - first, end - frameLength);
    longestSieve = Math.max(longestSieve, count, steps * phases);
    return [
      ...[first, hop, count, reach, tapsAt(sieve.scout)],
      ...[skip, steps, phases, span, stride, arena.store(sieve.weights)],
      ...[bitsOf(sieve.bend), bitsOf(sieve.leak)],
      ...[sieve.firstWindow, gains.length / 2, arena.store(gains)],
    ];
  });
  return { sieves: sieves.length, sievePad, longestSieve, sieveTable: arena.storeWords(words) };
}

export class SimdPeakKernel implements PeakKernel {
  private readonly arena: Arena;
  private readonly fixed: Fields;
  /** Jobs take turns to fill these, each starting from the other's rows. */
  private rows: [last: Float32Array, next: Float32Array];
  private readonly rowLength: number;
  private lastRowCount = 0;
  private lastJob = NO_JOB;
  private readonly scratchBytes: number;
  private framesHeld = 0;

  constructor(
    private readonly pool: Pool,
    { frameLength, hop, windows, sieves, mostGain }: PeakPlan,
  ) {
    const arena = (this.arena = new Arena(pool));
    const lengths = new Set(windows.map(({ length }) => length));
    const twiddles = new Map(
      [...lengths].map((length) => [length, storeTwiddles(arena, 4 * length)]),
    );
    let wrap = 0;
    const table = windows.flatMap(({ length, margin, taps, slack }) => {
      const firstBin = wrapBin(taps.firstBin, frameLength);
      wrap = Math.max(wrap, firstBin + taps.weights.length - frameLength);
      return [
        length,
        firstBin,
        margin,
        twiddles.get(length) ?? NaN,
        arena.store(taps.weights),
        bitsOf(slack),
      ];
    });
    const longest = Math.max(...lengths);
    const sieving = storeSieves(arena, sieves, frameLength);
    this.rowLength = 2 * windows.length + sieves.length;
    this.rows = [
      arena.zeros(MOST_TASKS * this.rowLength),
      arena.zeros(MOST_TASKS * this.rowLength),
    ];
    const vectors =
      4 * frameLength + 2 * wrap + 7 * longest + 4 * sieving.sievePad + 3 * sieving.longestSieve;
    this.scratchBytes = 4 * pool.lanes * vectors + 12 * this.rowLength;
    this.fixed = {
      ...sieving,
      length: frameLength,
      twiddles: storeTwiddles(arena, frameLength),
      wrap,
      longest,
      hop,
      windows: windows.length,
      table: arena.storeWords(table),
      mostGain,
    };
  }

  run(input: KernelInput, { frames, valid }: Parameters<PeakKernel['run']>[1]): void {
    // Tasks skip what lies under the level of earlier jobs. So while that rests on few frames,
    // jobs start small and double.
    for (let firstFrame = 0, count; firstFrame < frames; firstFrame += count) {
      count = Math.min(frames - firstFrame, Math.max(FIRST_FRAMES, this.framesHeld));
      this.runFrames(input, valid, firstFrame, count);
      this.framesHeld += count;
    }
  }

  take(goesOn = false): Float32Array {
    const { windows } = this.fixed;
    this.pool.join(this.lastJob);
    const powers = new Float32Array(windows);
    for (let row = 0; row < this.lastRowCount; row++) {
      const levels = this.rows[0].subarray(row * this.rowLength);
      for (let i = 0; i < windows; i++)
        powers[i] = Math.max(powers[i], levels[i], levels[windows + i]);
    }
    if (!goesOn) this.framesHeld = this.lastRowCount = 0;
    return powers.map((power) => power / KERNEL_FULL_SCALE ** 2);
  }

  close(): void {
    this.arena.close();
  }

  private runFrames(input: KernelInput, valid: number, firstFrame: number, frames: number): void {
    const { pool, fixed, lastRowCount } = this;
    const [last, next] = this.rows;
    const wanted = Math.min(
      MOST_TASKS,
      Math.max(2, Math.round((frames * fixed.hop) / TASK_SAMPLES)),
    );
    const framesPerTask = pool.lanes * Math.ceil(frames / pool.lanes / wanted);
    const tasks = Math.ceil(frames / framesPerTask);
    const batch = withInput(input, {
      valid,
      firstFrame,
      frames,
      framesPerTask,
      rows: next.byteOffset,
      lastRows: last.byteOffset,
      lastRowCount,
    });
    const job = { kind: 'peaks', fixed, batch } as const;
    this.lastJob = pool.fork(job, tasks, this.scratchBytes, [this.lastJob]);
    this.rows = [next, last];
    this.lastRowCount = tasks;
  }
}
