import { Observable } from 'rxjs';
import type { CalibratedTrace } from '../../src/calibration/calibrator.js';
import { LimitlineError } from '../../src/errors.js';
import { captureOf, type HeldCapture } from '../../src/hold/held-trace.js';
import { MaxHold } from '../../src/hold/max-hold.js';
import { CLASSES } from '../../src/limits/classes.js';
import { withSafetyMargin } from '../../src/limits/limit-at.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { Capture, Conditions, Result } from '../../src/model/result.js';
import { capturesOf } from '../../src/stored/stored-traces.js';
import { Judge } from '../../src/verdict/judge.js';

/** Two judgements in a row that take longer than this are followed by a rest, so that the detectors keep up. */
const CHEAP_MS = 2;
const REST_FACTOR = 8;
const MAX_REST_MS = 2000;

export interface WatchPlan {
  readonly classes: readonly LimitClass[];
  readonly conditions: Conditions;
  readonly safetyMarginDb?: number;
  readonly ambient: readonly HeldCapture[];
  /** What is known of the capture so far. */
  readonly facts: () => Partial<Capture>;
  /** An interrupted run of the same measurement, to go on from. */
  readonly resume?: Result;
  /** The traces come from a sweep, so only the last result can fail at f_M. */
  readonly sweep?: boolean;
}

/** Holds and judges a running measurement, which can be reset, released and given another class. */
export class Watch {
  readonly classChoices: readonly LimitClass[];
  private judges: Judge[];
  private hold: MaxHold;
  private readonly ambient: readonly HeldCapture[];
  private nowSeconds = 0;
  private releasedAtSeconds?: number;
  private latest?: Result;
  private ended = false;
  private onChange = (): void => {};

  constructor(private readonly plan: WatchPlan) {
    const { classes, resume } = plan;
    const others = CLASSES.filter(
      ({ id, unit }) => unit === classes[0].unit && !classes.some((own) => own.id === id),
    );
    this.classChoices = [
      ...classes,
      ...others.map((c) => withSafetyMargin(c, plan.safetyMarginDb)),
    ];
    this.judges = classes.map((limitClass) => new Judge(limitClass, plan.conditions));
    const earlier = resume ? capturesOf(resume) : [];
    this.hold = new MaxHold(earlier.flatMap(({ ambient, traces }) => (ambient ? [] : traces)));
    this.ambient = [...plan.ambient, ...earlier.filter(({ ambient }) => ambient)];
    this.releasedAtSeconds = plan.facts().releasedAtSeconds;
  }

  /**
   * Results under the first class: one after each batch of traces and each command, fewer while
   * judging is dear, and always one for the last change. Subscribe once.
   */
  results(traces$: Observable<CalibratedTrace>): Observable<Result> {
    return new Observable((subscriber) => {
      let [pending, restUntilMs, lastCostMs] = [false, 0, 0];
      let timer: NodeJS.Timeout | undefined;
      const emit = (): void => {
        if (!pending || subscriber.closed) return;
        pending = false;
        const startMs = performance.now();
        try {
          const result = this.current();
          const costMs = performance.now() - startMs;
          const restMs = REST_FACTOR * (Math.min(costMs, lastCostMs) - CHEAP_MS);
          [restUntilMs, lastCostMs] = [startMs + Math.min(MAX_REST_MS, restMs), costMs];
          subscriber.next(result);
        } catch (error) {
          subscriber.error(error);
        }
      };
      this.onChange = () => {
        if (pending) return;
        pending = true;
        const restMs = restUntilMs - performance.now();
        if (restMs > 0) timer = setTimeout(emit, restMs);
        else queueMicrotask(emit);
      };
      const last = (end: () => void): void => {
        [pending, this.ended, this.latest] = [true, true, undefined];
        emit();
        end();
      };
      subscriber.add(() => clearTimeout(timer));
      return traces$.subscribe({
        next: (trace) => this.add(trace),
        error: (error: unknown) => last(() => subscriber.error(error)),
        complete: () => last(() => subscriber.complete()),
      });
    });
  }

  /** Under the first class, with every trace so far. */
  current(): Result {
    const sweeping = this.plan.sweep && !this.ended;
    return (this.latest ??= this.judges[0].judge(this.captures(), { sweeping }));
  }

  /** One for each class. */
  currentAll(): Result[] {
    const captures = this.captures();
    return this.judges.map((judge) => judge.judge(captures));
  }

  /** Clears the hold, and a release that lies before now. */
  reset(): void {
    this.hold = new MaxHold();
    if (Number(this.releasedAtSeconds) <= this.nowSeconds) this.releasedAtSeconds = undefined;
    this.changed();
  }

  setClass(id: string): void {
    const chosen = this.classChoices.find((limitClass) => limitClass.id === id);
    if (!chosen) throw new LimitlineError('There is no such class. `limitline limits` lists them.');
    const others =
      this.plan.classes.length > 1 ? this.plan.classes.filter((c) => c !== chosen) : [];
    this.judges = [chosen, ...others].map(
      (limitClass) => new Judge(limitClass, this.plan.conditions),
    );
    this.changed();
  }

  /** The switch was released at the last sample that has been measured. */
  release(): void {
    this.releasedAtSeconds = this.nowSeconds;
    this.changed();
  }

  private add(trace: CalibratedTrace): void {
    this.hold.add(trace);
    this.nowSeconds = Math.max(this.nowSeconds, trace.startSeconds + trace.watchedSeconds);
    this.changed();
  }

  private changed(): void {
    this.latest = undefined;
    this.onChange();
  }

  private captures(): HeldCapture[] {
    const { releasedAtSeconds } = this;
    const { simulated, notes = [] } = this.plan.resume?.captures[0] ?? {};
    const facts = this.plan.facts();
    const all = {
      ...facts,
      simulated,
      releasedAtSeconds,
      notes: [...notes, ...(facts.notes ?? [])],
    };
    return [captureOf(this.hold.snapshot(), all), ...this.ambient];
  }
}
