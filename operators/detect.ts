import {
  concat,
  concatMap,
  defer,
  EMPTY,
  finalize,
  materialize,
  throwError,
  type OperatorFunction,
} from 'rxjs';
import { mixerOf, type CalibrateOptions } from '../src/calibration/calibration.js';
import { Receiver } from '../src/dsp/receiver.js';
import type { ReceiverOptions } from '../src/dsp/receiver-options.js';
import type { SampleBlock } from '../src/model/block.js';
import type { DetectorRequest, Trace } from '../src/model/trace.js';
import { directly } from './support/directly.js';

/** The options of every detector operator. */
export interface DetectOptions extends ReceiverOptions {
  /** The bench, for its mixer: the antenna's frequency decides which detectors run, and traces are at it. */
  readonly setup?: CalibrateOptions;
}

/**
 * Runs several detectors over one pass of the samples, and emits their traces in dBFS.
 *
 * Each trace holds the highest readings since the one before it on the same channels. When the
 * source completes or fails, the last samples are flushed and the meters run on until they stop
 * rising, so nothing that was measured is lost.
 *
 * ```ts
 * blocks$.pipe(detect([{ detector: 'rms' }, { detector: 'peak', rbwHz: 50e6 }]));
 * ```
 */
export function detect(
  requests: readonly DetectorRequest[],
  options: DetectOptions = {},
): OperatorFunction<SampleBlock, Trace> {
  return (blocks$) =>
    defer(() => {
      const receiver = new Receiver(requests, { ...options, mixer: mixerOf(options.setup) });
      return directly(blocks$, options).pipe(
        materialize(),
        concatMap((event) => {
          if (event.kind === 'N') return receiver.push(event.value);
          const error = event.kind === 'E' ? (event.error as unknown) : receiver.refusal();
          const ending$ = event.kind === 'E' || error ? throwError(() => error) : EMPTY;
          return concat(receiver.end(), ending$);
        }),
        finalize(() => receiver.close()),
      );
    });
}
