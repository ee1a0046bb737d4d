import { fromEvent, Observable, type Subscriber } from 'rxjs';
import { mixerOf, type CalibrateOptions } from '../../../src/calibration/calibration.js';
import { requireFinite } from '../../../src/errors.js';
import { classSet } from '../../../src/limits/class-set.js';
import type { SweepLink } from '../../../src/model/block.js';
import type { Detector } from '../../../src/model/detectors/table.js';
import type { LimitClass } from '../../../src/model/limit-class.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Result } from '../../../src/model/result.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import { formatDuration, formatHz } from '../../../src/units.js';
import type { SweptAnalyser } from '../../instruments/analysers/analyser.js';
import { latestResults, stageClock } from '../steering.js';
import type { SweepOptions } from '../sweep.js';
import { timingIn, type Timing } from '../timing.js';
import { closerLooks, narrowerLooks, nextFinal, peakLooks } from './follow-up.js';
import { lackingSecondsOf, rose, watchedSecondsOf } from './held.js';
import { listeningPlaces, type ListeningPlace } from './listening-places.js';
import type { Need } from './needs.js';
import { STEADY, type Rhythm } from './period.js';
import { AnalyserPlan, type Look, type PlanOptions } from './plan.js';
import { Runner } from './runner.js';
import { Scanner } from './scanner.js';

export interface AnalyserSweepOptions
  extends FrequencyRange, Timing, Pick<SweepOptions, 'resume' | 'onProgress' | 'onWarning'> {
  /** Their standard sets the detectors and filters. */
  readonly limits: LimitClass | readonly LimitClass[];
  /** Only these detectors. */
  readonly detectors?: readonly Detector[];
  /** The same as for `measure`. With a mixer in it, the analyser is tuned to the IF. */
  readonly setup?: CalibrateOptions;
  /** Steers the sweep: on each subscription, the result of all spectra so far, or one for each class. */
  readonly results$: Observable<Result | readonly Result[]>;
  /** The whole time for each point of a scan, in place of a hold that suits the device's period. */
  readonly dwellSeconds?: number;
  /** Go on after `dwellSeconds` until the hold no longer rises, as a sweep without it does. */
  readonly untilStable?: boolean;
}

/** A hold that is long enough is tested with this share more, so many times at most. */
const TEST_SHARE = 0.25;
const MOST_TESTS = 20;
const MOST_LOOKS_FOR_FINALS = 90;
const MOST_HOLDS = 3;
/** A period that is heard again comes out within this. */
const LONGER = 1.2;
/** An emission this wide is the device's. */
const WIDE_HZ = 50e6;
const LONG_HOLD_SECONDS = 600;

const UNHEARD = {
  code: 'period-unknown',
  message:
    "The device's period was neither given nor heard, so a spur that comes with rare frames may have been missed. Give --period.",
};

export function planOf(
  analyser: SweptAnalyser,
  options: Omit<AnalyserSweepOptions, 'results$'> & Pick<PlanOptions, 'forLiveView' | 'isUnheard'>,
): AnalyserPlan {
  const { limits, setup = {}, resume } = options;
  const bench = { classes: classSet(limits), mixer: mixerOf(setup) };
  return new AnalyserPlan(analyser, { ...options, ...bench, ...timingIn(resume, options) });
}

class AnalyserSweep {
  private readonly runner: Runner;
  private readonly scanner: Scanner;
  private readonly link: SweepLink;
  private isRare = false;
  private readonly stop = new AbortController();

  constructor(
    private readonly analyser: SweptAnalyser,
    private readonly options: AnalyserSweepOptions,
    subscriber: Subscriber<readonly Spectrum[]>,
  ) {
    const plan = planOf(analyser, options);
    this.link = { resume: options.resume, onAsk: new Set() };
    const { mixer, periodSeconds } = plan.options;
    const { signal } = this.stop;
    const origin = { sweep: this.link, periodSeconds };
    this.scanner = new Scanner(analyser, { mixer, signal, onWarning: options.onWarning, origin });
    const handOn = (spectrum: Spectrum): void => subscriber.next([spectrum]);
    this.runner = new Runner(plan, this.scanner, handOn, options.onProgress);
    subscriber.add(() => this.stop.abort());
  }

