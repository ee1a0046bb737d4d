import { Observable, ReplaySubject, type Subscriber } from 'rxjs';
import { requireFinite } from '../../src/errors.js';
import type { SampleBlock, SweepLink } from '../../src/model/block.js';
import { unite } from '../../src/model/range.js';
import type { Result } from '../../src/model/result.js';
import { formatHz, formatSeconds } from '../../src/units.js';
import type { Tuner } from '../tuner.js';
import { peakLooks, secondLooks, unfinished } from './follow-up.js';
import { burstPlace, LISTEN_SECONDS, listeningPlaces, LONG_LISTEN_SECONDS } from './listen.js';
import { notCovered, SweepPlan, type PlanOptions, type Step } from './plan.js';
import { rose } from './stability.js';
import { latestResults, stageClock, type SweepProgress } from './steering.js';
import { Stepper } from './stepper.js';
import { frameDwellSeconds, timingIn, wholeFrameSeconds } from './timing.js';

export interface SweepOptions extends PlanOptions {
  /**
   * Steers the sweep. On each subscription it must give the result of all blocks so far, or one
   * for each class, as a `ReplaySubject(1)` at the end of the pipeline does. Without it, only the scan runs.
   */
  readonly results$?: Observable<Result | readonly Result[]>;
  /**
   * The gains, rising, that the calibration covers: a step that clips is taken again at a lower one.
   * Default: all of them if the radio states its own full-scale level, and otherwise none.
   */
  readonly gainsDb?: readonly number[];
  /** Scan again and again, until a pass raises nothing near a limit by more than 0.5 dB. */
  readonly untilStable?: boolean;
  /** An earlier sweep's result. The steps that it has are left out, and the hold starts from it. */
  readonly resume?: Result;
  readonly onProgress?: (progress: SweepProgress) => void;
  /** Is told of each range that is not covered, and of steps that the device's period lengthens. */
  readonly onWarning?: (message: string) => void;
}

/** A meter's dwell can show an excess, whose second tuning can show an image of its own. */
const MAX_ROUNDS = 4;
const MAX_PASSES = 20;
/** A longer step can show a longer period, as when frames come in groups. */
const MAX_RETIMINGS = 3;

class Sweep {
  private plan: SweepPlan;
  private readonly stepper: Stepper;
  private readonly link: SweepLink;
  private readonly stop$ = new ReplaySubject<void>(1);

  constructor(
    private readonly tuner: Tuner,
    private readonly options: SweepOptions,
    private readonly subscriber: Subscriber<SampleBlock>,
  ) {
    requireFinite('gainsDb', options.gainsDb);
    this.plan = new SweepPlan(tuner, { ...options, ...timingIn(options.resume, options) });
    this.link = { resume: options.resume, onAsk: new Set() };
    this.stepper = new Stepper(
      tuner,
      subscriber,
      this.stop$,
      { sweep: this.link, mixer: this.plan.mixer, skippedSeconds: options.skipSeconds },
      options.gainsDb,
    );
    subscriber.add(() => this.stop$.next());
  }

  async run(): Promise<void> {
    const { plan } = this;
    const { resume, untilStable, onWarning } = this.options;
    for (const omission of plan.omissions) onWarning?.(omission);
    await this.stage('Scan', unfinished(resume, plan));
    // The earlier result travels with the blocks, so there must be some.
    if (resume && !this.stepper.hasHandedOn) await this.stage('Scan', plan.steps.slice(0, 1));
    await this.listen();
    await this.retime();
    if (untilStable) await this.repeat();
    await this.goBack();
    for (let round = 0; round < MAX_RETIMINGS && (await this.retime()); round++)
      await this.goBack();
    for (const range of unite(this.stepper.mistuned)) {
      onWarning?.(
        notCovered(range, 'where the radio went to another frequency than it was asked for'),
      );
    }
  }

