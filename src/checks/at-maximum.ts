import { ambientOf, type Evidence } from '../evidence/evidence.js';
import { ambientTest } from '../evidence/excuses.js';
import type { View } from '../evidence/view.js';
import { highestReading, levelAt, worse, type Reading } from '../hold/reading.js';
import { MAIN_EMISSION_DB, surveyOf, topOf } from '../hold/survey.js';
import { levelAmong, rbwCorrectionDb } from '../limits/limit-at.js';
import type { HeldTrace } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { contains, intersect } from '../model/range.js';
import { formatRange } from '../units.js';
import type { Finding } from './finding.js';
import type { CapturedView, MaskJudge, MaskOutcome } from './mask-judge.js';
import * as reasons from '../evidence/reasons.js';

/** A reading that is lower than another by more than this missed what the other saw. */
const MISSED_DB = 3;

/** f_M of one capture within the mask's range, passing over what is there with the device off. */
function maximumOf(
  traces: readonly HeldTrace[],
  { segments }: MaskJudge,
  ambient: readonly HeldTrace[],
): Reading | undefined {
  const span = { fromHz: segments[0]?.fromHz ?? 0, toHz: segments.at(-1)?.toHz ?? 0 };
  let highest: Reading | undefined;
  for (const trace of surveyOf(traces)) {
    const range =
      trace.fromHz >= span.fromHz && trace.toHz <= span.toHz ? trace : intersect(trace, span);
    if (!range) continue;
    const search = ambient.length > 0 ? { skip: ambientTest(trace, ambient) } : undefined;
    highest = worse(
      highest,
      range === trace && !search ? topOf(trace) : highestReading(trace, range, search),
    );
  }
  return highest;
}

/** The widest windows of a capture at one frequency, and any other that saw what they missed. */
function windowsAt(
  hz: number,
  traces: readonly HeldTrace[],
  judge: MaskJudge,
  edgeRule: LimitClass['edgeRule'],
): View[] {
  const limit = levelAmong(judge.segments, hz, edgeRule);
  const views = traces
    .filter((trace) => contains(trace, hz))
    .flatMap(judge.viewsOf)
    .filter(({ pieces }) => pieces.some((piece) => contains(piece, hz)));
  const widestHz = Math.max(...views.map(({ trace }) => trace.rbwHz));
  const levelIn = ({ trace }: View): number => levelAt(trace, trace.levels, hz);
  const seen = Math.max(...views.filter(({ trace }) => trace.rbwHz === widestHz).map(levelIn));
  return views
    .filter((view) => view.trace.rbwHz === widestHz || !(levelIn(view) <= seen + MISSED_DB))
    .map((view) => {
      const level = limit + rbwCorrectionDb(judge.mask, view.trace.rbwHz);
      const point = [{ fromHz: hz, toHz: hz, level }];
      return { ...view, limits: point, pieces: point };
    });
}

/** Tells whether a capture saw the emission that another has its maximum on. */
function shows(traces: readonly HeldTrace[], { frequencyHz, level }: Reading): boolean {
  return surveyOf(traces).some(
    (trace) => levelAt(trace, trace.levels, frequencyHz) >= level - MISSED_DB,
  );
}

/** The windows that bear on one capture's f_M. Empty if there are none. */
function viewsAtMaximum(
  capture: number,
  { captures }: Evidence,
  maxima: readonly (Reading | undefined)[],
  windows: (hz: number, traces: readonly HeldTrace[]) => View[],
): CapturedView[] {
  const maximum = maxima[capture];
  if (!maximum) return [];
  const peers = captures.flatMap(({ label }, i) => (label === captures[capture].label ? [i] : []));
  const among = (indexes: number[]): CapturedView[] =>
    indexes.flatMap((i) =>
      windows(maximum.frequencyHz, captures[i].traces).map((view) => ({ view, capture: i })),
    );
  const own = among(peers.filter((i) => i === capture || !maxima[i]));
  return own.length > 0 ? own : among(peers.filter((i) => shows(captures[i].traces, maximum)));
}

/**
 * With no f_M, a peak that passes everywhere passes there too, but an excess proves nothing. A
 * record that was too short for the average is too short to have shown the peak, so it gets no pass.
 */
function withoutMaximum(
  capture: number,
  judge: MaskJudge,
  evidence: Evidence,
): Omit<MaskOutcome, 'mask'> {
  const { traces } = evidence.captures[capture];
  const views = judge
    .bestViews(traces)
    .map((view) => ({ view: { ...view, canFail: false, doubt: reasons.NO_MAXIMUM }, capture }));
  const findings = views.map((view) => judge.findingOf(view, evidence));
  const short = surveyOf(traces).find(({ levels }) => levels.length === 0);
  if (!short) return { views, findings };
  const unmeasured: Finding = {
    status: 'not-measured',
    reasons: [reasons.tooShort(formatRange(short), short.rbwHz)],
  };
  return { views: [], findings: findings.map((f) => (f.status === 'pass' ? unmeasured : f)) };
}

/**
 * Judges a mask that applies only at f_M (RSS-220 Annex 4(c)).
 *
 * Each capture is judged at its own f_M, as it would be alone: it may be another mode or
 * polarisation. Captures of its label lend it their windows if they have only peak readings, or if
 * it has none and they saw the same emission. While a main emission has no window, the check
 * cannot pass on the strength of the others.
 */
export function judgeAtMaximum(
  judge: MaskJudge,
  evidence: Evidence,
  edgeRule: LimitClass['edgeRule'],
): MaskOutcome {
  const { captures } = evidence;
  const maxima = captures.map(
    (held) => maximumOf(held.traces, judge, ambientOf(held)) ?? maximumOf(held.traces, judge, []),
  );
  const found = captures.map((_, capture) =>
    viewsAtMaximum(capture, evidence, maxima, (hz, traces) =>
      windowsAt(hz, traces, judge, edgeRule),
    ),
  );
  const mainLevel = (maxima.reduce(worse, undefined)?.level ?? NaN) - MAIN_EMISSION_DB;
  const unmeasured = maxima.flatMap((maximum, i): Finding[] =>
    maximum && found[i].length === 0 && (captures[i].fundamental || maximum.level >= mainLevel)
      ? [{ status: 'not-measured', reasons: [reasons.noPeakWindow(maximum.frequencyHz)] }]
      : [],
  );
  const views = found.flat();
  const rest = maxima.flatMap((maximum, i) =>
    maximum || views.some(({ capture }) => capture === i)
      ? []
      : [withoutMaximum(i, judge, evidence)],
  );
  const judged = [
    ...views.map((view) => judge.findingOf(view, evidence)),
    ...rest.flatMap(({ findings }) => findings),
  ];
  const kept = judged.filter(({ status }) => status !== 'pass' || unmeasured.length === 0);
  return {
    mask: judge.mask,
    views: [...views, ...rest.flatMap((part) => part.views)],
    findings: [...kept, ...unmeasured],
  };
}
