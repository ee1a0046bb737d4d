import type { SampleQueue } from '../sample-queue.js';
import type { Cell, Span } from './cell.js';
import { holdsNoise, NOISE_SAMPLES } from './noise.js';

const SHORTEST_RUN = 128;

/** So many zeros at a cell's end may be the start of a run. */
const SHORTEST_START = 16;

/** After this many runs with no noise beside them, silence is natural to the record. */
const MOST_SILENCES = 2;

interface Run {
  readonly from: number;
  to: number;
  /** Noise was found beside it. */
  filled: boolean;
  counted: boolean;
}

/** The first sample at or after `from` that is not zero, counted in the cell. */
function endOfZeros({ samples, complex, moments, sliceSamples }: Cell, from: number): number {
  const width = complex ? 2 : 1;
  const sliceValues = sliceSamples * width;
  let at = from * width;
  while (samples[at] === 0) {
    const m = (4 * at) / sliceValues;
    const silent =
      at % sliceValues === 0 && !(moments[m] || moments[m + 1] || moments[m + 2] || moments[m + 3]);
    at = Math.min(samples.length, at + (silent ? sliceValues : 1));
  }
  return Math.floor(at / width);
}

/** The first of the zeros that end just before `to`, counted in the cell. */
function startOfZeros({ samples, complex }: Cell, to: number): number {
  const width = complex ? 2 : 1;
  let at = to * width;
  while (at > 0 && samples[at - 1] === 0) at--;
  return Math.ceil(at / width);
}

/** Where the cell is quietest, away from its zeros; negative if nowhere. Pulses hide noise elsewhere. */
function quietestStart({ moments, sliceSamples, from, to }: Cell): number {
  const powerOf = (slice: number): number => moments[4 * slice + 2] + moments[4 * slice + 3];
  let [quietest, lowest] = [-1, Infinity];
  for (let slice = 1; from + slice * sliceSamples + NOISE_SAMPLES <= to; slice++) {
    const isClear = [-1, 0, 1, 2].every((step) => powerOf(slice + step) > 0);
    if (isClear && powerOf(slice) < lowest)
      [quietest, lowest] = [from + slice * sliceSamples, powerOf(slice)];
  }
  return quietest;
}

/** Finds, in one record, the zeros that a recorder wrote in place of samples that it lost. */
export class ZeroRuns {
  /** Runs that reach the last cell's end, or whose far side it did not show. */
  private open: Run[] = [];
  private silences = 0;

  constructor(private readonly queue: SampleQueue) {}

  /** How many new runs there are, and which spans of the cell are filled. */
  find(cell: Cell): { count: number; filled: Span[] } {
    const found = { count: 0, filled: [] as Span[] };
    // Unsigned bytes have no code for zero.
    if (cell.samples instanceof Uint8Array || this.silences >= MOST_SILENCES) return found;
    const runs = this.runsIn(cell);
    this.open = [];
    for (const run of runs) {
      const long = run.to - run.from >= SHORTEST_RUN;
      const shown = run.to + NOISE_SAMPLES <= cell.to;
      if (!long && run.to < cell.to) continue;
      if (run.from > cell.from - SHORTEST_START && run.to - run.from >= SHORTEST_START)
        run.filled = this.isNoisyAt(run.from - NOISE_SAMPLES, cell);
      if (shown) run.filled ||= this.isNoisyAt(run.to, cell);
      if (long && !run.counted) run.filled ||= this.isNoisyAt(quietestStart(cell), cell);
      if (run.filled) found.filled.push(run);
      if (run.filled && long && !run.counted) {
        run.counted = true;
        found.count++;
      }
      if (!shown) this.open.push(run);
      else if (!run.filled && ++this.silences >= MOST_SILENCES) break;
    }
    return found;
  }

  /** The open runs, then the cell's own long ones and one at its end. */
  private runsIn(cell: Cell): Run[] {
    const { samples, complex, from } = cell;
    const count = cell.to - from;
    const runs = this.open;
    const last = runs.at(-1);
    let done = 0;
    if (last?.to === from) last.to += done = endOfZeros(cell, 0);
    // Every long run holds one of these probes.
    for (let probe = (count - 1) % SHORTEST_RUN; probe < count; probe += SHORTEST_RUN) {
      if (samples[complex ? 2 * probe : probe] !== 0 || probe < done) continue;
      done = endOfZeros(cell, probe);
      const start = startOfZeros(cell, probe);
      if (done - start >= (done === count ? 1 : SHORTEST_RUN))
        runs.push({ from: from + start, to: from + done, filled: false, counted: false });
    }
    return runs;
  }

  private isNoisyAt(from: number, { step }: Cell): boolean {
    return from >= 0 && holdsNoise(this.queue.read(from, NOISE_SAMPLES), step);
  }
}
