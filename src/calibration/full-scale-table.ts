import type { Table } from '../model/table.js';

export interface FullScalePoint {
  readonly frequencyHz: number;
  readonly fullScaleDbm: number;
}

/** Two measurements of one tone differ by the radio's tuning error at most. */
const SAME_FREQUENCY = 100e-6;

/** The heading names the gain, so that levels of two gain settings never end up in one table. */
export function fullScaleHeading(gainDb: number | null): string {
  return gainDb === null ? 'Full scale (dBm)' : `Full scale at ${gainDb} dB gain (dBm)`;
}

/** The table as CSV. A later point replaces an earlier one at its frequency. */
export function fullScaleCsv(
  heading: string,
  points: readonly FullScalePoint[],
  earlier?: Table,
): string {
  let rows = earlier?.frequenciesHz.map((hz, i) => ({ hz, dbm: earlier.valuesDb[i] })) ?? [];
  for (const { frequencyHz, fullScaleDbm } of points) {
    rows = rows.filter(({ hz }) => Math.abs(hz - frequencyHz) > SAME_FREQUENCY * frequencyHz);
    rows.push({ hz: Math.round(frequencyHz), dbm: Number(fullScaleDbm.toFixed(2)) });
  }
  const lines = rows.sort((a, b) => a.hz - b.hz).map(({ hz, dbm }) => `${hz / 1e6},${dbm}\n`);
  return `# limitline full-scale table version 1\nFrequency (MHz),${heading}\n${lines.join('')}`;
}
