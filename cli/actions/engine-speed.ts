import { Subject } from 'rxjs';
import { detect } from '../../operators/detect.js';
import type { EngineOptions } from '../../src/engines/engine.js';
import type { SampleBlock, Stream } from '../../src/model/block.js';
import type { DetectorRequest } from '../../src/model/trace.js';

export interface SpeedTrial {
  readonly stream: Stream;
  readonly requests: readonly DetectorRequest[];
  readonly updateSeconds: number;
  /** Of signal that goes by before the clock starts. */
  readonly warmUpSeconds: number;
}

/** I/Q noise 30 dB under full scale, from a linear congruential generator: only speed is at stake. */
export function int16Noise(samples: number): Int16Array {
  let state = 1;
  const uniform = (): number => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31;
  return Int16Array.from(
    { length: 2 * samples },
    () => 630 * (uniform() + uniform() + uniform() + uniform()),
  );
}

/** The samples a second that an engine takes in, over about `seconds` of the clock. */
export function measureRateHz(engine: EngineOptions, trial: SpeedTrial, seconds: number): number {
  const { stream, requests, updateSeconds, warmUpSeconds } = trial;
  const count = Math.ceil(stream.sampleRateHz * updateSeconds);
  const samples = int16Noise(count);
  const blocks$ = new Subject<SampleBlock>();
  let [firstIndex, traces] = [0, 0];
  let failure: unknown;
  const running = blocks$
    .pipe(detect(requests, { ...engine, updateSeconds }))
    .subscribe({ next: () => traces++, error: (error: unknown) => (failure = error) });
  const push = (): number => {
    traces = 0;
    blocks$.next({ stream, samples, firstIndex });
    if (running.closed) throw failure;
    firstIndex += count;
    return traces;
  };
  try {
    while (push() === 0 || firstIndex < warmUpSeconds * stream.sampleRateHz);
    const [startMs, startIndex] = [performance.now(), firstIndex];
    // It ends on a report, so that samples which only wait in a queue do not count.
    while (push() === 0 || performance.now() - startMs < 1000 * seconds);
    return (1000 * (firstIndex - startIndex)) / (performance.now() - startMs);
  } finally {
    running.unsubscribe();
  }
}
