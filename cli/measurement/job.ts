import { EMPTY, ReplaySubject, startWith, type Observable } from 'rxjs';
import type { MeasureOptions } from '../../operators/measure.js';
import type { FileOptions } from '../../sources/formats/format.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { CaptureConditions, Conditions, Provenance } from '../../src/model/result.js';
import type { Output } from './finish.js';

/** What a command's flags come to, with all that they name loaded. Nothing below reads a flag. */
export interface Job {
  readonly input: FileOptions;
  /** For `measure` and for `mergeByClass`. */
  readonly judging: Conditions &
    Pick<MeasureOptions, 'ambient'> & { readonly limits: readonly LimitClass[] };
  /** For `measure` alone. */
  readonly receiver: Omit<MeasureOptions, keyof Job['judging']>;
  /** What was said of the captures. */
  readonly capture: CaptureConditions;
  readonly provenance: Omit<Provenance, 'measuredAt'>;
  readonly output: Output;
}

/** What an input warns of is printed, and repeated in its result. Each input takes one of these. */
export interface Warnings {
  readonly warnings$: Observable<string>;
  readonly onWarning: (message: string) => void;
}

/** Enough for the warnings that come while an input is being opened. */
const EARLY_WARNINGS = 20;

export function warningsOf({ input }: Job): Warnings {
  const warnings$ = new ReplaySubject<string>(EARLY_WARNINGS);
  const onWarning = (message: string): void => {
    input.onWarning?.(message);
    warnings$.next(message);
  };
  return { warnings$, onWarning };
}

/** The job's options for `measure`, on an input that starts now. */
export function measureOptionsOf(
  job: Job,
  name: string,
  more$: Observable<Provenance> = EMPTY,
): MeasureOptions<readonly LimitClass[]> {
  const facts = { name, measuredAt: new Date().toISOString(), ...job.provenance };
  return { ...job.judging, ...job.receiver, ...job.capture, facts$: more$.pipe(startWith(facts)) };
}
