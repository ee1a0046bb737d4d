import type { Band } from '../../engines/plans.js';
import { scalingOf } from '../../model/block.js';
import type { FrequencyRange } from '../../model/range.js';
import { around, endsOf, type Cell } from './cell.js';
import { shortSpectrum } from './short-spectrum.js';

const POINTS = 256;

/** Fewer samples have no spectrum to speak of. */
const FEWEST_POINTS = 32;

/** 6 dB. */
const STRONGER = 4;

const HANN = 2;

/** Whether the strongest signal around the cell's farthest value lies outside `view`. */
export function isDrivenOutOfView(
  cell: Cell,
  band: Band,
  view: readonly FrequencyRange[],
): boolean {
  if (cell.to - cell.from < FEWEST_POINTS) return false;
  const [low, high] = endsOf(cell);
  const { zero } = scalingOf(cell.samples);
  const at = cell.samples.indexOf(high - zero > zero - low ? high : low) / (cell.complex ? 2 : 1);
  const bins = shortSpectrum(around(cell, at, POINTS), HANN);
  const binHz = band.sampleRateHz / bins.length;
  const inView = bins.filter((_, k) => {
    const hz = band.centerHz + (k < bins.length / 2 ? k : k - bins.length) * binHz;
    return view.some(({ fromHz, toHz }) => fromHz - binHz / 2 <= hz && hz <= toHz + binHz / 2);
  });
  return Math.max(...bins) > STRONGER * Math.max(0, ...inView);
}
