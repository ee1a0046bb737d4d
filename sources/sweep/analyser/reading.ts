import type { Scan } from '../../instruments/analysers/analyser.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import { highest } from '../../../src/hold/slot.js';
import type { Look } from './plan.js';

/** What a run says, without where it came from. */
export type Reading = Omit<Spectrum, 'origin' | 'health'> & { readonly watchedSeconds: number };

/** A peak window loses 0.03 dB this far from its centre, so one reading answers for as much. */
const WINDOW_REACH = 1 / 20;

/** A line whose readings all lie within this is steady. */
const STEADY_DB = 3;

function evenly(fromHz: number, toHz: number, points: number): Float64Array {
  const stepHz = (toHz - fromHz) / Math.max(1, points - 1);
  return Float64Array.from({ length: points }, (_, i) =>
    i && i === points - 1 ? toHz : fromHz + i * stepHz,
  );
}

/** Of more points than were wanted, the highest that is nearest to each of those. */
function thinned(levels: Float32Array, points: number): Float32Array {
  const kept = new Float32Array(points).fill(-Infinity);
  const ratio = (points - 1) / (levels.length - 1);
  levels.forEach((level, i) => {
    const at = Math.round(i * ratio);
    kept[at] = Math.max(kept[at], level);
  });
  return kept;
}

function swept(
  scan: Scan,
  look: Look,
  share: number,
): Pick<Reading, 'frequenciesHz' | 'levels' | 'dwellSeconds' | 'watchedSeconds'> {
  const { fromHz, toHz, levelsDbm, dwellSeconds, sweeps, detector } = scan;
  const levels = share > 1 ? thinned(levelsDbm, look.points) : levelsDbm;
  return {
    frequenciesHz: evenly(fromHz, toHz, levels.length),
    levels,
    // Peaks in a row join into one longer look. Averages stay as short as they were, and samples have none.
    dwellSeconds: { peak: share * dwellSeconds, rms: dwellSeconds }[detector as string],
    watchedSeconds: sweeps * share * dwellSeconds,
  };
}

/**
 * `share` of the analyser's points stand for each of the look's. Undefined where an analyser without
 * the detector can say nothing of it.
 */
export function readingOf(scan: Scan, look: Look, share: number): Reading | undefined {
  const { detector, rbwHz, levelsDbm, fromHz: hz } = scan;
  const facts = { detector, rbwHz, unit: 'dBm', held: true } as const;
  if (look.points > 1) return { ...facts, ...swept(scan, look, share) };
  const seconds = levelsDbm.length * scan.dwellSeconds;
  const stay = { ...facts, dwellSeconds: seconds, watchedSeconds: seconds };
  const top = highest(levelsDbm);
  if (detector === 'peak' && look.detector === 'peak') {
    const frequenciesHz = evenly(hz - WINDOW_REACH * rbwHz, hz + WINDOW_REACH * rbwHz, 2);
    return { ...stay, frequenciesHz, levels: Float32Array.of(top, top) };
  }
  const frequenciesHz = Float64Array.of(hz);
  if (detector === look.detector) return { ...stay, frequenciesHz, levels: Float32Array.of(top) };
  // Every detector reads a steady line's power, and samples can show that a line is steady.
  const least = levelsDbm.reduce((a, b) => Math.min(a, b));
  if (detector !== 'sample' || top - least > STEADY_DB) return undefined;
  const steady = { detector: look.detector, dwellSeconds: AVERAGE_SECONDS };
  return { ...stay, ...steady, frequenciesHz, levels: Float32Array.of(least) };
}
