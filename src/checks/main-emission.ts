import { whyNoPass } from '../evidence/bounds.js';
import { findEmission, hasWideHump, type SeenEmission } from '../evidence/emission.js';
import { ambientOf, type Evidence } from '../evidence/evidence.js';
import { ambientTest } from '../evidence/excuses.js';
import { faultsOf } from '../evidence/faults.js';
import { floorLevel, worse } from '../hold/reading.js';
import { hasTakenShape } from '../hold/stability.js';
import { MAIN_EMISSION_DB, surveyOf, topOf } from '../hold/survey.js';
import { groupBy, memo } from '../memo.js';
import { clippedCount } from '../model/health.js';
import type { HeldCapture } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { intersect, subtract, type FrequencyRange } from '../model/range.js';
import type { Check, Emission, Reason } from '../model/result.js';
import { despite, type Finding } from './finding.js';
import type { Checker } from './outcome.js';
import * as reasons from '../evidence/reasons.js';

/** An emission that may be the device's main one. */
interface Candidate extends SeenEmission {
  readonly capture: number;
  readonly captures: readonly HeldCapture[];
  readonly fundamental: boolean;
  /** It is a part of what several captures show, or weaker than another, so only its fail counts. */
  readonly lesser: boolean;
}

export type ShapeRule = (emission: Emission) => { readonly met: boolean; readonly words: string };

/** A range must share this much with the class's band to show that it holds the main emission. */
const SHARED_HZ = 500e6;

/** An emission narrower than this may be a spur of a device that sends elsewhere. */
const SPUR_HZ = 50e6;

/** Noise this near the −10 dB level moves the edges outward. */
const NOISE_CLEARANCE_DB = 3;

const NOT_IN_VIEW: Reason = {
  code: 'narrow-view',
  message:
    "Both −10 dB points of the main emission must lie in one measured range. Sweep or merge captures across it, and give --fundamental if the range has under 500 MHz of the class's band.",
};

const NOISY: Reason = {
  code: 'noise-floor',
  message:
    'The lowest level in view is within 3 dB of the −10 dB points, so noise may set them. Widen the range, add gain or move the antenna closer.',
};

const SPUR_ONLY: Reason = {
  code: 'spur-only',
  message:
    'The strongest emission in view is a narrow line, which may be a spur. Measure where the device sends, or give --fundamental if this is its main emission.',
};

function topLevel(captures: readonly HeldCapture[]): number {
  const tops = captures.flatMap(({ traces }) => surveyOf(traces).map(topOf));
  return tops.reduce(worse, undefined)?.level ?? NaN;
}

/** Captures of one label are stitched. Each is also looked at alone, so that no merge hides its fail. */
const candidatesOf = memo(({ captures: all }: Evidence): Candidate[] => {
  const marked = all.filter(({ fundamental }) => fundamental);
  const mainLevel = marked.length > 0 ? -Infinity : topLevel(all) - MAIN_EMISSION_DB;
  const candidate = (captures: HeldCapture[], isPart: boolean): Candidate[] => {
    const seen = findEmission(captures.flatMap(({ traces }) => surveyOf(traces)));
    if (!seen) return [];
    const top = topLevel(captures);
    const capture = all.indexOf(captures.find((c) => topLevel([c]) === top) ?? captures[0]);
    const fundamental = marked.includes(captures[0]);
    const lesser = isPart || top < mainLevel || (marked.length > 0 && !fundamental);
    return [{ ...seen, capture, captures, fundamental, lesser }];
  };
  const groups = groupBy(all, ({ label, fundamental }) => JSON.stringify([label, !fundamental]));
  return [...groups.values()].flatMap((group) => {
    const stitched = candidate(group, false);
    const alone = group.length > 1 ? group.flatMap((c) => candidate([c], stitched.length > 0)) : [];
    return [...stitched, ...alone];
  });
});

