import { addedDbAt } from '../calibration/correction.js';
import { channelsIn } from '../hold/reading.js';
import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { memo } from '../memo.js';
import { AVERAGE_SECONDS, NOISE_BANDWIDTH } from '../model/detectors/rms.js';
import { isLiveAnalyser, type HeldTrace } from '../model/hold.js';
import type { FrequencyRange } from '../model/range.js';
import { powerToDb } from '../units.js';

/** Held noise, before calibration, where it is flat. */
export interface Noise {
  /** A tenth of the channels lie under this. */
  readonly level: number;
  /** None reaches this by chance. */
  readonly top: number;
}

export interface Stretch extends Noise, FrequencyRange {
  /** The least that the calibration adds in it. */
  readonly addedDb: number;
}

/** A receiver's floor is flat over this width. */
const STRETCH_HZ = 100e6;
const FEWEST_PICKS = 32;

/** Narrow filters scatter more, so it takes more channels to tell by how much. */
const MOST_PICKS = { narrow: 1024, wide: 64 };

/** Of 10⁵ held channels, the highest is 4.6 times as far above the lowest tenth as the median is. */
const TAIL_RATIO = 7;

/** For a tilt or a ripple in the passband. */
const RIPPLE_DB = 2;

/** Held noise peaks at most this far above what the detector typically holds. */
export const PEAK_SCATTER_DB = 6;

/** What a detector typically holds of Gaussian noise, over its mean power. */
export function noiseOverMeanDb({ detector }: HeldTrace): number {
  return detector === 'peak' ? 10 : detector === 'quasi-peak' ? 5 : 0;
}

/** The mean of n = BT powers, from its tenth percentile up to so many σ, by Wilson and Hilferty's cube. */
export function rmsScatterDb(
  { rbwHz, watchedSeconds }: HeldTrace,
  sigmas: number,
  mostSeconds = AVERAGE_SECONDS,
): number {
  const n = Math.max(1, rbwHz * Math.min(watchedSeconds, mostSeconds));
  const root = (z: number): number => 1 - 1 / (9 * n) + z / (3 * Math.sqrt(n));
  return 3 * powerToDb(root(sigmas) / root(-1.28));
}

/** The most that noise can scatter. What scatters more is a comb or a slope. */
function widestScatterDb(trace: HeldTrace): number {
  const { analyser, detector } = trace;
  if (!analyser) return (detector === 'rms' ? rmsScatterDb(trace, 5) : PEAK_SCATTER_DB) + RIPPLE_DB;
  // A point that lasts few filter lengths scatters as one sample does, in any detector.
  const watchedSeconds =
    analyser.detector === 'sample' && isLiveAnalyser(trace) ? 0 : analyser.dwellSeconds;
  const fewDb =
    watchedSeconds === undefined ? 0 : rmsScatterDb({ ...trace, watchedSeconds }, 5, Infinity);
  return Math.max(PEAK_SCATTER_DB, fewDb) + RIPPLE_DB;
}

/** What the trace would read if the power between bursts were noise. NaN if that is not known. */
export function quietOf(trace: HeldTrace): Noise {
  const { quietDbfsPerHz = NaN } = trace.health.activity ?? {};
  const level = quietDbfsPerHz + powerToDb(NOISE_BANDWIDTH * trace.rbwHz) + noiseOverMeanDb(trace);
  return { level, top: level + widestScatterDb(trace) };
}

function stretchOf(trace: HeldTrace, range: FrequencyRange): Stretch[] {
  const { levels, startHz, stepHz } = trace;
  // A sliver of a sweep may lie between two channels.
  const reach = { fromHz: range.fromHz - stepHz / 2, toHz: range.toHz + stepHz / 2 };
  const [first, last] = channelsIn(trace, levels.length, reach);
  const most = trace.rbwHz < SURVEY_RBW_HZ ? MOST_PICKS.narrow : MOST_PICKS.wide;
  const stride = Math.ceil((last - first + 1) / most);
  const picks: number[] = [];
  let addedDb = Infinity;
  for (let i = first; i <= last; i += stride) {
    const db = addedDbAt(trace, startHz + i * stepHz);
    if (Number.isNaN(levels[i] - db)) continue;
    picks.push(levels[i] - db);
    addedDb = Math.min(addedDb, db);
  }
  if (picks.length === 0) return [];
  const sorted = Float32Array.from(picks).sort();
  const [level, median] = [0.1, 0.5].map((share) => sorted[Math.floor(share * sorted.length)]);
  const top = level + Math.min(widestScatterDb(trace), TAIL_RATIO * (median - level));
  return [{ ...range, level, top, addedDb }];
}

/** A trace's lowest levels, taken for noise. */
export const stretchesOf = memo((trace: HeldTrace): Stretch[] => {
  const { fromHz, toHz, levels } = trace;
  const most = Math.floor(levels.length / FEWEST_PICKS);
  const count = Math.max(1, Math.min(most, Math.ceil((toHz - fromHz) / STRETCH_HZ)));
  const edgeHz = (k: number): number => (k < count ? fromHz + (k * (toHz - fromHz)) / count : toHz);
  return Array.from({ length: count }, (_, k) =>
    stretchOf(trace, { fromHz: edgeHz(k), toHz: edgeHz(k + 1) }),
  ).flat();
});

/** The noise of a trace's stretches at one frequency, after calibration. Beyond them, the nearest. */
export function noiseAt(trace: HeldTrace, stretches: readonly Stretch[], hz: number): Noise {
  const { level, top } =
    stretches.find(({ toHz }) => hz <= toHz) ?? stretches[stretches.length - 1];
  const addedDb = addedDbAt(trace, hz);
  return { level: level + addedDb, top: top + addedDb };
}
