import { defer, map, retry, throwError, timer, type MonoTypeOperatorFunction } from 'rxjs';
import { LimitlineError } from '../../src/errors.js';
import { sampleCount, type SampleBlock } from '../../src/model/block.js';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 5000;

export const RECONNECTED = 'Reconnected. The time away counts as a gap.';

export function reconnectWaitMs(failures: number): number {
  return Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** failures);
}

/**
 * Opens a lost instrument again, for as long as it takes, and marks the time away as a gap.
 * One that never gave a sample is not lost but wrongly addressed, so its error stands.
 */
export function reconnect(
  onWarning?: (message: string) => void,
): MonoTypeOperatorFunction<SampleBlock> {
  return (blocks$) =>
    defer(() => {
      let nextIndex: number | undefined;
      let shift = 0;
      let failures = 0;
      return blocks$.pipe(
        retry({
          delay: (error: unknown) => {
            if (nextIndex === undefined || !(error instanceof LimitlineError)) {
              return throwError(() => error);
            }
            if (failures === 0) onWarning?.(`${error.message} Trying to reconnect.`);
            return timer(reconnectWaitMs(failures++));
          },
        }),
        map((block): SampleBlock => {
          const returned = failures > 0;
          if (returned) shift = (nextIndex ?? 0) - block.firstIndex;
          if (returned) onWarning?.(RECONNECTED);
          failures = 0;
          const firstIndex = block.firstIndex + shift;
          nextIndex = firstIndex + sampleCount(block);
          return { ...block, firstIndex, breakBefore: returned ? 'gap' : block.breakBefore };
        }),
      );
    });
}
