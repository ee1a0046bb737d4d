import { cheapest, LANE_LENGTHS, laneCost } from '../fft-lengths.js';
import type { Arena } from './arena.js';
import type { Fields } from './jobs.js';

/** A sweep plans the same lengths again at every step. */
const cache = new Map<string, Float32Array>();
const CACHED_TABLES = 64;

/** Rows of `lanes` cosines and then `lanes` sines, of −2π × turns(row, lane). */
function table(
  key: string,
  rows: number,
  lanes: number,
  turns: (row: number, lane: number) => number,
): Float32Array {
  let values = cache.get(key);
  if (values) return values;
  values = new Float32Array(2 * rows * lanes);
  for (let row = 0; row < rows; row++) {
    for (let lane = 0; lane < lanes; lane++) {
      const angle = -2 * Math.PI * turns(row, lane);
      values[2 * row * lanes + lane] = Math.cos(angle);
      values[(2 * row + 1) * lanes + lane] = Math.sin(angle);
    }
  }
  if (cache.size >= CACHED_TABLES) cache.clear();
  cache.set(key, values);
  return values;
}

/** Stores exp(−2πik / length) for every k, and returns its offset. */
export function storeTwiddles(arena: Arena, length: number): number {
  return arena.store(table(`${length}`, length, 1, (k) => k / length));
}

export interface WideFft {
  readonly fields: Fields;
  readonly scratchBytes: number;
}

/** The tables of a four-step FFT, split into the two lane FFTs that cost least. */
export function storeWideFft(arena: Arena, length: number, lanes: number): WideFft {
  const splits = LANE_LENGTHS.filter(
    (rows) => rows % 16 === 0 && length % (16 * rows) === 0 && rows * rows <= length,
  );
  // The last term prefers a square matrix, whose strips are the shortest.
  const rows =
    cheapest(
      splits,
      (option) => laneCost(option) + laneCost(length / option) + length / option / 200,
    ) ?? NaN;
  const columns = length / rows;
  const strips = table(
    `strips ${length} ${lanes}`,
    length / lanes,
    1,
    (i) => ((i % rows) * Math.floor(i / rows) * lanes) / length,
  );
  const inStrip = table(`lanes ${length} ${lanes}`, rows, lanes, (k, lane) => (k * lane) / length);
  return {
    fields: {
      rows,
      columns,
      rowTwiddles: storeTwiddles(arena, rows),
      columnTwiddles: storeTwiddles(arena, columns),
      stripTwiddles: arena.store(strips),
      laneTwiddles: arena.store(inStrip),
    },
    scratchBytes: 8 * lanes * (rows + columns),
  };
}
