import { whyNoPass } from '../evidence/bounds.js';
import { findEmission, type SeenEmission } from '../evidence/emission.js';
import type { Evidence } from '../evidence/evidence.js';
import { ambientTest } from '../evidence/excuses.js';
import { faultsOf } from '../evidence/faults.js';
import type { HeldCapture, HeldTrace } from '../hold/held-trace.js';
import { floorLevel, worse } from '../hold/reading.js';
import { MAIN_EMISSION_DB, surveyOf, topOf } from '../hold/survey.js';
import { groupBy } from '../memo.js';
import { clippedCount } from '../model/health.js';
import type { BandwidthRule, ContainmentRule, LimitClass } from '../model/limit-class.js';
import { contains, intersect } from '../model/range.js';
import type { Check, Emission, Reason } from '../model/result.js';
import { formatHz, formatRange } from '../units.js';
import { checkOf, despite, gravest, type Finding } from './finding.js';
import * as reasons from '../evidence/reasons.js';

/** An emission that may be the device's main one. */
interface Candidate extends SeenEmission {
  readonly capture: number;
  readonly fundamental: boolean;
  /** It is one capture's share of an emission that several show together. */
  readonly partial?: boolean;
}

type Rule = (emission: Emission) => { readonly met: boolean; readonly words: string };

/** A range must share this much with the class's band to show that it holds the main emission. */
const SHARED_HZ = 500e6;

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

const MIXED: Reason = {
  code: 'mixed-captures',
  message:
    'The captures pass together but one fails alone. If they are different operating modes, give each its own --label.',
};

function bandwidthRule({ minHz, minFractional = Infinity }: BandwidthRule): Rule {
  const or = minFractional < Infinity ? `, or a fraction over ${minFractional},` : '';
  return ({ bandwidthHz, fractionalBandwidth }) => ({
    met: bandwidthHz >= minHz || fractionalBandwidth > minFractional,
    words: `${formatHz(bandwidthHz, 4)} wide, a fraction of ${fractionalBandwidth.toFixed(3)}; ${formatHz(minHz)}${or} is needed`,
  });
}

function containmentRule({ edges, center }: ContainmentRule): Rule {
  return ({ lowHz, highHz, centerHz, maxHz }) => {
    const pairs = [
      ...(edges ? [{ band: edges, names: 'fL and fH', hertz: [lowHz, highHz] }] : []),
      ...(center ? [{ band: center, names: 'fC and fM', hertz: [centerHz, maxHz] }] : []),
    ];
    const parts = pairs.map(({ band, names, hertz }) => {
      const where = hertz.map((hz) => formatHz(hz, 5)).join(' and ');
      return `${names} are ${where}, and must lie in ${formatRange(band)}`;
    });
    const met = pairs.every(({ band, hertz }) => hertz.every((hz) => contains(band, hz)));
    return { met, words: parts.join('; ') };
  };
}

function topLevel(captures: readonly HeldCapture[]): number {
  const tops = captures.flatMap(({ traces }) => surveyOf(traces).map(topOf));
  return tops.reduce(worse, undefined)?.level ?? NaN;
}

/** Captures of one label are stitched. Each strong one is also looked at alone. */
function candidatesOf(all: readonly HeldCapture[]): Candidate[] {
  const fundamental = all.some((capture) => capture.fundamental);
  const chosen = all.filter((capture) => capture.fundamental || !fundamental);
  const mainLevel = fundamental ? -Infinity : topLevel(chosen) - MAIN_EMISSION_DB;
  const candidate = (captures: HeldCapture[], partial: boolean): Candidate[] => {
    const top = topLevel(captures);
    const seen = top >= mainLevel && findEmission(captures.flatMap((c) => surveyOf(c.traces)));
    const capture = all.indexOf(captures.find((c) => topLevel([c]) === top) ?? captures[0]);
    return seen ? [{ ...seen, capture, fundamental, partial }] : [];
  };
  return [...groupBy(chosen, ({ label }) => label).values()].flatMap((group) => {
    const stitched = candidate(group, false);
    const alone = group.length > 1 ? group.flatMap((c) => candidate([c], stitched.length > 0)) : [];
    return [...stitched, ...alone];
  });
}

/** What may have put the edges in the wrong place, so that they neither pass nor fail. */
function doubtsAbout(seen: SeenEmission, ambient: readonly HeldTrace[]): Reason[] {
  const { emission, edgeLevel, traces } = seen;
  const landmarks = [
    { frequencyHz: emission.maxHz, level: edgeLevel + 10 },
    { frequencyHz: emission.lowHz, level: edgeLevel },
    { frequencyHz: emission.highHz, level: edgeLevel },
  ];
  const isAmbient = ambientTest({ ...traces[0], ...seen.range }, ambient);
  const clear = traces.some((trace) => floorLevel(trace, trace) < edgeLevel - NOISE_CLEARANCE_DB);
  const spoilt = traces.filter(({ health }) => clippedCount(health) > 0 || !health.varied);
  return [
    ...spoilt.flatMap((trace) => faultsOf(trace, false)),
    ...landmarks.filter(isAmbient).map(({ frequencyHz }) => reasons.ambient(frequencyHz)),
    ...(clear ? [] : [NOISY]),
    ...traces.flatMap(({ analyser }) => (analyser && whyNoPass(analyser)) ?? []),
  ];
}

function judged(
  candidate: Candidate,
  rule: Rule,
  doubts: Reason[],
): Finding & { emission: Emission } {
  const { emission, capture, partial, traces } = candidate;
  const { met, words } = rule(emission);
  const all = [...doubts, ...(partial && !met ? [MIXED] : [])];
  const status = all.length > 0 ? 'inconclusive' : met ? 'pass' : 'fail';
  const faults = traces.flatMap((trace) => faultsOf(trace, false));
  return despite({ status, reasons: all, words, capture, emission }, faults);
}

/** The main emission, and the checks of its width and place that the class has. */
export function judgeEmission(
  { bandwidth, containment }: LimitClass,
  { captures, ambient }: Evidence,
): { emission: Emission | null; checks: Check[] } {
  const candidates = candidatesOf(captures);
  const band = containment?.edges ?? containment?.center;
  const main = candidates.filter(({ range, fundamental }) => {
    const shared = band ? intersect(range, band) : range;
    return fundamental || (shared && shared.toHz - shared.fromHz >= SHARED_HZ);
  });
  const doubts = main.map((candidate) => doubtsAbout(candidate, ambient));
  const findingsBy = (rule: Rule): ReturnType<typeof judged>[] =>
    main.map((candidate, i) => judged(candidate, rule, doubts[i]));
  const widths = bandwidth ? findingsBy(bandwidthRule(bandwidth)) : [];
  const places = containment ? findingsBy(containmentRule(containment)) : [];
  const check = (
    id: string,
    title: string,
    rule?: { clause: string },
    findings: Finding[] = [],
  ): Check[] => {
    const unseen: Finding = { status: 'not-measured', reasons: [NOT_IN_VIEW] };
    return rule
      ? [checkOf({ id, title, clause: rule.clause }, main.length ? findings : [unseen])]
      : [];
  };
  return {
    emission: (gravest([...widths, ...places]) ?? candidates[0])?.emission ?? null,
    checks: [
      ...check('uwb-bandwidth', '−10 dB bandwidth', bandwidth, widths),
      ...check('containment', 'Band of operation', containment, places),
    ],
  };
}
