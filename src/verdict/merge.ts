import { LimitlineError } from '../errors.js';
import { classSet } from '../limits/class-set.js';
import { captureConditionsIn, checkConditions } from '../model/conditions.js';
import type { LimitClass } from '../model/limit-class.js';
import type { CaptureConditions, Conditions, Result } from '../model/result.js';
import { ambientsOf, capturesOf, type Saved } from '../stored/stored-captures.js';
import { conditionsOver } from './conditions.js';
import { Judge } from './judge.js';

/** What the user says of a measurement. */
export interface JudgeOptions extends Conditions, CaptureConditions {
  /** Taken with the device off. It excuses an excess that it explains, and is never subtracted. */
  readonly ambient?: Result;
}

/** What is given here holds for every capture, in place of what the results say. */
export interface MergeByClassOptions extends JudgeOptions {
  /** Default: every class that any of the results is under. */
  readonly limits?: LimitClass | readonly LimitClass[];
}

/** What is given here holds in place of what the results say. */
export interface MergeOptions extends Conditions {
  /** Default: the class that the results share. */
  readonly limitClass?: LimitClass;
}

/** `mergeByClass`, which needs no more of a result than what it was judged from. */
export function judgeSaved(saved: readonly Saved[], options: MergeByClassOptions = {}): Result[] {
  if (saved.length === 0)
    throw new LimitlineError('There is no result to merge. Give one or more.');
  checkConditions(options);
  const classes = classSet(options.limits ?? saved.map(({ limits }) => limits));
  const conditions = conditionsOver(saved, options, classes);
  const said = captureConditionsIn(options);
  const captures = saved.flatMap(capturesOf).map((capture) => ({
    ...capture,
    ...said,
    uncertaintyDb: options.uncertaintyDb ?? capture.uncertaintyDb,
  }));
  const all = [...captures, ...ambientsOf(options.ambient)];
  return classes.map((limitClass) => new Judge(limitClass, conditions).judge(all));
}

/**
 * Judges the readings of several results as one, and gives a result for each of their classes.
 * Order, grouping and repeats change nothing, the strictest of each condition holds, and a capture
 * that failed still fails. It refuses results of different units or devices, and simulated with real ones.
 *
 * ```ts
 * const results = mergeByClass([...(await loadResults('h.json')), ...(await loadResults('v.json'))]);
 * ```
 */
export function mergeByClass(
  results: readonly Result[],
  options: MergeByClassOptions = {},
): Result[] {
  return judgeSaved(results, options);
}

/**
 * `mergeByClass` for one class: that of all the results, or `limitClass`. It refuses results under
 * several unless one is named, since it would have to drop the others.
 */
export function mergeResults(results: readonly Result[], options: MergeOptions = {}): Result {
  const [result, other] = judgeSaved(results, { ...options, limits: options.limitClass });
  if (!other) return result;
  throw new LimitlineError(
    `The results are under different limits, ${result.class} and ${other.class}. Name one as limitClass, or keep all with mergeByClass.`,
  );
}
