import { addedDbAt } from '../calibration/correction.js';
import { CISPR_BANDS } from '../model/cispr.js';
import type { HeldTrace } from '../model/hold.js';
import { lessPower } from '../units.js';

type Filtered = Omit<HeldTrace, 'steadySeconds'>;

/** Noise beats with a line, so what lies further under it than this cannot be read. */
const DEPTH_DB = 15;

/** How far down a trace's Gaussian filter is at an offset. CISPR widths are at 6 dB, others at 3. */
export function skirtDb(trace: Pick<HeldTrace, 'detector' | 'rbwHz'>, offsetHz: number): number {
  const isCispr = trace.detector !== 'rms' && CISPR_BANDS.some((b) => b.rbwHz === trace.rbwHz);
  return (isCispr ? 6.0206 : 3.0103) * ((2 * offsetHz) / trace.rbwHz) ** 2;
}

/** The level of the line that stood at the tuning all the time; NaN if the samples were not watched. */
export function spikeLevel(trace: Filtered): number {
  const { offsetDbfs = NaN, offsetCapDbfs = NaN } = trace.health.activity ?? {};
  return Math.min(offsetDbfs, offsetCapDbfs) + addedDbAt(trace, trace.centerHz);
}

/** The highest level with that line's power taken out. `highest` is that with it. */
export function levelBesideSpike(trace: Filtered, highest: number): number {
  const { levels, startHz, stepHz, centerHz } = trace;
  const spike = spikeLevel(trace);
  if (!(spike > highest - DEPTH_DB)) return highest;
  let rest = spike - DEPTH_DB;
  for (let i = 0; i < levels.length; i++) {
    if (!(levels[i] > rest)) continue;
    const part = spike - skirtDb(trace, startHz + i * stepHz - centerHz);
    rest = Math.max(rest, lessPower(levels[i], part));
  }
  return Math.min(highest, rest);
}
