import { obstaclesOf } from '../evidence/bounds.js';
import { surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { foreignTest } from '../evidence/foreign.js';
import type { Limitation } from '../evidence/limitation.js';
import { rolledOffReason } from '../evidence/limitations/beyond-bandwidth.js';
import { MISSED_FRAMES } from '../evidence/limitations/intermittent.js';
import { DISTORTIONS, LOSSES } from '../evidence/limitations/list.js';
import { passbandOf } from '../evidence/passband.js';
import { floorLevel, levelIn } from '../hold/reading.js';
import { hasTakenShape } from '../hold/stability.js';
import { bandOf } from '../limits/spans.js';
import { memo } from '../memo.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Check, Emission, Reason } from '../model/result.js';
import { distinctReasons } from '../model/status.js';
import { hasAnglesLeft, mainCandidatesOf } from './all-round.js';
import { NOT_IN_VIEW, whyNotMain, type Candidate } from './candidates.js';
import { despite, type Finding } from './finding.js';
import type { Checker } from './outcome.js';

export type ShapeRule = (emission: Emission) => { readonly met: boolean; readonly words: string };

/** Noise this near the −10 dB level moves the edges outward. */
const NOISE_CLEARANCE_DB = 3;

/** A trace this near an edge's level there is the one that set it. */
const ROUNDING_DB = 1;

const NOISY: Reason = {
  code: 'noise-floor',
  message:
    'The lowest level in view is within 3 dB of the −10 dB points, so noise may set them. Widen the range, add gain or move the antenna closer.',
};

const STILL_RISING: Reason = {
  code: 'still-rising',
  message:
    'The emission misses this so far, but its hold is still taking shape. Let it run, or stop it to judge what there is.',
};

/** Each trace that shows the emission, with its capture. */
const partsOf = memo(({ captures, traces }: Candidate): [HeldTrace, HeldCapture][] => {
  const shown = new Set(traces);
  return captures.flatMap((held) =>
    held.traces.filter((t) => shown.has(t)).map((t): [HeldTrace, HeldCapture] => [t, held]),
  );
});

function obstaclesTo(candidate: Candidate, limitations: readonly Limitation[]): Reason[] {
  return distinctReasons(
    partsOf(candidate).flatMap(([trace, held]) =>
      obstaclesOf(trace, limitations, surroundingsOf(held).sending),
    ),
  );
}

/** What, other than the device, may have set the top or an edge. */
function foreignLandmarks(candidate: Candidate): Reason[] {
  const { emission, edgeLevel } = candidate;
  const landmarks = [
    { frequencyHz: emission.maxHz, level: edgeLevel + 10, limit: 0 },
    { frequencyHz: emission.lowHz, level: edgeLevel, limit: 0 },
    { frequencyHz: emission.highHz, level: edgeLevel, limit: 0 },
  ];
  return landmarks.flatMap((mark) =>
    partsOf(candidate)
      .filter(([trace]) => levelIn(trace, mark.frequencyHz) >= mark.level - ROUNDING_DB)
      .flatMap(([trace, held]) => foreignTest(trace, surroundingsOf(held))(mark) ?? [])
      .map(({ reason }) => reason(mark.frequencyHz)),
  );
}

/** The upper edge may be the oscilloscope's; behind a lower sideband, the lower one. */
function rollOff({ traces, emission: { lowHz, highHz } }: Candidate): Reason[] {
  const atHigh = traces.filter(({ toHz }) => toHz >= highHz);
  const atLow = traces.filter(({ fromHz }) => fromHz <= lowHz);
  const cut = [
    ...(atHigh.some((trace) => highHz <= passbandOf(trace).toHz) ? [] : atHigh),
    ...(atLow.some((trace) => lowHz >= passbandOf(trace).fromHz) ? [] : atLow),
  ];
  return cut.slice(0, 1).map(rolledOffReason);
}

/** What may have put the edges in the wrong place, so that they neither pass nor fail. */
const doubtsAbout = memo((candidate: Candidate): Reason[] => {
  const { edgeLevel, traces } = candidate;
  const clear = traces.some((trace) => floorLevel(trace, trace) < edgeLevel - NOISE_CLEARANCE_DB);
  return [
    ...obstaclesTo(candidate, DISTORTIONS),
    ...foreignLandmarks(candidate),
    ...rollOff(candidate),
    ...(clear ? [] : [NOISY]),
  ];
});

/** A hold that is still rising may yet grow wider, and a fail must never be taken back. */
function mayStillGrow({ captures, traces }: Candidate): boolean {
  return captures.some(
    ({ phase }) => phase === 'sweeping' || (phase && phase !== 'cut' && !hasTakenShape(traces)),
  );
}

/** With the period unknown, a step beside one with frames may have missed its own. */
function mayHaveMissedFrames({ captures, traces }: Candidate): boolean {
  const sendings = captures.map((held) => surroundingsOf(held).sending);
  return (
    sendings.some(({ stepped, periodSeconds }) => stepped && periodSeconds === undefined) &&
    traces.some(({ health }) => health.activity?.bursts) &&
    traces.some(({ health }) => !health.activity?.frames)
  );
}

function judged(candidate: Candidate, rule: ShapeRule, evidence: Evidence): Finding {
  const { emission, capture } = candidate;
  const { met, words } = rule(emission);
  const doubts = [
    ...doubtsAbout(candidate),
    ...(!met && (mayStillGrow(candidate) || hasAnglesLeft(candidate, evidence))
      ? [STILL_RISING]
      : []),
    ...(!met && mayHaveMissedFrames(candidate) ? [MISSED_FRAMES] : []),
  ];
  const status = doubts.length > 0 ? 'inconclusive' : met ? 'pass' : 'fail';
  const finding = { status, reasons: doubts, words, capture, emission } as const;
  return despite<Finding>(finding, obstaclesTo(candidate, LOSSES));
}

/** What each main emission says about a rule for its width or place. */
function judgeShape(evidence: Evidence, limitClass: LimitClass, rule: ShapeRule): Finding[] {
  const findings = mainCandidatesOf(evidence).flatMap((candidate): Finding[] => {
    const why = whyNotMain(candidate, bandOf(limitClass));
    const finding: Finding = why
      ? { status: 'not-measured', reasons: [why] }
      : judged(candidate, rule, evidence);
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
