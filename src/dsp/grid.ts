import type { Grid } from '../engines/plans.js';
import { LimitlineError } from '../errors.js';
import type { FrequencyRange } from '../model/range.js';
import { formatHz } from '../units.js';

/** 125 GHz of 120 kHz channels, or 1 GHz of 1 kHz ones. */
const MAX_CHANNELS = 2 ** 22;

/** The most whole bins between channels: within RBW/4, and with three channels in `reach`. */
export function spacingBins(rbwHz: number, reach: FrequencyRange, binHz: number): number {
  const widestHz = Math.min(rbwHz / 4, (reach.toHz - reach.fromHz) / 2);
  return Math.max(1, Math.floor(widestHz / binHz));
}

/** Channels over `range` and one beyond each end, as far as `reach` allows. */
export function gridOver(range: FrequencyRange, reach: FrequencyRange, stepHz: number): Grid {
  const wanted = Math.ceil((range.toHz - range.fromHz) / stepHz) + 2;
  const steps = Math.min(wanted, Math.floor((reach.toHz - reach.fromHz) / stepHz + 1e-9));
  if (steps >= MAX_CHANNELS) {
    throw new LimitlineError(
      `${formatHz(range.fromHz)} to ${formatHz(range.toHz)} needs more than ${MAX_CHANNELS} channels at this bandwidth. Narrow it with --from and --to.`,
    );
  }
  const widthHz = steps * stepHz;
  const centredHz = (range.fromHz + range.toHz - widthHz) / 2;
  const startHz = Math.max(reach.fromHz, Math.min(centredHz, reach.toHz - widthHz));
  return { startHz, stepHz, count: steps + 1, ...coveredBy(range, startHz, startHz + widthHz) };
}

/** The channels of `grid` that serve `range`, and the index of the first. */
export function partOf(grid: Grid, range: FrequencyRange): Grid & { readonly first: number } {
  const { stepHz } = grid;
  const first = Math.max(0, Math.floor((range.fromHz - grid.startHz) / stepHz) - 1);
  const last = Math.min(grid.count - 1, Math.ceil((range.toHz - grid.startHz) / stepHz) + 1);
  const startHz = grid.startHz + first * stepHz;
  return {
    first,
    startHz,
    stepHz,
    count: last - first + 1,
    ...coveredBy(range, grid.fromHz, grid.toHz),
  };
}

function coveredBy(range: FrequencyRange, lowHz: number, highHz: number): FrequencyRange {
  const clamp = (hz: number): number => Math.min(highHz, Math.max(lowHz, hz));
  return { fromHz: clamp(range.fromHz), toHz: clamp(range.toHz) };
}
