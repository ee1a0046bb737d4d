import type { Spectrum } from '../model/spectrum.js';

/** Frequencies rounded in a file stray from an even grid by up to this share of a step. */
const EVEN = 0.25;

/** A final reading may be moved by this share of its RBW. Any more, and it may meet another limit. */
const EXACT = 0.1;

/** More points than this are a sweep, which must not fall apart into a trace for each. */
const MAX_LIST_POINTS = 4000;

export type Run = readonly [first: number, last: number];

/** Whether points this far apart are single readings, which say nothing of what lies between. */
export function areSingle({ detector, rbwHz, levels }: Spectrum, stepHz: number): boolean {
  return detector !== 'peak' && levels.length <= MAX_LIST_POINTS && stepHz > (rbwHz ?? Infinity);
}

function isEven(spectrum: Spectrum, [first, last]: Run): boolean {
  const { frequenciesHz: hertz, rbwHz } = spectrum;
  const stepHz = (hertz[last] - hertz[first]) / (last - first);
  const strayHz = areSingle(spectrum, stepHz) ? EXACT * Number(rbwHz) : EVEN * stepHz;
  for (let i = first + 1; i < last; i++) {
    if (Math.abs(hertz[i] - hertz[first] - (i - first) * stepHz) > strayHz) return false;
  }
  return true;
}

/** Cuts a logarithmic or segmented sweep into evenly spaced runs, which share their end points. */
function evenRuns(spectrum: Spectrum, run: Run): Run[] {
  if (isEven(spectrum, run)) return [run];
  const middle = (run[0] + run[1]) >>> 1;
  return [...evenRuns(spectrum, [run[0], middle]), ...evenRuns(spectrum, [middle, run[1]])];
}

/** A step this much longer than those on both sides of it is a range that was not swept. */
function isSkip(hertz: Float64Array, i: number): boolean {
  const step = (at: number): number => hertz[at + 1] - hertz[at] || 0;
  const beside = Math.max(step(i - 1), step(i + 1));
  return beside > 0 && step(i) > 20 * beside;
}

/** The points of a spectrum as runs that each fit an even grid. */
export function runsOf(spectrum: Spectrum): Run[] {
  const hertz = spectrum.frequenciesHz;
  const runs: Run[] = [];
  for (let first = 0, i = 0; i < hertz.length; i++) {
    if (i + 1 < hertz.length && !isSkip(hertz, i)) continue;
    for (const run of evenRuns(spectrum, [first, i])) runs.push(run);
    first = i + 1;
  }
  return runs;
}
