import { defer, lastValueFrom, tap, type Observable } from 'rxjs';
import { calibrate } from '../../operators/calibrate.js';
import { detect } from '../../operators/detect.js';
import { progressBar } from '../../sinks/terminal/progress.js';
import type { FileOptions } from '../../sources/formats/format.js';
import type { SampleInput } from '../../sources/input.js';
import { openInput } from '../../sources/open-input.js';
import { recycling } from '../../sources/recycling.js';
import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import type { CalibrateOptions } from '../../src/calibration/calibration.js';
import type { CalibratedTrace } from '../../src/calibration/calibrator.js';
import { holdSpectra } from '../../src/calibration/spectra.js';
import { messageOf } from '../../src/errors.js';
import { captureOf, type HeldCapture, type Hold } from '../../src/hold/held-trace.js';
import { MaxHold } from '../../src/hold/max-hold.js';
import { requestsFor } from '../../src/limits/requests.js';
import { once } from '../../src/memo.js';
import { sampleCount, type SampleBlock } from '../../src/model/block.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { Capture, Conditions, Result } from '../../src/model/result.js';
import type { DetectorRequest } from '../../src/model/trace.js';
import { ambientOf } from '../../src/stored/stored-traces.js';
import { Judge } from '../../src/verdict/judge.js';
import { noteFallback } from '../options/engine-options.js';
import { inputOptionsOf } from '../options/input-options.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import { checkOutputs, finish } from './finish.js';
import { captureConditionsOf, planOf, type Plan } from './plan.js';
import { hashFiles, recordedOptions } from './provenance.js';
import { Watch, type WatchPlan } from './watch.js';

const UPDATE_SECONDS = { live: 0.01, file: 0.05 };

/** A source that reconnects for days must not fill the result with its warnings. */
const MAX_WARNINGS = 20;

/** The one pipeline, wired as the command line asks. */
export class Measurement {
  readonly classes: readonly LimitClass[];
  readonly setup: CalibrateOptions;
  readonly requests: readonly DetectorRequest[];
  /** For `openInput`. What it warns of is printed, and repeated in the result. */
  readonly inputOptions: FileOptions;
  private readonly conditions: Conditions;
  private readonly warnings = new Set<string>();
  private readonly ambient: HeldCapture[] = [];
  private readonly noteFallback = once(() => void noteFallback(this.flags));

  constructor(
    private readonly flags: MeasurementFlags,
    private readonly plan: Plan,
  ) {
    ({ classes: this.classes, setup: this.setup, conditions: this.conditions } = plan);
    this.requests = requestsFor(this.classes, flags.detector);
    const options = inputOptionsOf(flags);
    const onWarning = (message: string): void => {
      if (this.warnings.size < MAX_WARNINGS) this.warnings.add(message);
      options.onWarning?.(message);
    };
    this.inputOptions = { ...options, onWarning };
  }

  traces(blocks$: Observable<SampleBlock>, { live = false } = {}): Observable<CalibratedTrace> {
    const { from: fromHz, to: toHz, usable, periodic, engine, threads } = this.flags;
    const updateSeconds = UPDATE_SECONDS[live ? 'live' : 'file'];
    const options = { fromHz, toHz, usable, periodic, engine, threads, updateSeconds };
    this.noteFallback();
    return blocks$.pipe(detect(this.requests, options), calibrate(this.setup));
  }

  /** Starts to hold and judge a running input. */
  watch({ name, resume, sweep }: { name: string } & Pick<WatchPlan, 'resume' | 'sweep'>): Watch {
    const { classes, conditions, ambient } = this;
    const fixed = { ...this.facts(name), label: this.flags.label?.[0], files: this.plan.files };
    const facts = (): Partial<Capture> => ({ ...fixed, notes: this.notes() });
    const safetyMarginDb = this.flags.safetyMargin;
    return new Watch({ classes, conditions, safetyMarginDb, ambient, facts, resume, sweep });
  }

  /** Measures one input to its end. */
  async capture(address: string): Promise<HeldCapture> {
    const input = await openInput(address, this.inputOptions);
    const facts = this.facts(input.name);
    const [hold, files] = await Promise.all([
      input.kind === 'spectra'
        ? holdSpectra(input.spectra, this.setup, this.flags.spectrumDistance)
        : this.holdSamples(input),
      // A hash takes most of a core, and only a stored result shows it.
      hashFiles(this.flags.json || this.flags.out ? input.files : []),
    ]);
    const notes = this.notes();
    this.warnings.clear();
    return captureOf(hold, { ...facts, files: [...files, ...this.plan.files], notes });
  }

  async addAmbient(address: string): Promise<void> {
    if (await isSavedResult(address))
      this.ambient.push(...ambientOf((await loadResults(address))[0]));
    else this.ambient.push({ ...(await this.capture(address)), ambient: true });
  }

  /** One result for each class. */
  judge(captures: readonly HeldCapture[]): Result[] {
    const all = [...captures, ...this.ambient];
    return this.classes.map((limitClass) => new Judge(limitClass, this.conditions).judge(all));
  }

  /** Writes `--out`, prints the JSON or the summary, and sets the exit status. */
  finish(results: readonly Result[]): Promise<void> {
    return finish(results, this.flags);
  }

  private facts(name: string): Partial<Capture> {
    const measuredAt = new Date().toISOString();
    return {
      name,
      ...captureConditionsOf(this.flags),
      measuredAt,
      options: recordedOptions(this.flags),
    };
  }

  private notes(): string[] {
    return [...this.plan.notes, ...this.warnings];
  }

  /** If an instrument or a pipe dies midway, what was measured is kept, with a gap. */
  private async holdSamples(input: SampleInput): Promise<Hold> {
    const { name, read, live, totalSamples } = input;
    const blocks$ = read ? defer(recycling(read)) : input.blocks$;
    const hold = new MaxHold();
    const bar = progressBar(name);
    let done = 0;
    const counted$ = blocks$.pipe(
      tap((block) => totalSamples && bar.update((done += sampleCount(block)) / totalSamples)),
    );
    try {
      const held$ = this.traces(counted$).pipe(tap((trace) => hold.add(trace)));
      await lastValueFrom(held$, { defaultValue: undefined });
      return hold.snapshot();
    } catch (error) {
      const { traces, levelOverTime } = hold.snapshot();
      if (!live || !traces.some(({ levels }) => levels.length > 0)) throw error;
      this.inputOptions.onWarning?.(`${name} stopped early: ${messageOf(error)}`);
      const broken = traces.map((t) => ({
        ...t,
        health: { ...t.health, gaps: t.health.gaps + 1 },
      }));
      return { traces: broken, levelOverTime };
    } finally {
      bar.close();
    }
  }
}

/**
 * Checks the options and loads all that they name, so that a mistake shows before a long run.
 * `saved` results lend their class and conditions where the options give none, and `--out` may not
 * overwrite one of `inputs`.
 */
export async function prepareMeasurement(
  flags: MeasurementFlags,
  { saved = [], inputs = [] }: { saved?: readonly Result[]; inputs?: readonly string[] } = {},
): Promise<Measurement> {
  const plan = await planOf(flags, saved);
  await checkOutputs(
    flags,
    [inputs, flags.class, flags.ambient, plan.setup.files].flatMap((paths) => paths ?? []),
  );
  const measurement = new Measurement(flags, plan);
  for (const address of flags.ambient ?? []) await measurement.addAmbient(address);
  return measurement;
}
