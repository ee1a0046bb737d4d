import { ignoreElements, Observable, tap, type OperatorFunction } from 'rxjs';
import { messageOf } from '../src/errors.js';
import { RunningHold } from '../src/hold/running-hold.js';
import type { Hold } from '../src/model/hold.js';
import type { Result } from '../src/model/result.js';
import type { Trace } from '../src/model/trace.js';

export interface MaxHoldOptions {
  /** Each value clears the hold, and an empty one is emitted. */
  readonly reset$?: Observable<unknown>;
  /** A saved result of the same measurement to go on from, with its conditions. A sweep brings its own. */
  readonly resume?: Result;
}

/**
 * Keeps the highest reading of every channel (RSS-220 Annex 4(f)), with every fault of the samples
 * behind it. It emits all that is held after the traces of each block, and once more when the
 * source completes or fails. What it emits is never changed later.
 *
 * ```ts
 * traces$.pipe(maxHold({ reset$: fromEvent(button, 'click') }));
 * ```
 */
export function maxHold({ reset$, resume }: MaxHoldOptions = {}): OperatorFunction<Trace, Hold> {
  return (traces$) =>
    new Observable((subscriber) => {
      const hold = new RunningHold((held) => subscriber.next(held), resume);
      subscriber.add(
        reset$?.subscribe({ next: () => hold.reset(), error: (error) => subscriber.error(error) }),
      );
      const holding = tap<Trace>({
        next: (trace) => hold.add(trace),
        error: (error: unknown) => hold.cut(messageOf(error)),
        complete: () => hold.end(),
      });
      return traces$.pipe(holding, ignoreElements()).subscribe(subscriber);
    });
}
