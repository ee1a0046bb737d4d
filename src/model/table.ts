import type { Mixer } from './mixer.js';
import type { FrequencyRange } from './range.js';

/** Decibels over frequency. */
export interface Table {
  /** The name of the file that it came from, for people. */
  readonly source: string;
  /** Rising. The same frequency twice makes a step. */
  readonly frequenciesHz: readonly number[];
  readonly valuesDb: readonly number[];
  /** Of a full-scale table that holds a mixer's loss: that mixer, as far as its heading says. @internal */
  readonly through?: Partial<Mixer>;
}

/** Decibels that are the same at every frequency, or a table. */
export type Level = number | Table;

export function rangeOf({ frequenciesHz }: Table): FrequencyRange {
  return { fromHz: frequenciesHz[0], toHz: frequenciesHz[frequenciesHz.length - 1] };
}

/** The first row at or above `hz`. */
function rowFrom(frequenciesHz: readonly number[], hz: number): number {
  let [low, high] = [0, frequenciesHz.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (frequenciesHz[middle] < hz) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Straight lines in dB against frequency; the higher value on a step; NaN beyond the table. */
export function levelAt(level: Level, hz: number): number {
  if (typeof level === 'number') return level;
  const { frequenciesHz, valuesDb } = level;
  const row = rowFrom(frequenciesHz, hz);
  if (frequenciesHz[row] === hz) {
    return frequenciesHz[row + 1] === hz
      ? Math.max(valuesDb[row], valuesDb[row + 1])
      : valuesDb[row];
  }
  if (row === 0 || row === frequenciesHz.length) return NaN;
  const share = (hz - frequenciesHz[row - 1]) / (frequenciesHz[row] - frequenciesHz[row - 1]);
  return valuesDb[row - 1] + share * (valuesDb[row] - valuesDb[row - 1]);
}

export function mapLevel(level: Level, change: (db: number) => number): Level {
  return typeof level === 'number'
    ? change(level)
    : { ...level, valuesDb: level.valuesDb.map((db) => change(db)) };
}