  private async goBack(): Promise<void> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const steps = secondLooks(await this.results(), this.plan);
      if (steps.length === 0) break;
      await this.stage('Second look', steps);
    }
    await this.stage('Peak', peakLooks(await this.results(), this.plan));
  }

  /** The result so far, if the dwell is the sweep's to choose and the period is still unknown. */
  private async untimed(): Promise<Result | undefined> {
    if (this.options.dwellSeconds !== undefined) return undefined;
    const [result] = await this.results();
    return timingIn(result, this.options).periodSeconds === undefined ? result : undefined;
  }

  /** Stays at a few steps until one shows the device's period. */
  private async listen(): Promise<void> {
    const listenAt = async (
      placesIn: (result: Result, plan: SweepPlan) => Step[],
      dwellSeconds: number,
    ): Promise<void> => {
      const result = await this.untimed();
      const steps = result ? placesIn(result, this.plan) : [];
      for (const step of this.announced(
        'Listen',
        steps.map((place) => ({ ...place, dwellSeconds })),
      )) {
        // The scan has measured here already, and a loss in so long a record must not spoil that.
        await this.stepper.take(step, { untilLoss: true });
        if (!(await this.untimed())) return;
      }
    };
    await listenAt(listeningPlaces, LISTEN_SECONDS);
    await listenAt(burstPlace, LONG_LISTEN_SECONDS);
    const result = await this.untimed();
    if (result && burstPlace(result, this.plan).length > 0) {
      this.options.onWarning?.(
        'Bursts were seen, but not their period, so the sweep may have missed some. Give --period.',
      );
    }
  }

  /** Fits the plan to the period, and takes again what was too short for it. Says whether anything was. */
  private async retime(): Promise<boolean> {
    const { options, tuner } = this;
    if (options.dwellSeconds !== undefined) return false;
    const [result] = await this.results();
    const timing = timingIn(result, options);
    const { periodSeconds } = timing;
    const isPlanned = wholeFrameSeconds(timing) <= frameDwellSeconds(this.plan.options);
    if (!result || periodSeconds === undefined || isPlanned) return false;
    this.plan = new SweepPlan(tuner, { ...options, ...timing });
    const steps = unfinished(result, this.plan);
    if (steps.length === 0) return false;
    options.onWarning?.(
      `The device sends every ${formatSeconds(periodSeconds)}, so ${steps.length} of ${this.plan.steps.length} steps are taken again, for ${formatSeconds(frameDwellSeconds(timing))} each. --period saves that time.`,
    );
    await this.stage('Longer scan', steps);
    return true;
  }

  private async repeat(): Promise<void> {
    for (let pass = 2; pass <= MAX_PASSES; pass++) {
      const before = await this.results();
      await this.stage(`Pass ${pass}`, this.plan.steps);
      if (!(await this.results()).some((after, index) => rose(before[index], after))) return;
    }
    this.options.onWarning?.(
      `The hold was still rising after ${MAX_PASSES} passes. Give a longer --dwell, or watch the worst frequency with monitor.`,
    );
  }

  private async results(): Promise<readonly Result[]> {
    const { results$ } = this.options;
    if (!results$ || this.subscriber.closed || !this.stepper.hasHandedOn) return [];
    return latestResults(results$, this.link, this.stop$);
  }

  private async stage(name: string, steps: readonly Step[]): Promise<void> {
    for (const step of this.announced(name, steps)) await this.stepper.take(step);
  }

  /** Tells of the progress before each step, and ends when the sweep is stopped. */
  private *announced(name: string, steps: readonly Step[]): Generator<Step> {
    const clock = stageClock(this.plan.secondsOf(steps));
    let doneSeconds = 0;
    for (const step of steps) {
      if (this.subscriber.closed) return;
      this.options.onProgress?.(
        clock(doneSeconds, `${name} at ${formatHz(step.slices[0].fromHz, 5)}`),
      );
      yield step;
      doneSeconds += this.plan.secondsOf([step]);
    }
  }
}

/**
 * Steps a radio across a range, as a source of blocks: one record for each step, whose `ranges`
 * keep clear of the radio's DC spike and band edges.
 *
 * It scans fast, and then goes back as `results$` calls for: to find the device's period and hold a
 * whole frame at every step, to dwell with the meters near their limits, to see every excess from a
 * second tuning, and to f_M for the peak. The tuner stays open.
 *
 * ```ts
 * const [limits, results$] = [rss220.indoor, new ReplaySubject<Result>(1)];
 * sweep(tuner, { fromHz: 6e9, toHz: 7e9, requests: requestsFor([limits]), results$ })
 *   .pipe(measure({ limits, setup }))
 *   .subscribe(results$);
 * ```
 */
export function sweep(tuner: Tuner, options: SweepOptions): Observable<SampleBlock> {
  return new Observable((subscriber) => {
    new Sweep(tuner, options, subscriber).run().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
  });
}
