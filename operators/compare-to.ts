import {
  defaultIfEmpty,
  defer,
  distinctUntilChanged,
  ignoreElements,
  map,
  skip,
  startWith,
  tap,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import { LimitlineError } from '../src/errors.js';
import { classSet } from '../src/limits/class-set.js';
import { checkConditions } from '../src/model/conditions.js';
import type { Hold } from '../src/model/hold.js';
import type { LimitClass } from '../src/model/limit-class.js';
import type { Result } from '../src/model/result.js';
import type { InputHealth } from '../src/protocol/messages.js';
import type { JudgeOptions } from '../src/verdict/merge.js';
import { RunningJudge, type InputFacts } from '../src/verdict/running-judge.js';
import { alongside } from './support/alongside.js';
import { pacedWork, PACES, type Pace } from './support/paced-work.js';

export interface CompareOptions extends JudgeOptions {
  /** Judges the same hold under another class. That replaces a single class, and joins several. */
  readonly class$?: Observable<LimitClass>;
  /** Each value says that the switch was released just now. A reset forgets it. */
  readonly release$?: Observable<unknown>;
  /** From `watchInput`. While it says `stalled`, a pass is withdrawn. */
  readonly health$?: Observable<InputHealth>;
  /** What the result is to record of its input, as it becomes known. */
  readonly facts$?: Observable<InputFacts>;
  /**
   * Which holds are judged: `every` one (the default), as many as are `affordable` without slowing
   * the detectors, or only the `last`. The last always is, and so is one that a sweep asks for.
   */
  readonly pace?: Pace;
}

/**
 * Judges each hold against a class of limits, and reads again only the levels that changed. Given a
 * list of classes, it emits a list of results.
 *
 * It gives no pass until every detector has reported, nor before a sweep has ended, and a fail stays
 * until the hold is reset. A source that ends with no trace gives one inconclusive result, which
 * says why. It throws at once on an option that is out of range.
 *
 * ```ts
 * traces$.pipe(calibrate(setup), maxHold(), compareTo(rss220.indoor));
 * ```
 */
export function compareTo(
  limits: readonly LimitClass[],
  options?: CompareOptions,
): OperatorFunction<Hold, Result[]>;
export function compareTo(
  limits: LimitClass,
  options?: CompareOptions,
): OperatorFunction<Hold, Result>;
export function compareTo(
  limits: LimitClass | readonly LimitClass[],
  options: CompareOptions = {},
): OperatorFunction<Hold, Result | Result[]> {
  const { class$, release$, health$, facts$, pace = 'every' } = options;
  const classes = classSet(limits);
  checkConditions(options);
  if (!PACES.includes(pace)) {
    throw new LimitlineError(`There is no pace "${pace}". Choose from ${PACES.join(', ')}.`);
  }
  const silent$ = health$?.pipe(
    map(({ state }) => state === 'stalled'),
    startWith(false),
    distinctUntilChanged(),
    skip(1),
  );
  return (holds$) =>
    defer(() => {
      const judge = new RunningJudge(classes, options);
      const changes = <T>(
        values$: Observable<T> | undefined,
        act: (value: T) => unknown,
      ): Observable<undefined> | undefined => values$?.pipe(map((value) => void act(value)));
      return holds$.pipe(
        defaultIfEmpty<Hold, Hold>({ traces: [], levelOverTime: [] }),
        tap((hold) => judge.setHold(hold)),
        map(({ state }) => state?.sweep?.onAsk),
        alongside<Set<() => void> | undefined>(
          changes(facts$, (facts) => judge.note(facts))?.pipe(ignoreElements()),
          changes(class$, (chosen) => judge.setClass(chosen)),
          changes(release$, () => judge.release()),
          changes(silent$, (silent) => (judge.silent = silent)),
        ),
        pacedWork(() => judge.results(), pace),
        map((results) => (Array.isArray(limits) ? results : results[0])),
      );
    });
}
