// Results of version 0.1 do not say how their samples moved in time. These are the signs that they keep.
import { addedDbAt } from '../calibration/correction.js';
import { floorLevel } from '../hold/reading.js';
import { isWindow, surveyOf } from '../hold/survey.js';
import { tunedAlike } from '../hold/trace-index.js';
import { AVERAGE_SECONDS } from '../model/detectors/rms.js';
import type { HeldTrace } from '../model/hold.js';
import { powerToDb } from '../units.js';
import type { Surroundings } from './evidence.js';
import { noiseOverMeanDb, PEAK_SCATTER_DB, rmsScatterDb, type Noise } from './noise.js';

/** A DC spike reaches this many filter widths. */
const SPIKE_WIDTHS = 2;

/** Nine tenths of white noise lie under 1.28 σ, and so under this in all but a few traces. */
const FLAT_SIGMAS = 3;

/** Peaks that no noise has. */
function showsPulses(trace: HeldTrace, siblings: readonly HeldTrace[]): boolean {
  const overDb = (peak: HeldTrace, levels = peak.levels): number =>
    floorLevel({ ...peak, levels }, trace) - floorLevel(trace, trace) - noiseOverMeanDb(peak);
  const peaks = trace.settledPeakLevels ?? trace.peakLevels;
  if (peaks) return overDb(trace, peaks) > PEAK_SCATTER_DB;
  const windows = trace.detector === 'rms' ? tunedAlike(trace, siblings).filter(isWindow) : [];
  return windows.some((w) => overDb(w) - powerToDb(w.rbwHz / trace.rbwHz) > PEAK_SCATTER_DB);
}

/** More ripple than white noise has, away from the tuning. */
function isUneven(trace: HeldTrace): boolean {
  const { levels, startHz, stepHz, centerHz, rbwHz } = trace;
  const rising = levels
    .map((level, i) => {
      const hz = startHz + i * stepHz;
      return Math.abs(hz - centerHz) > SPIKE_WIDTHS * rbwHz ? level - addedDbAt(trace, hz) : NaN;
    })
    .filter((level) => !Number.isNaN(level))
    .sort();
  const [low, high] = [0.1, 0.9].map((share) => rising[Math.floor(share * rising.length)]);
  // The highest of m means scatters less than one does, by about √(1.4 ln m).
  const held = Math.max(1, 1.4 * Math.log(trace.watchedSeconds / AVERAGE_SECONDS));
  return high - low > rmsScatterDb(trace, FLAT_SIGMAS) / Math.sqrt(held);
}

/**
 * A radio's view may be full of a device's bursts, which nothing here would show. So its fail is
 * taken back only where it has the shape of noise.
 */
export function looksLikeNoise(trace: HeldTrace, siblings: readonly HeldTrace[]): boolean {
  const isRadios = trace.detector === 'rms' && trace.centerHz > 0;
  return !showsPulses(trace, siblings) && !(isRadios && isUneven(trace));
}

/** The level over time is that of a capture's survey, if it has only one. */
export function quietestOver(trace: HeldTrace, around: Surroundings): Noise | undefined {
  const [survey, other] = surveyOf(around.siblings);
  if (survey !== trace || other) return undefined;
  const quietest = Math.min(...around.levelOverTime.map(({ level }) => level));
  const level = quietest - addedDbAt(trace, trace.centerHz);
  return { level, top: level };
}
