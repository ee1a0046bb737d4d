import {
  defer,
  EMPTY,
  filter,
  map,
  merge,
  mergeMap,
  of,
  Subject,
  tap,
  type OperatorFunction,
} from 'rxjs';
import { checkSetup, setupFor, type CalibrateOptions } from '../src/calibration/calibration.js';
import { Calibrator } from '../src/calibration/calibrator.js';
import { tracesOfSpectra } from '../src/calibration/spectra.js';
import { requireInRange } from '../src/errors.js';
import { classSet } from '../src/limits/class-set.js';
import { requestsFor } from '../src/limits/requests.js';
import type { SampleBlock } from '../src/model/block.js';
import { checkConditions } from '../src/model/conditions.js';
import type { Detector } from '../src/model/detectors/table.js';
import type { LimitClass } from '../src/model/limit-class.js';
import type { Result } from '../src/model/result.js';
import type { Spectrum } from '../src/model/spectrum.js';
import type { Trace } from '../src/model/trace.js';
import type { InputHealth } from '../src/protocol/messages.js';
import { calibrate } from './calibrate.js';
import { compareTo, type CompareOptions } from './compare-to.js';
import { detect, type DetectOptions } from './detect.js';
import { maxHold, type MaxHoldOptions } from './max-hold.js';
import { alongside } from './support/alongside.js';
import { directly } from './support/directly.js';
import { watchInput, type WatchInputOptions } from './watch-input.js';

/** The options of the operators that `measure` chains, and these. `pace` is `affordable` by default. */
export interface MeasureOptions<Limits = LimitClass | readonly LimitClass[]>
  extends
    Omit<WatchInputOptions, 'traces$'>,
    DetectOptions,
    MaxHoldOptions,
    Omit<CompareOptions, 'health$'> {
  readonly limits: Limits;
  /** The bench. Without it, the input's own full-scale level counts, and that level is the EIRP. */
  readonly setup?: CalibrateOptions;
  /** Run only these, over the whole range. Default: what the classes need. */
  readonly detectors?: readonly Detector[];
  /** Of spectra that are field strengths. Default: the set-up's distance. */
  readonly spectrumDistanceM?: number;
  /** Hears each calibrated trace before the hold. `toWebSocket` takes the same as `traces$`. */
  readonly onTrace?: (trace: Trace) => void;
}

/** A block of samples, or spectra that belong together: those of a file, or of an analyser's run. */
export type Measurable = SampleBlock | readonly Spectrum[];

const isBlock = (value: Measurable): value is SampleBlock => !Array.isArray(value);

/**
 * All that the command does between a source and a sink: `watchInput`, `detect`, `calibrate`,
 * `maxHold` and `compareTo`. Given a list of classes, it emits a list of results.
 *
 * If the source fails, a last result with what was measured comes before the error, and is no pass.
 * The source's `warnings$` become the result's notes.
 *
 * ```ts
 * fromFile('tag.sigmf-meta').pipe(measure({ limits: rss220.handheld, setup }));
 * ```
 */
export function measure(
  options: MeasureOptions<readonly LimitClass[]>,
): OperatorFunction<Measurable, Result[]>;
export function measure(options: MeasureOptions<LimitClass>): OperatorFunction<Measurable, Result>;
export function measure(options: MeasureOptions): OperatorFunction<Measurable, Result | Result[]> {
  const { limits, detectors, spectrumDistanceM, pace = 'affordable', warnings$ = EMPTY } = options;
  const classes = classSet(limits);
  const requests = requestsFor(classes, detectors);
  const { setup, notes } = setupFor(options.setup ?? {}, classes[0].unit);
  checkSetup(setup);
  checkConditions(options);
  requireInRange('spectrumDistanceM', spectrumDistanceM ?? 1, 0.01, 1000);
  const facts$ = merge(
    of({ notes }),
    options.facts$ ?? EMPTY,
    warnings$.pipe(map((text) => ({ notes: [text] }))),
  );

  return (input$) =>
    defer(() => {
      const [traces$, health$] = [new Subject<Trace>(), new Subject<InputHealth>()];
      const spectra$ = new Subject<readonly Spectrum[]>();
      const calibrator = new Calibrator(setup);
      const onHealth = (health: InputHealth): void => {
        health$.next(health);
        options.onHealth?.(health);
      };
      const calibrated$ = directly(input$, options).pipe(
        tap((value) => isBlock(value) || spectra$.next(value)),
        filter(isBlock),
        watchInput({ ...options, onHealth, traces$ }),
        detect(requests, { ...options, heldOnly: !options.onTrace && !options.reset$ }),
        calibrate(setup),
        alongside(
          spectra$.pipe(
            mergeMap((all) => tracesOfSpectra(all, setup, spectrumDistanceM, options, calibrator)),
          ),
        ),
      );
      return calibrated$.pipe(
        tap((trace) => {
          traces$.next(trace);
          options.onTrace?.(trace);
        }),
        maxHold(options),
        compareTo(classes, { ...options, pace, health$, facts$ }),
        map((results) => (Array.isArray(limits) ? results : results[0])),
      );
    });
}