  async run(): Promise<void> {
    for (const omission of this.plan.omissions) this.options.onWarning?.(omission);
    await this.scanner.checkOverload();
    await this.survey();
    for (let round = 1; ; round++) {
      const [before] = await this.results();
      await this.stage('Hold', (need) => this.plan.scans([need]), true);
      // A hold may meet bursts that are rarer than any heard so far.
      if (round === MOST_HOLDS || !(await this.retime(before, false))) break;
    }
    const scanned = await this.results();
    await this.stage('Narrower filter', (need) => narrowerLooks(scanned, this.plan, need));
    const narrowed = await this.results();
    await this.stage('Closer look', (need) => closerLooks(narrowed, this.plan, need));
    for (const need of this.plan.needs) await this.finals(need);
    const peaks = peakLooks(await this.results(), this.plan);
    this.runner.begin('Peak', peaks);
    for (const look of peaks) await this.runner.hold(look);
  }

  private get plan(): AnalyserPlan {
    return this.runner.plan;
  }

  /** One sweep of the first need's kind, and then, unless that is known, how the device sends. */
  private async survey(): Promise<void> {
    const { plan, options, runner } = this;
    const [first] = plan.needs;
    const looks = plan.scans(plan.needs.filter(({ rbwHz }) => rbwHz === first.rbwHz));
    const unseen = looks.filter((look) => watchedSecondsOf(options.resume, look) === 0);
    // An earlier result travels with the spectra, so there must be some.
    await runner.pass('Scan', unseen.length > 0 ? unseen : looks.slice(0, 1));
    if (plan.options.periodSeconds !== undefined) return;
    const [once] = await this.results();
    await runner.pass('Second scan', looks);
    await this.retime(once, true);
  }

  /** Listens where sweeps have met bursts since `before`, and plans by what it hears. Says whether that was news. */
  private async retime(before: Result, isFirst: boolean): Promise<boolean> {
    const { plan, options, runner, scanner } = this;
    if (options.periodSeconds !== undefined || this.isRare) return false;
    const [first] = plan.needs;
    const [now] = await this.results();
    const { strongest, burst } = listeningPlaces(before, now, first);
    if (!isFirst && !burst) return false;
    const heard = await this.listenAt(strongest, first);
    const beside = burst?.hz === strongest?.hz ? STEADY : await this.listenAt(burst, first);
    // Away from the strongest, traffic with no beat is more likely another transmitter's.
    const isLonger = beside.kind === 'regular' && beside.periodSeconds > (heard.periodSeconds ?? 0);
    const rhythm = isLonger && heard.kind !== 'rare' ? beside : heard;
    this.isRare = rhythm.kind === 'rare';
    const knownSeconds = plan.options.periodSeconds ?? 0;
    if (!isFirst && !this.isRare && !(Number(rhythm.periodSeconds) > LONGER * knownSeconds))
      return false;
    scanner.adopt(rhythm);
    // A line that is always there does not show that the device is.
    const isUnheard = rhythm.kind === 'steady' && !(Number(now.emission?.bandwidthHz) >= WIDE_HZ);
    runner.plan = planOf(this.analyser, {
      ...options,
      periodSeconds: rhythm.periodSeconds,
      isUnheard,
    });
    if (isUnheard) scanner.warn(UNHEARD);
    // What was found travels with the spectra, and no hold may follow.
    if (!isFirst || options.dwellSeconds !== undefined)
      await runner.pass('Scan', plan.scans().slice(0, 1));
    return !this.isRare;
  }

  private listenAt(place: ListeningPlace | undefined, { rbwHz }: Need): Promise<Rhythm> {
    if (!place) return Promise.resolve(STEADY);
    this.options.onProgress?.(stageClock(1)(0, `Listen at ${formatHz(place.hz, 5)}`));
    return this.scanner.listenAt(place, rbwHz);
  }

