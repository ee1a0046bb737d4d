import type { Mixer } from '../model/mixer.js';
import type { Table } from '../model/table.js';

export interface FullScalePoint {
  /** The receiver's own. */
  readonly frequencyHz: number;
  readonly fullScaleDbm: number;
}

/** Two measurements of one tone differ by the radio's tuning error at most. */
const SAME_FREQUENCY = 100e-6;

export const SIMULATED_MARK = '# Simulated: this says nothing about a real receiver.\n';

export function isSameRow(rowHz: number, hz: number): boolean {
  return Math.abs(rowHz - hz) <= SAME_FREQUENCY * hz;
}

/** The heading names the gain, and a mixer whose loss is in the levels, so that no table holds two kinds. */
export function fullScaleHeading(gainDb: number | null, through?: Mixer): string {
  const gain = gainDb === null ? '' : ` at ${gainDb} dB gain`;
  if (!through) return `Full scale${gain} (dBm)`;
  const { loHz, sideband } = through;
  const side = loHz < 0 ? 'as an up-converter' : `on the ${sideband} sideband`;
  return `Full scale${gain} through the mixer with LO ${Math.round(Math.abs(loHz)) / 1e6} MHz ${side} (dBm)`;
}

/** What such a heading says of its mixer. */
export function mixerInHeading(heading: string): Table['through'] {
  if (!/through the mixer/i.test(heading)) return undefined;
  const [, mhz, side] = /LO (\d+\.?\d*) MHz (?:on the|as an) (upper|lower|up-)/.exec(heading) ?? [];
  if (!mhz) return {};
  const loHz = Math.round(Number(mhz) * 1e6);
  return { loHz: side === 'up-' ? -loHz : loHz, sideband: side === 'lower' ? side : 'upper' };
}

/** The table as CSV. A later point replaces an earlier one at its frequency. */
export function fullScaleCsv(
  heading: string,
  points: readonly FullScalePoint[],
  earlier?: Table,
  simulated = false,
): string {
  let rows = earlier?.frequenciesHz.map((hz, i) => ({ hz, dbm: earlier.valuesDb[i] })) ?? [];
  for (const { frequencyHz, fullScaleDbm } of points) {
    rows = rows.filter(({ hz }) => !isSameRow(hz, frequencyHz));
    rows.push({ hz: Math.round(frequencyHz), dbm: Number(fullScaleDbm.toFixed(2)) });
  }
  const lines = rows.sort((a, b) => a.hz - b.hz).map(({ hz, dbm }) => `${hz / 1e6},${dbm}\n`);
  const mark = simulated ? SIMULATED_MARK : '';
  return `# limitline full-scale table version 1\n${mark}Frequency (MHz),${heading}\n${lines.join('')}`;
}
