import { around, endsOf, isDue, type Cell } from './cell.js';
import { isNoisy, isPulseOnFineNoise, NOISE_SAMPLES } from './noise.js';
import { settlesOn } from './settling.js';

const FEWEST_HITS = 8;

/** Of floats with noise on them. Sparse pulses bring these few in many cells. */
const FEWEST_EXACT_HITS = 3;

/** The top code of a quantised sine holds at most 1 / (√2 − 1) = 2.41 times the next one's count. */
const PILE_UP = 4;

const MOST_NEIGHBOURS = 16;
const FEWEST_NEIGHBOURS = 4;

/** The distinct values nearest to `end` on its side of `middle`, nearest first. */
function neighboursOf(
  { samples }: Cell,
  end: number,
  middle: number,
): { depth: number; count: number }[] {
  const found: { depth: number; count: number }[] = [];
  let deepest = Math.abs(end - middle);
  for (let at = 0; at < samples.length; at++) {
    const depth = Math.abs(end - samples[at]);
    if (depth > deepest || depth === 0) continue;
    // Not findLastIndex: a closure over `depth` would allocate for every sample.
    let place = found.length - 1;
    while (place >= 0 && found[place].depth > depth) place--;
    if (place >= 0 && found[place].depth === depth) found[place].count++;
    else found.splice(place + 1, 0, { depth, count: 1 });
    if (found.length > MOST_NEIGHBOURS) found.pop();
    if (found.length === MOST_NEIGHBOURS) deepest = found[MOST_NEIGHBOURS - 1].depth;
  }
  return found;
}

function pilesUp(cell: Cell, end: number, hits: number): boolean {
  const { samples, complex } = cell;
  const width = complex ? 2 : 1;
  const [low, high] = endsOf(cell);
  const neighbours = neighboursOf(cell, end, (low + high) / 2);
  if (neighbours.length < FEWEST_NEIGHBOURS) return false;
  // A cell that cuts one slow crest holds only half of its neighbours.
  const cut = samples.subarray(0, width).includes(end) || samples.subarray(-width).includes(end);
  const most = Math.max(...neighbours.map(({ count }) => count));
  if (hits < (cut ? 2 : 1) * PILE_UP * (most + 1) || settlesOn(cell, end)) return false;
  // A clean tone near a whole fraction of the rate keeps one phase on its crest, far from the others.
  const isolated = neighbours[0].depth > 0.8 * neighbours[neighbours.length - 1].depth;
  if (!isolated) return true;
  const isFlat = (value: number, at: number): boolean =>
    value === end && samples[at + width] === end && samples[at + 2 * width] === end;
  if (samples.some(isFlat)) return true;
  return isNoisy(around(cell, samples.indexOf(end) / width, NOISE_SAMPLES), cell.step);
}

/** Finds a rail of any value at one end of a record's range, by the values that pile up on it. */
export class PileUp {
  private end: number;
  private isRail = false;
  private occasions = 0;
  private innocentHits = 0;
  private sparseCells = 0;
  /** A value from before each hit, which a looped recording repeats too. */
  private readonly leads = new Set<number>();

  /** `sign` is 1 for the high end, and −1 for the low. */
  constructor(private readonly sign: 1 | -1) {
    this.end = -sign * Infinity;
  }

  /** Takes a cell's extreme, and says whether it is the record's too. */
  reaches(end: number): boolean {
    if (this.sign * end > this.sign * this.end) {
      this.end = end;
      this.isRail = false;
      this.occasions = this.innocentHits = this.sparseCells = 0;
      this.leads.clear();
    }
    return end === this.end;
  }

  /** How many of a cell's `hits` on the record's extreme are clipped. */
  clipped(cell: Cell, hits: number): number {
    if (!this.isRail && hits >= FEWEST_HITS) {
      if (isDue(++this.occasions) || hits >= 2 * this.innocentHits) {
        this.isRail = pilesUp(cell, this.end, hits);
        this.innocentHits = Math.max(this.innocentHits, hits);
      }
    }
    if (hits < FEWEST_HITS) this.isRail ||= this.repeatsExactly(cell);
    return this.isRail ? hits : 0;
  }

  private repeatsExactly(cell: Cell): boolean {
    const { samples, complex } = cell;
    if (!(samples instanceof Float32Array) || ++this.sparseCells > FEWEST_HITS) return false;
    const width = complex ? 2 : 1;
    const first = samples.indexOf(this.end);
    for (let at = first; at >= 0; at = samples.indexOf(this.end, at + 1))
      this.leads.add(samples[Math.max(0, at - FEWEST_HITS * width)]);
    return (
      this.leads.size >= FEWEST_EXACT_HITS &&
      isPulseOnFineNoise(around(cell, first / width, NOISE_SAMPLES), this.end)
    );
  }
}
