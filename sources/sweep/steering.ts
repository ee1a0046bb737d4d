import { setImmediate } from 'node:timers/promises';
import { firstValueFrom, takeUntil, type Observable } from 'rxjs';
import type { SweepLink } from '../../src/model/block.js';
import type { Result } from '../../src/model/result.js';

export interface SweepProgress {
  /** Of the stage that `label` names. How long later stages take depends on what this one finds. */
  readonly fraction: number;
  readonly remainingSeconds: number;
  readonly label: string;
}

/** The results of all that a sweep has handed on, one for each class. None once it is stopped. */
export async function latestResults(
  results$: Observable<Result | readonly Result[]>,
  link: SweepLink,
  stop$: Observable<unknown>,
): Promise<readonly Result[]> {
  for (const listener of link.onAsk) listener();
  // A judge may work in microtasks.
  await setImmediate();
  return [await firstValueFrom(results$.pipe(takeUntil(stop$)), { defaultValue: [] })].flat();
}

/** Starts the clock of a stage. What it returns gives the progress after so much of the planned time. */
export function stageClock(
  totalSeconds: number,
): (doneSeconds: number, label: string) => SweepProgress {
  const startMs = performance.now();
  return (doneSeconds, label) => {
    // The detectors may be slower than the instrument, and a simulator faster.
    const pace = doneSeconds > 0 ? (performance.now() - startMs) / 1000 / doneSeconds : 1;
    const remainingSeconds = pace * Math.max(0, totalSeconds - doneSeconds);
    return { fraction: Math.min(1, doneSeconds / totalSeconds), remainingSeconds, label };
  };
}