  /** Holds the looks of each need, but for those that an earlier sweep finished. */
  private async stage(
    name: string,
    looksOf: (need: Need) => Look[],
    isHold = false,
  ): Promise<void> {
    const { plan, options } = this;
    const { dwellSeconds, untilStable, resume, onWarning } = options;
    const [result] = await this.results();
    const jobs = plan.needs.flatMap((need) =>
      looksOf(need)
        .filter((look) => lackingSecondsOf(resume, plan, look) > 0)
        .map((look) => ({ need, look, seconds: lackingSecondsOf(result, plan, look) })),
    );
    const planned = this.runner.begin(
      name,
      jobs.map(({ look, seconds }) => ({ ...look, watchSeconds: seconds })),
    );
    if (isHold && planned > LONG_HOLD_SECONDS) {
      onWarning?.(
        `The hold takes about ${formatDuration(planned)}. A device that sends more often, or a narrower range, shortens it.`,
      );
    }
    for (const { need, look, seconds } of jobs) {
      await this.runner.hold(look, seconds);
      if (isHold && plan.canPass && (dwellSeconds === undefined || untilStable))
        await this.settle(look, need);
    }
  }

  /** Holds on until more sweeps raise nothing: RSS-220 Annex 4(f). */
  private async settle(look: Look, need: Need): Promise<void> {
    for (let test = 0; test < MOST_TESTS; test++) {
      const [before] = await this.results();
      await this.runner.watch(
        look,
        Math.max(look.dwellSeconds, TEST_SHARE * watchedSecondsOf(before, look)),
      );
      if (!rose(before, await this.results(), look, need)) return;
    }
    this.options.onWarning?.(
      `The hold near ${formatHz(look.fromHz, 4)} was still rising when it ended. Give --period, or watch there with monitor.`,
    );
  }

  /** Readings with the detectors that a scan stood in for, or that show a line to be steady. */
  private async finals(need: Need): Promise<void> {
    const { detectors } = this.plan.abilities;
    const isScanned = (detector: Detector): boolean =>
      detectors.includes(need.detector) &&
      (detector === need.detector || !detectors.includes(detector));
    for (const detector of need.judged.filter((each) => !isScanned(each))) {
      const taken: number[] = [];
      for (let looks = 0; looks < MOST_LOOKS_FOR_FINALS; looks++) {
        const look = nextFinal(await this.results(), this.plan, { need, detector, taken });
        if (!look) break;
        this.runner.begin('Final reading', [look]);
        await this.runner.hold(look);
        if (look.points === 1) taken.push(look.fromHz);
      }
    }
  }

  private async results(): Promise<readonly Result[]> {
    const { signal } = this.stop;
    const results = await latestResults(
      this.options.results$,
      this.link,
      fromEvent(signal, 'abort'),
    );
    signal.throwIfAborted();
    return results;
  }
}

/**
 * Runs a laboratory's test on a spectrum analyser, as a source of spectra: the RMS scan in 1 MHz,
 * held for as long as the device's period needs; the GNSS bands; a peak scan with final readings
 * below 960 MHz; and the peak at f_M. Each spectrum says how it was taken, as read back from the
 * instrument. The analyser stays open.
 *
 * ```ts
 * const [limits, results$] = [rss220.handheld, new ReplaySubject<Result>(1)];
 * sweepAnalyser(analyser, { fromHz: 6e9, toHz: 9e9, limits, setup, results$ })
 *   .pipe(measure({ limits, setup }))
 *   .subscribe(results$);
 * ```
 */
export function sweepAnalyser(
  analyser: SweptAnalyser,
  options: AnalyserSweepOptions,
): Observable<readonly Spectrum[]> {
  const { periodSeconds, frameLengthSeconds } = options;
  requireFinite('options', { periodSeconds, frameLengthSeconds });
  return new Observable((subscriber) => {
    new AnalyserSweep(analyser, options, subscriber).run().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
  });
}
