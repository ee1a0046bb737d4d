import { stateOf, surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { highestAmong } from '../evidence/foreign.js';
import { noLower, SAME_SOURCE_DB, type Lower } from '../evidence/limitation.js';
import { worstIn } from '../evidence/view.js';
import type { Witness } from '../evidence/witness.js';
import { levelIn, marginOf, worse, type Reading } from '../hold/reading.js';
import { MAIN_EMISSION_DB, surveyOf, topOf } from '../hold/survey.js';
import { levelAmong } from '../limits/limit-at.js';
import { spanOf } from '../limits/spans.js';
import { groupBy } from '../memo.js';
import type { HeldCapture } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { contains } from '../model/range.js';
import type { Reason } from '../model/result.js';
import { formatHz } from '../units.js';
import { tooShort } from './decide.js';
import type { Finding } from './finding.js';
import type { MaskJudge, MaskOutcome } from './mask-judge.js';

type Judged = Omit<MaskOutcome, 'mask'>;

/** An average this near the highest may be f_M on another day. */
const AS_HIGH_DB = 1;

const NO_MAXIMUM = noLower({
  code: 'no-maximum',
  message:
    'The peak is over the limit, but it counts only at the highest average level, which was not measured. Add the rms detector.',
});

function noPeakWindow(hz: number): Reason {
  return {
    code: 'no-peak-window',
    message: `No peak window reaches ${formatHz(hz)}, where the average is highest. Tune there, at 4 MS/s or more.`,
  };
}

/** Whether a capture's average at a frequency is at least some level. */
function reaches({ traces }: HeldCapture, hz: number, level: number): boolean {
  return surveyOf(traces).some((trace) => levelIn(trace, hz) >= level);
}

/**
 * Judges a mask that applies only at f_M (RSS-220 Annex 4(c)).
 *
 * Each capture is judged at its own f_M, as it would be alone: it may be another mode or
 * polarisation. Captures of its state lend it their windows if they have only peak readings, or if
 * they saw the same emission. While a main emission has no window, the check cannot pass on the
 * strength of the others.
 */
export class MaximumJudge {
  /** f_M of each capture, passing over what is not the device's unless there is nothing else. */
  private readonly maxima: readonly (Reading | undefined)[];

  constructor(
    private readonly judge: MaskJudge,
    private readonly evidence: Evidence,
    private readonly edgeRule: LimitClass['edgeRule'],
  ) {
    const span = spanOf(judge.segments);
    this.maxima = evidence.captures.map((held) => {
      const survey = surveyOf(held.traces);
      return highestAmong(survey, span, surroundingsOf(held)) ?? highestAmong(survey, span);
    });
  }

  outcome(): MaskOutcome {
    const { maxima, evidence } = this;
    const parts = maxima.map((maximum, i) => maximum && this.atMaximum(i, maximum));
    const mainLevel = (maxima.reduce(worse, undefined)?.level ?? NaN) - MAIN_EMISSION_DB;
    const unmeasured = maxima.flatMap((maximum, i): Finding[] => {
      const isMain = maximum && (evidence.captures[i].fundamental || maximum.level >= mainLevel);
      if (!isMain || parts[i]?.findings.some(({ reading }) => reading)) return [];
      const reasons = parts[i]?.witnesses.length ? [] : [noPeakWindow(maximum.frequencyHz)];
      return [{ status: 'not-measured', reasons }];
    });
    const lenders = new Set(parts.flatMap((part) => part?.witnesses.map((w) => w.capture) ?? []));
    const others = [...maxima.keys()].filter((i) => !maxima[i] && !lenders.has(i));
    const states = groupBy(others, (i) => stateOf(evidence.captures[i]));
    const all = [...parts, ...[...states.values()].map((state) => this.withoutMaximum(state))];
    const findings = all.flatMap((part) => part?.findings ?? []);
    return {
      mask: this.judge.mask,
      witnesses: all.flatMap((part) => part?.witnesses ?? []),
      findings: [...findings.filter((f) => f.status !== 'pass' || !unmeasured[0]), ...unmeasured],
    };
  }

  private limitAt(hz: number): number {
    return levelAmong(this.judge.segments, hz, this.edgeRule);
  }

  private atMaximum(capture: number, maximum: Reading): Judged {
    const { judge, evidence, maxima } = this;
    const { captures } = evidence;
    const { frequencyHz: hz, level } = maximum;
    const peers = [...captures.keys()].filter(
      (i) =>
        stateOf(captures[i]) === stateOf(captures[capture]) &&
        (i === capture || !maxima[i] || reaches(captures[i], hz, level - SAME_SOURCE_DB)),
    );
    const point = { fromHz: hz, toHz: hz };
    const pieces = [{ ...point, level: this.limitAt(hz) }];
    const witnesses = peers.flatMap((i) => {
      const views = judge
        .viewsIn(captures[i].traces.filter((trace) => contains(trace, hz)))
        .filter((view) => view.pieces.some((piece) => contains(piece, hz)))
        .map((view) => ({ ...view, ...point, limits: pieces, pieces }));
      return judge.witnessesOf(i, evidence, views);
    });
    const findings = judge.findingsOf(witnesses);
    if (witnesses.length === 0 || findings.some(({ status }) => status === 'fail'))
      return { witnesses, findings };
    const elsewhere = peers
      .filter((i) => i === capture || !maxima[i])
      .flatMap((i) => this.overElsewhere(i, this.offMaximum(captures[capture], maximum), hz));
    // An excess at f_M itself has its own reason.
    const isOver = witnesses.some(
      ({ bounds }) => Number(worstIn(bounds.view)?.level) > pieces[0].level,
    );
    const others = elsewhere.flatMap((witness) => judge.findingsOf([witness]));
    return {
      witnesses,
      findings: [...findings, ...others.filter((f) => !isOver || f.status === 'fail')],
    };
  }

  /** A peak counts wherever the average is about as high as at f_M. */
  private offMaximum(held: HeldCapture, maximum: Reading): Lower {
    return {
      reason: (hz) => ({
        code: 'peak-elsewhere',
        message: `The peak at ${formatHz(hz)} is over the limit, though the standard reads it only at the highest average, ${formatHz(maximum.frequencyHz)}. Lower it, or measure that emission by itself with --from and --to.`,
      }),
      at: ({ frequencyHz: hz, level }) =>
        level > this.limitAt(hz) && reaches(held, hz, maximum.level - AS_HIGH_DB)
          ? level
          : -Infinity,
    };
  }

  /** The windows of a capture that read over f_M's limit at any frequency. */
  private overElsewhere(capture: number, doubt: Lower, maximumHz: number): Witness[] {
    const { judge, evidence } = this;
    const level = this.limitAt(maximumHz);
    const loud = evidence.captures[capture].traces.filter(
      (trace) => trace.detector === judge.mask.detector && Number(topOf(trace)?.level) > level,
    );
    const views = judge.viewsIn(loud).flatMap((view) => {
      const pieces = view.pieces.map(({ fromHz, toHz }) => ({ fromHz, toHz, level }));
      const flat = { ...view, limits: pieces, pieces };
      const worst = worstIn(flat);
      return worst && marginOf(worst) < 0 ? flat : [];
    });
    return judge.witnessesOf(capture, evidence, views, doubt);
  }

  /**
   * With no f_M, a peak that passes everywhere passes there too, but an excess proves nothing. A
   * record that was too short for the average is too short to have shown the peak, so it gets no pass.
   */
  private withoutMaximum(state: readonly number[]): Judged {
    const { judge, evidence } = this;
    const witnesses = state.flatMap((i) =>
      judge.witnessesOf(i, evidence, judge.viewsIn(evidence.captures[i].traces), NO_MAXIMUM),
    );
    const findings = judge.findingsOf(witnesses);
    const surveys = state.flatMap((i) => surveyOf(evidence.captures[i].traces));
    const short = surveys.find(({ levels }) => levels.length === 0);
    if (!short) return { witnesses, findings };
    const unmeasured: Finding = { status: 'not-measured', reasons: [tooShort(short, short.rbwHz)] };
    return { witnesses: [], findings: findings.map((f) => (f.status === 'pass' ? unmeasured : f)) };
  }
}
