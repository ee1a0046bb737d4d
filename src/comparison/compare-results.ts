import { classSet } from '../limits/class-set.js';
import { today } from '../limits/limit-at.js';
import type { LimitClass } from '../model/limit-class.js';
import { subtract } from '../model/range.js';
import type { Check, CheckStatus, RankedEmission, Result, Verdict } from '../model/result.js';
import { formatHz } from '../units.js';
import { conditionsOver } from '../verdict/conditions.js';
import { mergeByClass } from '../verdict/merge.js';
import { marginNear } from './margin-near.js';

export interface MarginChange {
  /** The id of the check. */
  readonly check: string;
  readonly beforeMarginDb: number | null;
  readonly afterMarginDb: number | null;
  /** Negative where the margin shrank; null unless both have one. */
  readonly changeDb: number | null;
  readonly worse: boolean;
}

export interface CheckChange extends MarginChange {
  readonly beforeStatus: CheckStatus;
  readonly afterStatus: CheckStatus;
}

export interface EmissionChange extends MarginChange {
  readonly frequencyHz: number;
}

/** What changed between two results of one class. */
export interface Comparison {
  readonly format: 'limitline-comparison';
  readonly version: 1;
  readonly class: string;
  /** `worse` if anything is; else `inconclusive` if there are doubts. */
  readonly outcome: 'no-worse' | 'worse' | 'inconclusive';
  readonly toleranceDb: number;
  readonly simulated: boolean;
  readonly beforeVerdict: Verdict;
  readonly afterVerdict: Verdict;
  readonly checks: readonly CheckChange[];
  /** Those that are within 20 dB of the limit in either result; the greatest loss first. */
  readonly emissions: readonly EmissionChange[];
  /** Why something may have become worse unseen. */
  readonly doubts: readonly string[];
}

/** Farther from the limit than this, a change is as likely the noise as the device. */
const NEAR_DB = 20;
/** Channel grids of two tunings end a little apart. */
const COVERAGE_SLACK = 0.01;

function marginChange(
  check: string,
  [beforeMarginDb, afterMarginDb]: readonly (number | null)[],
  toleranceDb: number,
): MarginChange {
  const known = beforeMarginDb !== null && afterMarginDb !== null;
  const changeDb = known ? afterMarginDb - beforeMarginDb : null;
  return { check, beforeMarginDb, afterMarginDb, changeDb, worse: (changeDb ?? 0) < -toleranceDb };
}

function checkChange(before: Check, after: Check, toleranceDb: number): CheckChange {
  const change = marginChange(after.id, [before.marginDb, after.marginDb], toleranceDb);
  const worse = change.worse || (after.status === 'fail' && before.status !== 'fail');
  return { ...change, beforeStatus: before.status, afterStatus: after.status, worse };
}

function emissionChanges(before: Result, after: Result, toleranceDb: number): EmissionChange[] {
  const near = ({ rankedEmissions }: Result): RankedEmission[] =>
    rankedEmissions.filter(({ marginDb }) => marginDb < NEAR_DB);
  const present = near(after);
  const gone = near(before).filter(
    ({ check, frequencyHz, rbwHz }) =>
      !present.some((e) => e.check === check && Math.abs(e.frequencyHz - frequencyHz) <= 2 * rbwHz),
  );
  return [...present, ...gone]
    .map((emission) => {
      // Both sides are read the same way, so that equal results differ by nothing.
      const margins = [before, after].map((result) => marginNear(result, emission));
      const { check, frequencyHz } = emission;
      return { ...marginChange(check, margins, toleranceDb), frequencyHz };
    })
    .sort((a, b) => (a.changeDb ?? 0) - (b.changeDb ?? 0));
}

function isEstimate({ traces, calibrations }: Result): boolean {
  return traces.some(
    ({ calibration }) => calibration !== null && calibrations[calibration].estimate,
  );
}

function doubtsOf(before: Result, after: Result, checks: readonly CheckChange[]): string[] {
  const lost = before.coverage.flatMap((range) =>
    subtract(range, after.coverage).filter(
      ({ fromHz, toHz }) => toHz - fromHz > COVERAGE_SLACK * (range.toHz - range.fromHz),
    ),
  );
  const doubted = (result: Result, when: string): string[] =>
    result.checks
      .filter(({ status }) => status === 'inconclusive')
      .map(
        ({ id, reasons }) =>
          `${id} is inconclusive ${when} (${reasons.map((r) => r.code).join(', ')}).`,
      );
  const dropped = checks.filter(
    (c) => c.afterStatus === 'not-measured' && c.beforeStatus !== c.afterStatus,
  );
  const shared = checks.some((c) => ![c.beforeStatus, c.afterStatus].includes('not-measured'));
  return [
    ...doubted(before, 'before'),
    ...doubted(after, 'after'),
    ...dropped.map(({ check }) => `${check} was measured before, and not after.`),
    ...lost
      .slice(0, 5)
      .map(
        (r) => `${formatHz(r.fromHz)} to ${formatHz(r.toHz)} was covered before, and not after.`,
      ),
    ...(shared ? [] : ['No check was measured in both.']),
    ...(before.simulated === after.simulated ? [] : ['Only one of the two is simulated.']),
    ...(isEstimate(before) === isEstimate(after)
      ? []
      : ['Only one of the two is an estimate, from a current probe or a TEM cell.']),
  ];
}

/**
 * Compares two results under the same limits. A result is worse if a check fails that did not,
 * or if the margin of a check or an emission shrank by more than `toleranceDb`.
 */
export function compareResults(before: Result, after: Result, toleranceDb: number): Comparison {
  const checks = after.checks.flatMap((check) => {
    const earlier = before.checks.find(({ id }) => id === check.id);
    return earlier ? [checkChange(earlier, check, toleranceDb)] : [];
  });
  const emissions = emissionChanges(before, after, toleranceDb);
  const doubts = doubtsOf(before, after, checks);
  const worse = [...checks, ...emissions].some((change) => change.worse);
  return {
    format: 'limitline-comparison',
    version: 1,
    class: after.class,
    outcome: worse ? 'worse' : doubts.length > 0 ? 'inconclusive' : 'no-worse',
    toleranceDb,
    simulated: before.simulated || after.simulated,
    beforeVerdict: before.verdict,
    afterVerdict: after.verdict,
    checks,
    emissions,
    doubts,
  };
}

/** One comparison for each class. The same conditions on both sides leave only the readings to differ. */
export function compareByClass(
  sides: readonly [before: readonly Result[], after: readonly Result[]],
  toleranceDb: number,
  limits?: readonly LimitClass[],
): Comparison[] {
  const classes = classSet(limits ?? sides.flat().map((result) => result.limits));
  const conditions = conditionsOver(sides.flat(), {}, classes);
  const certified = conditions.certified ?? today();
  const [before, after] = sides.map((side) =>
    mergeByClass(side, { ...conditions, certified, limits: classes }),
  );
  return before.map((result, i) => compareResults(result, after[i], toleranceDb));
}

/** The verdict whose exit status and colour an outcome takes. */
export function verdictOf({ outcome }: Comparison): Verdict {
  return outcome === 'no-worse' ? 'pass' : outcome === 'worse' ? 'fail' : outcome;
}
