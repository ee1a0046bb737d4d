import { ignoreElements, Observable, tap, type OperatorFunction } from 'rxjs';

export const PACES = ['every', 'affordable', 'last'] as const;

export type Pace = (typeof PACES)[number];

/** Two runs in a row that take longer than this are followed by a rest. */
const CHEAP_MS = 2;
const REST_FACTOR = 8;
const MAX_REST_MS = 2000;

/**
 * Emits `work()` for changes, as often as `pace` allows. A change may be a set of listeners, which
 * is then given a function that does any waiting work at once.
 */
export function pacedWork<T>(
  work: () => T,
  pace: Pace,
): OperatorFunction<Set<() => void> | undefined, T> {
  return (changes$) =>
    new Observable((subscriber) => {
      let [waiting, restUntilMs, lastCostMs] = [false, 0, 0];
      let timer: NodeJS.Timeout | undefined;
      const flush = (): void => {
        clearTimeout(timer);
        timer = undefined;
        if (!waiting || subscriber.closed) return;
        waiting = false;
        try {
          const startMs = performance.now();
          const value = work();
          const costMs = performance.now() - startMs;
          const restMs = REST_FACTOR * (Math.min(costMs, lastCostMs) - CHEAP_MS);
          [restUntilMs, lastCostMs] = [startMs + Math.min(MAX_REST_MS, restMs), costMs];
          subscriber.next(value);
        } catch (error) {
          subscriber.error(error);
        }
      };
      const next = (listeners?: Set<() => void>): void => {
        listeners?.add(flush);
        waiting = true;
        if (pace === 'last') return;
        const restMs = pace === 'every' ? 0 : restUntilMs - performance.now();
        if (restMs > 0) timer ??= setTimeout(flush, restMs);
        else flush();
      };
      subscriber.add(() => clearTimeout(timer));
      return changes$
        .pipe(tap({ next, error: flush, complete: flush }), ignoreElements())
        .subscribe(subscriber);
    });
}
