import { map, Observable, type OperatorFunction } from 'rxjs';
import type { Hold } from '../src/hold/held-trace.js';
import { MaxHold } from '../src/hold/max-hold.js';
import type { Trace } from '../src/model/trace.js';

export interface MaxHoldOptions {
  /** Each value clears the hold, and an empty one is emitted. */
  readonly reset$?: Observable<unknown>;
}

/**
 * Keeps the highest reading of every channel (RSS-220 Annex 4(f)), with every fault of the samples
 * behind it, and emits all that is held after each trace. What it emits is never changed later.
 *
 * ```ts
 * traces$.pipe(maxHold({ reset$: fromEvent(button, 'click') }));
 * ```
 */
export function maxHold({ reset$ }: MaxHoldOptions = {}): OperatorFunction<Trace, Hold> {
  return (traces$) =>
    new Observable((subscriber) => {
      let hold = new MaxHold();
      const clear = (): void => {
        hold = new MaxHold();
        subscriber.next(hold.snapshot());
      };
      const add = (trace: Trace): Hold => {
        hold.add(trace);
        return hold.snapshot();
      };
      subscriber.add(reset$?.subscribe({ next: clear, error: (error) => subscriber.error(error) }));
      return traces$.pipe(map(add)).subscribe(subscriber);
    });
}
