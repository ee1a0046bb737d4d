import type { Observable } from 'rxjs';
import type { Measurable } from '../../../operators/measure.js';
import type { SweepOptions } from '../../../sources/sweep/sweep.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Result } from '../../../src/model/result.js';
import type { Job } from '../../measurement/job.js';

/** What `limitline sweep` was asked for, whatever the instrument. */
export interface SweepRequest {
  readonly job: Job;
  readonly range: FrequencyRange;
  readonly dwellSeconds?: number;
  readonly untilStable?: boolean;
  readonly onWarning: (message: string) => void;
}

/** What `--dry-run` prints: `text`, or `facts` with `--json`. */
export interface PlanView {
  readonly text: string;
  readonly facts: { readonly seconds: number; readonly notCovered: readonly string[] };
}

/** An open instrument that can cover a range, any number of times. */
export interface Sweeper {
  readonly name: string;
  /** Of what `resume` lacks. It throws if no plan can be made. */
  plan(resume?: Result): PlanView;
  take(
    steering: Pick<SweepOptions, 'resume' | 'onProgress'> &
      Required<Pick<SweepOptions, 'results$'>>,
  ): Observable<Measurable>;
  close(): Promise<void>;
}
