import { defaultIfEmpty, defer, map, type OperatorFunction } from 'rxjs';
import { LimitlineError } from '../src/errors.js';
import { captureOf, type Hold } from '../src/hold/held-trace.js';
import type { LimitClass } from '../src/model/limit-class.js';
import type { CaptureConditions, Conditions, Result } from '../src/model/result.js';
import { ambientOf } from '../src/stored/stored-traces.js';
import { Judge } from '../src/verdict/judge.js';
import { sharedConditions } from '../src/verdict/merge.js';

const NOT_HELD =
  'compareTo judges held traces. Put maxHold() before it: pipe(calibrate(setup), maxHold(), compareTo(limits)).';

export interface CompareOptions extends Conditions, CaptureConditions {
  /** A result with the device off. It excuses an excess that it explains, and is never subtracted. */
  readonly ambient?: Result;
}

/**
 * Judges each hold against a class of limits. It reads again only the levels that
 * changed. A source that ends with no trace gives one inconclusive result, which says why.
 *
 * ```ts
 * traces$.pipe(calibrate(setup), maxHold(), compareTo(rss220.indoor));
 * ```
 */
export function compareTo(
  limitClass: LimitClass,
  options: CompareOptions = {},
): OperatorFunction<Hold, Result> {
  const { label, fundamental, elevationDeg, releasedAtSeconds } = options;
  const facts = { label, fundamental, elevationDeg, releasedAtSeconds };
  return (holds$) =>
    defer(() => {
      const judge = new Judge(limitClass, sharedConditions([], options));
      const ambient = options.ambient ? ambientOf(options.ambient) : [];
      return holds$.pipe(
        defaultIfEmpty({ traces: [], levelOverTime: [] }),
        map((hold) => {
          if (!Array.isArray(hold.traces)) throw new LimitlineError(NOT_HELD);
          return judge.judge([captureOf(hold, facts), ...ambient]);
        }),
      );
    });
}
