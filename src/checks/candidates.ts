import { obstaclesOf } from '../evidence/bounds.js';
import { findEmission, widestHumpHz, type SeenEmission } from '../evidence/emission.js';
import { stateOf, surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { SAME_SOURCE_DB } from '../evidence/limitation.js';
import { DISTORTIONS, LOSSES } from '../evidence/limitations/list.js';
import { worse } from '../hold/reading.js';
import { MAIN_EMISSION_DB, surveyOf, topOf } from '../hold/survey.js';
import { groupBy, memo } from '../memo.js';
import type { HeldCapture } from '../model/hold.js';
import { intersect, subtract, type FrequencyRange } from '../model/range.js';
import type { Emission, Reason } from '../model/result.js';

/** An emission that may be the device's main one. */
export interface Candidate extends SeenEmission {
  readonly capture: number;
  readonly captures: readonly HeldCapture[];
  readonly fundamental: boolean;
  /** It is a part of what several captures show, or weaker than another, so only its fail counts. */
  readonly lesser: boolean;
}

/** A range must share this much with the class's band to show that it holds the main emission. */
export const SHARED_HZ = 500e6;

/** An emission narrower than this may be a spur of a device that sends elsewhere. */
const SPUR_HZ = 50e6;

export const NOT_IN_VIEW: Reason = {
  code: 'narrow-view',
  message:
    "Both −10 dB points of the main emission must lie in one measured range. Sweep or merge captures across it, and give --fundamental if the range has under 500 MHz of the class's band.",
};

export const SPUR_ONLY: Reason = {
  code: 'spur-only',
  message:
    'The strongest emission in view is a narrow line, which may be a spur. Measure where the device sends, or give --fundamental if this is its main emission.',
};

function topLevel(captures: readonly HeldCapture[]): number {
  const tops = captures.flatMap(({ traces }) => surveyOf(traces).map(topOf));
  return tops.reduce(worse, undefined)?.level ?? NaN;
}

function isSound(capture: HeldCapture): boolean {
  const { sending } = surroundingsOf(capture);
  const all = [...DISTORTIONS, ...LOSSES];
  return surveyOf(capture.traces).every((trace) => obstaclesOf(trace, all, sending).length === 0);
}

function emissionIn(captures: readonly HeldCapture[]): SeenEmission | undefined {
  return findEmission(captures.flatMap(({ traces }) => surveyOf(traces)));
}

/** Sound captures that show the whole emission stand in for faulty ones that saw no more. */
function trusted(group: readonly HeldCapture[]): readonly HeldCapture[] {
  const sound = group.length > 1 ? group.filter(isSound) : group;
  if (sound.length === group.length) return group;
  const [own, all] = [emissionIn(sound), emissionIn(group)];
  const isAsStrong = topLevel(sound) >= topLevel(group) - SAME_SOURCE_DB;
  const isAsWide =
    own && all && own.range.fromHz <= all.emission.lowHz && all.emission.highHz <= own.range.toHz;
  return isAsStrong && isAsWide ? sound : group;
}

/** Captures of one state are stitched. Each is also looked at alone, so that no merge hides its fail. */
export const candidatesOf = memo(({ captures: every }: Evidence): Candidate[] => {
  const all = every.filter(({ spurious }) => !spurious);
  const marked = all.filter(({ fundamental }) => fundamental);
  const mainLevel = marked.length > 0 ? -Infinity : topLevel(all) - MAIN_EMISSION_DB;
  const candidate = (captures: readonly HeldCapture[], isPart: boolean): Candidate[] => {
    const seen = emissionIn(captures);
    if (!seen) return [];
    const top = topLevel(captures);
    const capture = every.indexOf(captures.find((c) => topLevel([c]) === top) ?? captures[0]);
    const fundamental = marked.includes(captures[0]);
    const lesser = isPart || top < mainLevel || (marked.length > 0 && !fundamental);
    return [{ ...seen, capture, captures, fundamental, lesser }];
  };
  const groups = groupBy(all, (held) => `${stateOf(held)} ${!held.fundamental}`);
  return [...groups.values()].flatMap((group) => {
    const stitched = candidate(trusted(group), false);
    const alone = group.length > 1 ? group.flatMap((c) => candidate([c], stitched.length > 0)) : [];
    return [...stitched, ...alone];
  });
});

/** Why an emission cannot be taken for the main one, if it cannot. */
export function whyNotMain(candidate: Candidate, band?: FrequencyRange): Reason | undefined {
  const { range, fundamental, emission } = candidate;
  if (fundamental) return undefined;
  const shared = band ? intersect(range, band) : range;
  if (!shared || shared.toHz - shared.fromHz < SHARED_HZ) return NOT_IN_VIEW;
  const seesAll = band && subtract(band, [range]).length === 0;
  const isSpur = emission.bandwidthHz < SPUR_HZ && !seesAll && widestHumpHz(candidate) < SPUR_HZ;
  return isSpur ? SPUR_ONLY : undefined;
}

/** For a result whose checks judge no emission. */
export function firstEmission(evidence: Evidence): Emission | undefined {
  return candidatesOf(evidence).find(({ lesser }) => !lesser)?.emission;
}
