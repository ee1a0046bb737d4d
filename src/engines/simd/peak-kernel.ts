import type { KernelInput, PeakKernel } from '../engine.js';
import type { PeakPlan } from '../plans.js';
import { Arena } from './arena.js';
import { KERNEL_FULL_SCALE, withInput, type Fields } from './jobs.js';
import type { Pool } from './pool.js';
import { storeTwiddles, wrapBin } from './twiddles.js';

/** Fixed, so that how a batch is divided never depends on the number of threads. */
const MOST_TASKS = 32;

const FIRST_FRAMES = 64;

function bitsOf(value: number): number {
  return new Int32Array(Float32Array.of(value).buffer)[0];
}

export class SimdPeakKernel implements PeakKernel {
  private readonly arena: Arena;
  private readonly fixed: Fields;
  private readonly held: Float32Array;
  private readonly levels: Float32Array;
  private readonly scratchBytes: number;
  private framesHeld = 0;
  /** Rows of `levels` from the last job, which the workers may still be filling. */
  private rows = 0;

  constructor(
    private readonly pool: Pool,
    { frameLength, hop, windows, mostGain }: PeakPlan,
  ) {
    const arena = (this.arena = new Arena(pool));
    const lengths = new Set(windows.map(({ length }) => length));
    const twiddles = new Map(
      [...lengths].map((length) => [length, storeTwiddles(arena, 4 * length)]),
    );
    let wrap = 0;
    const rows = windows.flatMap(({ length, margin, taps, slack }) => {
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
    const table = arena.zeros(rows.length);
    new Int32Array(table.buffer, table.byteOffset, rows.length).set(rows);
    const longest = Math.max(...lengths);
    this.held = arena.zeros(windows.length);
    this.levels = arena.zeros(MOST_TASKS * windows.length);
    this.scratchBytes =
      4 * pool.lanes * (2 * (frameLength + wrap + Math.max(frameLength, longest)) + 5 * longest);
    this.fixed = {
      length: frameLength,
      twiddles: storeTwiddles(arena, frameLength),
      wrap,
      longest,
      hop,
      windows: windows.length,
      table: table.byteOffset,
      held: this.held.byteOffset,
      levels: this.levels.byteOffset,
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

  take(): Float32Array {
    this.holdRows();
    const powers = Float32Array.from(this.held, (power) => power / KERNEL_FULL_SCALE ** 2);
    this.held.fill(0);
    this.framesHeld = 0;
    return powers;
  }

  close(): void {
    this.arena.close();
  }

  private runFrames(input: KernelInput, valid: number, firstFrame: number, frames: number): void {
    const { pool, fixed } = this;
    this.holdRows();
    const framesPerTask = pool.lanes * Math.ceil(frames / pool.lanes / MOST_TASKS);
    this.rows = Math.ceil(frames / framesPerTask);
    const batch = withInput(input, { valid, firstFrame, frames, framesPerTask });
    pool.fork({ kind: 'peaks', fixed, batch }, this.rows, this.scratchBytes);
  }

  private holdRows(): void {
    const { held, levels, rows } = this;
    if (rows === 0) return;
    this.pool.join();
    this.rows = 0;
    for (let at = 0; at < rows * held.length;) {
      for (let window = 0; window < held.length; window++, at++) {
        if (levels[at] > held[window]) held[window] = levels[at];
      }
    }
  }
}
