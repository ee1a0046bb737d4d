import { Subject } from 'rxjs';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { pacedWork } from '../../operators/support/paced-work.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Each piece of work gives the number of changes so far. */
function working(costMs: number) {
  const [changes$, done] = [new Subject<Set<() => void> | undefined>(), [] as unknown[]];
  let count = 0;
  const work = () => (vi.advanceTimersByTime(costMs), count);
  changes$
    .pipe(pacedWork(work, 'affordable'))
    .subscribe({ next: (n) => done.push(n), error: () => done.push('error') });
  const change = (times: number, listeners?: Set<() => void>) => {
    for (let i = 0; i < times; i++) changes$.next((count++, listeners));
  };
  return { changes$, change, done };
}

it('does cheap work for every change', () => {
  const { change, done } = working(1);
  change(4);
  expect(done).toEqual([1, 2, 3, 4]);
});

it('rests after dear work, but never leaves the last change out', () => {
  const { change, done, changes$ } = working(10);
  change(5);
  expect(done).toEqual([1, 2]);
  vi.advanceTimersByTime(100);
  expect(done).toEqual([1, 2, 5]);
  const listeners = new Set<() => void>();
  change(2, listeners);
  listeners.forEach((ask) => ask());
  change(2);
  changes$.error(new Error('unplugged'));
  expect(done).toEqual([1, 2, 5, 7, 9, 'error']);
});