/** What may have put the edges in the wrong place, so that they neither pass nor fail. */
const doubtsAbout = memo((seen: Candidate): Reason[] => {
  const { emission, edgeLevel, traces } = seen;
  const landmarks = [
    { frequencyHz: emission.maxHz, level: edgeLevel + 10 },
    { frequencyHz: emission.lowHz, level: edgeLevel },
    { frequencyHz: emission.highHz, level: edgeLevel },
  ];
  const isAmbient = ambientTest({ ...traces[0], ...seen.range }, seen.captures.flatMap(ambientOf));
  const clear = traces.some((trace) => floorLevel(trace, trace) < edgeLevel - NOISE_CLEARANCE_DB);
  const spoilt = traces.filter(({ health }) => clippedCount(health) > 0 || !health.varied);
  return [
    ...spoilt.flatMap((trace) => faultsOf(trace, false)),
    ...landmarks.filter(isAmbient).map(({ frequencyHz }) => reasons.ambient(frequencyHz)),
    ...(clear ? [] : [NOISY]),
    ...traces.flatMap(({ analyser }) => (analyser && whyNoPass(analyser)) ?? []),
  ];
});

/** A hold that is still rising may yet grow wider, and a fail must never be taken back. */
function mayStillGrow({ captures, traces }: Candidate): boolean {
  return captures.some(
    ({ phase }) => phase === 'sweeping' || (phase && phase !== 'cut' && !hasTakenShape(traces)),
  );
}

function judged(candidate: Candidate, rule: ShapeRule): Finding {
  const { emission, capture, traces } = candidate;
  const { met, words } = rule(emission);
  const doubts = [
    ...doubtsAbout(candidate),
    ...(!met && mayStillGrow(candidate) ? [reasons.STILL_RISING] : []),
  ];
  const status = doubts.length > 0 ? 'inconclusive' : met ? 'pass' : 'fail';
  const faults = traces.flatMap((trace) => faultsOf(trace, false));
  return despite({ status, reasons: doubts, words, capture, emission }, faults);
}

/** Why an emission cannot be taken for the main one, if it cannot. */
function whyNotMain(candidate: Candidate, band?: FrequencyRange): Reason | undefined {
  const { range, fundamental, emission } = candidate;
  if (fundamental) return undefined;
  const shared = band ? intersect(range, band) : range;
  if (!shared || shared.toHz - shared.fromHz < SHARED_HZ) return NOT_IN_VIEW;
  const seesAll = band && subtract(band, [range]).length === 0;
  const isSpur = emission.bandwidthHz < SPUR_HZ && !seesAll && !hasWideHump(candidate, SPUR_HZ);
  return isSpur ? SPUR_ONLY : undefined;
}

/** What each main emission says about a rule for its width or place. */
function judgeShape(evidence: Evidence, { containment }: LimitClass, rule: ShapeRule): Finding[] {
  const findings = candidatesOf(evidence).flatMap((candidate): Finding[] => {
    const why = whyNotMain(candidate, containment?.edges ?? containment?.center);
    const finding: Finding = why
      ? { status: 'not-measured', reasons: [why] }
      : judged(candidate, rule);
    return candidate.lesser && finding.status !== 'fail' ? [] : [finding];
  });
  const measured = findings.filter(({ status }) => status !== 'not-measured');
  if (measured.length > 0) return measured;
  return [findings[0] ?? { status: 'not-measured', reasons: [NOT_IN_VIEW] }];
}

/** The check of a rule for the main emission's width or place. */
export function shapeChecker(
  head: Pick<Check, 'id' | 'title' | 'clause'>,
  limitClass: LimitClass,
  rule: ShapeRule,
): Checker {
  return (evidence) => ({ ...head, findings: judgeShape(evidence, limitClass, rule) });
}

/** For a result whose checks judge no emission. */
export function firstEmission(evidence: Evidence): Emission | undefined {
  return candidatesOf(evidence).find(({ lesser }) => !lesser)?.emission;
}
