import { addedDbAt } from '../calibration/correction.js';
import { channelsIn } from '../hold/reading.js';
import { isWindow, surveyBeside, topOf } from '../hold/survey.js';
import { filterOf } from '../hold/trace-index.js';
import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { groupBy, memo } from '../memo.js';
import { isLiveAnalyser, type HeldTrace } from '../model/hold.js';
import { receiverRange } from '../model/mixer.js';
import { powerToDb } from '../units.js';
import type { Surroundings } from './evidence.js';
import {
  noiseOverMeanDb,
  PEAK_SCATTER_DB,
  quietOf,
  stretchesOf,
  type Noise,
  type Stretch,
} from './noise.js';
import { analogueBandwidthHz } from './passband.js';
import { looksLikeNoise, quietestOver } from './untimed.js';

/** What stands this far above the floor is a signal. A receiver's ripple is less. */
export const STANDS_OUT_DB = 6;

/** A receiver's floor changes by less than that over this distance. */
const NEAR_HZ = 600e6;

/** What falls this far on both sides is an emission, however wide. */
const EDGE_DB = 10;

/** A carrier's crest is 1.41 standard deviations, and that of noise over 3. */
const CARRIER_CREST = 2.2;

/** Noise that a passband confines reads up to this far above the same power spread evenly. */
const PASSBAND_DB = 1.5;

/** In a span of fewer filter widths, the lowest levels may be the skirt of a line. */
export const FEWEST_WIDTHS = 4;

/** With fewer points, a saved spectrum is a list of emissions. */
const FEWEST_POINTS = 32;

function lowerOf<T extends Noise>(a: T, b: T): T {
  return b.level < a.level ? b : a;
}

function runningLowest(stretches: readonly Stretch[]): Stretch[] {
  let lowest = stretches[0];
  return stretches.map((stretch) => (lowest = lowerOf(lowest, stretch)));
}

/** For each of some rising stretches: itself, or a lower one that shows it to be a signal. */
function floorsAmong(stretches: readonly Stretch[], onlyBelow: boolean): Noise[] {
  const below = runningLowest(stretches);
  const above = runningLowest(stretches.toReversed()).reverse();
  return stretches.map((own, i) => {
    let near = own;
    for (let k = i - 1; own.fromHz - stretches[k]?.toHz < NEAR_HZ; k--)
      near = lowerOf(near, stretches[k]);
    for (let k = i + 1; !onlyBelow && stretches[k]?.fromHz - own.toHz < NEAR_HZ; k++)
      near = lowerOf(near, stretches[k]);
    if (own.level - near.level > STANDS_OUT_DB) return near;
    const isHump = own.level - Math.max(below[i].level, above[i].level) > EDGE_DB;
    return isHump ? lowerOf(below[i], above[i]) : own;
  });
}

function groupKeyOf(trace: HeldTrace): string {
  const { gainDb, mixer } = trace.calibration ?? {};
  return `${filterOf(trace)} ${gainDb} ${mixer?.loHz} ${mixer?.sideband}`;
}

const groupsOf = memo((traces: readonly HeldTrace[]) => groupBy(traces, groupKeyOf));

/** Across the traces of one filter, gain and mixer, such as a sweep's, by the receiver's frequency. */
const floorsOf = memo((group: readonly HeldTrace[]) => {
  // An oscilloscope's noise falls away above its bandwidth, which says nothing of that below.
  const [edgeHz, onlyBelow] = [analogueBandwidthHz(group[0]), group[0].scopeRateHz !== undefined];
  const rising = group
    .flatMap(stretchesOf)
    .map((own) => ({ ...own, ...receiverRange(group[0].calibration?.mixer, own), own }))
    .filter(({ fromHz }) => fromHz < edgeHz)
    .sort((a, b) => a.fromHz - b.fromHz);
  const floors = floorsAmong(rising, onlyBelow && edgeHz === Infinity);
  return new Map(rising.map(({ own }, i) => [own, floors[i]]));
});

/** Whether the lowest levels of a trace can be noise at all. */
function mayShowNoise(trace: HeldTrace, { siblings }: Surroundings): boolean {
  const { analyser, health, fromHz, toHz, rbwHz, levels } = trace;
  const isNarrow = toHz - fromHz < FEWEST_WIDTHS * rbwHz;
  const [first, last] = channelsIn(trace, levels.length, trace);
  // A live analyser's closer looks have fewer points, and its scans may be of any width.
  if (analyser) return (!isNarrow || isLiveAnalyser(trace)) && last - first + 1 >= FEWEST_POINTS;
  if (!health.activity) return !isNarrow && looksLikeNoise(trace, siblings);
  if (!isNarrow || health.activity.crest >= CARRIER_CREST) return true;
  // The samples hold a carrier, and this narrow view may show nothing else.
  const top = topOf(trace);
  return !top || top.level - addedDbAt(trace, top.frequencyHz) < quietOf(trace).level + PASSBAND_DB;
}

/** What was read between the bursts, if there were any. */
function betweenBursts(trace: HeldTrace, around: Surroundings): Noise | undefined {
  const { activity } = trace.health;
  if (activity) return activity.bursts ? quietOf(trace) : undefined;
  return quietestOver(trace, around);
}

/** A window has too few channels for a floor, so that of the survey is carried over. */
function windowFloors(window: HeldTrace, survey: HeldTrace, around: Surroundings): Stretch[] {
  // An analyser's floor rises with its attenuation.
  const [own, other] = [window, survey].map(({ calibration }) => calibration?.gainDb ?? 0);
  const attenuationDb = window.analyser ? Math.max(0, other - own) : 0;
  const gainDb = powerToDb(window.rbwHz / SURVEY_RBW_HZ) + noiseOverMeanDb(window) + attenuationDb;
  return floorsIn(survey, around).map((floor) => {
    const level = floor.level + gainDb;
    return { ...floor, level, top: level + PEAK_SCATTER_DB };
  });
}

/**
 * What may be the receiver's own noise, stretch by stretch, before calibration. Empty where nothing
 * in the trace can be.
 */
export function floorsIn(trace: HeldTrace, around: Surroundings): Stretch[] {
  const { siblings } = around;
  const isWidePeak =
    isLiveAnalyser(trace) && trace.detector === 'peak' && trace.rbwHz >= SURVEY_RBW_HZ;
  const surveys = isWindow(trace) || isWidePeak ? surveyBeside(trace, siblings) : [];
  if (surveys.length > 0) return surveys.flatMap((s) => windowFloors(trace, s, around));
  if (!mayShowNoise(trace, around)) return [];
  const floors = floorsOf(groupsOf(siblings).get(groupKeyOf(trace)) ?? [trace]);
  const quiet = betweenBursts(trace, around);
  return stretchesOf(trace).map((stretch) => {
    const steady = floors.get(stretch) ?? stretch;
    const { level, top } = quiet && steady.level > quiet.top + STANDS_OUT_DB / 2 ? quiet : steady;
    return { ...stretch, level, top };
  });
}
