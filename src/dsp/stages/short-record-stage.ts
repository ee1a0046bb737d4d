import type { SlidingWindow } from '../../engines/plans.js';
import { AVERAGE_SECONDS } from '../../model/detectors/rms.js';
import type { SampleQueue } from '../sample-queue.js';
import type { Stage } from './stage.js';

/**
 * RMS of a record under 1 ms, once its length is known. The window is fitted to the record, so that
 * the one pass which gives the reading leaves the record's slices in time behind it.
 */
export class ShortRecordStage implements Stage {
  readonly position = 0;
  readonly settleSeconds = AVERAGE_SECONDS;
  /** Kept, since an oscilloscope's records are all of one length. */
  private last?: { window: SlidingWindow; stage: Stage };

  constructor(
    private readonly windowFor: (samples: number) => SlidingWindow,
    private readonly create: (window: SlidingWindow) => Stage,
  ) {}

  advance(): void {}

  finish(queue: SampleQueue): void {
    const window = this.windowFor(queue.length);
    const known = this.last?.window;
    if (known?.whole !== window.whole || known.unitsPerStep !== window.unitsPerStep) this.close();
    this.last ??= { window, stage: this.create(window) };
    this.last.stage.finish(queue);
  }

  close(): void {
    this.last?.stage.close();
    this.last = undefined;
  }
}
