import { tap } from 'rxjs';
import { writeResult } from '../../sinks/write-result.js';
import { openTuner } from '../../sources/open-tuner.js';
import { loadResults } from '../../sources/saved-result.js';
import { unfinished } from '../../sources/sweep/follow-up.js';
import { SweepPlan } from '../../sources/sweep/plan.js';
import { sweep, type SweepOptions } from '../../sources/sweep/sweep.js';
import { timingIn } from '../../sources/sweep/timing.js';
import type { Tuner } from '../../sources/tuner.js';
import type { CalibrateOptions } from '../../src/calibration/calibration.js';
import { calibratedGainsDb } from '../../src/calibration/setup.js';
import { LimitlineError } from '../../src/errors.js';
import { requestsFor } from '../../src/limits/requests.js';
import type { FrequencyRange } from '../../src/model/range.js';
import type { Result } from '../../src/model/result.js';
import { EXIT_STATUS } from '../exit.js';
import { Served, tell } from '../live/serve.js';
import type { Output } from '../measurement/finish.js';
import { warningsOf } from '../measurement/job.js';
import { prepareJob } from '../measurement/prepare.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import type { ServeFlags } from '../options/serve-options.js';
import { describePlan } from './sweep-plan.js';

export interface SweepFlags extends MeasurementFlags, ServeFlags {
  readonly dwell?: number;
  readonly dryRun?: boolean;
  readonly untilStable?: boolean;
  readonly resume?: string;
}

function rangeOf({ from, to }: SweepFlags): FrequencyRange {
  if (from === undefined || to === undefined) {
    throw new LimitlineError('A sweep needs a range. Give it as --from 30M --to 6G.');
  }
  return { fromHz: from, toHz: to };
}

/** Undefined if the user gave no level, which leaves it to the radio. One level holds for one gain. */
function knownGainsDb(setup: CalibrateOptions = {}): number[] | undefined {
  if ((setup.fullScaleDbm ?? setup.receiver?.fullScaleDbm) !== undefined) return [];
  const gainsDb = calibratedGainsDb(setup);
  return gainsDb.length > 0 ? gainsDb : undefined;
}

function printPlan(
  tuner: Tuner,
  plan: SweepPlan,
  resume: Result | undefined,
  { json, out = [] }: Output,
): void {
  if (out.length > 0)
    tell(
      'limitline: warning: --out does nothing with --dry-run, which measures nothing (unused-option).',
    );
  const steps = unfinished(resume, plan);
  const facts = { seconds: plan.secondsOf(steps), notCovered: plan.omissions, steps };
  console.log(json ? JSON.stringify(facts) : describePlan(tuner, plan, steps));
}

/** Makes sure that there is a file to go on from, and that no script takes half a sweep for a pass. */
async function keepUnfinished(results: readonly Result[], { out = [] }: Output): Promise<void> {
  if (process.exitCode === EXIT_STATUS.pass) process.exitCode = EXIT_STATUS.inconclusive;
  if (!results[0]?.traces.length) return;
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(/[-:]/g, '').replace('T', '-');
  const given = out.find((path) => /\.json$/i.test(path));
  const path = given ?? `sweep-${stamp}.json`;
  if (!given) await writeResult(path, results);
  tell(`The sweep did not finish. To go on, run it again with --resume ${path}`);
}

async function serveSweep(
  served: Served,
  tuner: Tuner,
  options: SweepOptions,
  output: Output,
): Promise<void> {
  let finished = false;
  const blocks$ = sweep(tuner, {
    ...options,
    results$: served.results$,
    onProgress: (progress) => served.showHealth({ progress }),
  });
  try {
    await served.run(blocks$.pipe(tap({ complete: () => (finished = true) })));
  } finally {
    if (!finished) await keepUnfinished(served.results$.value, output);
  }
}

export async function runSweep(address: string, flags: SweepFlags): Promise<void> {
  const range = rangeOf(flags);
  const saved = flags.resume === undefined ? [] : await loadResults(flags.resume);
  const job = await prepareJob(flags, { saved });
  const { setup, detectors, usable } = job.receiver;
  const { warnings$, onWarning } = warningsOf(job);
  const [resume, gainsDb] = [saved.at(0), knownGainsDb(setup)];
  const options: SweepOptions = {
    ...range,
    ...{ gainsDb, usable, resume, onWarning },
    requests: requestsFor(job.judging.limits, detectors),
    dwellSeconds: flags.dwell,
    periodSeconds: job.capture.periodSeconds,
    frameLengthSeconds: job.capture.frameLengthSeconds,
    untilStable: flags.untilStable,
  };
  const gainDb = job.input.gainDb ?? gainsDb?.at(-1);
  const tuner = await openTuner(address, { ...job.input, gainDb, onWarning });
  try {
    // A plan that cannot be made is refused before the dashboard opens.
    const plan = new SweepPlan(tuner, { ...options, ...timingIn(resume, options) });
    if (flags.dryRun) return printPlan(tuner, plan, resume, job.output);
    // It has no remote: a reset would lose its steps.
    const served = new Served(job, { name: tuner.name, warnings$, resume });
    await served.listen(flags).catch((error: unknown) => {
      if (!(error instanceof LimitlineError)) throw error;
      tell(`No dashboard: ${error.message}`);
    });
    await serveSweep(served, tuner, options, job.output);
  } finally {
    await tuner.close();
  }
}
