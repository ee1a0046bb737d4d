import { ignoreElements, Observable, tap, type MonoTypeOperatorFunction } from 'rxjs';
import { HealthMeter, TICK_MS } from '../src/live/health-meter.js';
import type { SampleBlock } from '../src/model/block.js';
import type { Trace } from '../src/model/trace.js';
import type { InputHealth } from '../src/protocol/messages.js';

export interface WatchInputOptions {
  /** The input goes on whether or not it is read. Default: as `openInput` found it, and otherwise no. */
  readonly live?: boolean;
  /** Hears how the input is doing, four times a second. `toWebSocket` takes the same as `health$`. */
  readonly onHealth?: (health: InputHealth) => void;
  /** The source's warnings. The last is shown while it is silent. */
  readonly warnings$?: Observable<string>;
  /** The traces of these blocks, which tell of clipping. */
  readonly traces$?: Observable<Trace>;
}

/**
 * Watches blocks on their way to the detectors. After 2 s without one (10 s between an
 * oscilloscope's records) the input is `stalled`. If it is live, the device went unwatched
 * meanwhile, so that time is marked as a gap.
 *
 * ```ts
 * input.blocks$.pipe(watchInput({ onHealth: ({ state }) => console.log(state) }), quasiPeak());
 * ```
 */
export function watchInput(options: WatchInputOptions = {}): MonoTypeOperatorFunction<SampleBlock> {
  const { live, onHealth = (): void => {}, warnings$, traces$ } = options;
  return (blocks$) =>
    new Observable((subscriber) => {
      const meter = new HealthMeter(onHealth, live);
      // The watch alone is no reason for the process to stay.
      const timer = setInterval(() => meter.tick(), TICK_MS).unref();
      subscriber.add(() => clearInterval(timer));
      const error = (cause: unknown): void => subscriber.error(cause);
      subscriber.add(warnings$?.subscribe({ next: (text) => meter.noteWarning(text), error }));
      subscriber.add(traces$?.subscribe({ next: (trace) => meter.noteTrace(trace), error }));
      const watching = tap<SampleBlock>({
        next(block) {
          subscriber.next(meter.admit(block));
          meter.passed();
        },
        complete: () => meter.end().forEach((mark) => subscriber.next(mark)),
      });
      return blocks$.pipe(watching, ignoreElements()).subscribe(subscriber);
    });
}
