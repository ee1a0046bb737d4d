import { EMPTY, ReplaySubject, startWith, type Observable } from 'rxjs';
import type { Measurable, MeasureOptions } from '../../operators/measure.js';
import type { OpenedInput } from '../../sources/file.js';
import type { FileOptions } from '../../sources/formats/format.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type {
  Capture,
  CaptureConditions,
  Conditions,
  Provenance,
  Reason,
} from '../../src/model/result.js';
import type { Output } from './finish.js';
import type { UnusedOptions } from './unused-options.js';

type InputFacts = Provenance & Pick<Capture, 'warnings'>;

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
  /** What is known before any input is open. Each capture repeats it. */
  readonly warnings?: readonly Reason[];
  readonly output: Output;
  /** Every input that is measured must go through `optionCheckOf`. */
  readonly unused: UnusedOptions;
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

/** `see` takes what an input gives. After the last input's first, `facts$` names the unused options. */
export interface OptionCheck {
  readonly see: (value: Measurable) => void;
  readonly facts$: Observable<InputFacts>;
}

export function optionCheckOf({ unused }: Job, input: Pick<OpenedInput, 'took'>): OptionCheck {
  const facts$ = new ReplaySubject<InputFacts>(1);
  let hasSeen = false;
  const see = (value: Measurable): void => {
    if (hasSeen) return;
    hasSeen = true;
    unused.add(input, value);
    facts$.next({ warnings: unused.warnings() });
  };
  return { see, facts$ };
}

/** The job's options for `measure`, on an input that starts now. */
export function measureOptionsOf(
  job: Job,
  name: string,
  more$: Observable<InputFacts> = EMPTY,
): MeasureOptions<readonly LimitClass[]> {
  const facts = {
    name,
    measuredAt: new Date().toISOString(),
    ...job.provenance,
    warnings: job.warnings,
  };
  return { ...job.judging, ...job.receiver, ...job.capture, facts$: more$.pipe(startWith(facts)) };
}
