import { tap } from 'rxjs';
import { writeResult } from '../../sinks/write-result.js';
import { loadResults } from '../../sources/saved-result.js';
import { LimitlineError } from '../../src/errors.js';
import type { FrequencyRange } from '../../src/model/range.js';
import type { Result } from '../../src/model/result.js';
import { EXIT_STATUS } from '../exit.js';
import { Served, tell } from '../live/serve.js';
import type { Output } from '../measurement/finish.js';
import { warningsOf } from '../measurement/job.js';
import { prepareJob } from '../measurement/prepare.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import type { ServeFlags } from '../options/serve-options.js';
import { openSweeper } from './open-sweeper.js';
import type { PlanView, Sweeper } from './sweeper.js';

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

function printPlan({ text, facts }: PlanView, { json, out = [] }: Output): void {
  if (out.length > 0)
    tell(
      'limitline: warning: --out does nothing with --dry-run, which measures nothing (unused-option).',
    );
  console.log(json ? JSON.stringify(facts) : text);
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
  sweeper: Sweeper,
  resume: Result | undefined,
  output: Output,
): Promise<void> {
  let finished = false;
  const input$ = sweeper.take({
    resume,
    results$: served.results$,
    onProgress: (progress) => served.showHealth({ progress }),
  });
  try {
    await served.run(input$.pipe(tap({ complete: () => (finished = true) })));
  } finally {
    if (!finished) await keepUnfinished(served.results$.value, output);
  }
}

export async function runSweep(address: string, flags: SweepFlags): Promise<void> {
  const range = rangeOf(flags);
  const saved = flags.resume === undefined ? [] : await loadResults(flags.resume);
  const job = await prepareJob(flags, { saved });
  const { warnings$, onWarning } = warningsOf(job);
  const resume = saved.at(0);
  const { dwell: dwellSeconds, untilStable } = flags;
  const sweeper = await openSweeper(address, { job, range, dwellSeconds, untilStable, onWarning });
  try {
    // A plan that cannot be made is refused before the dashboard opens.
    const plan = sweeper.plan(resume);
    if (flags.dryRun) return printPlan(plan, job.output);
    // It has no remote: a reset would lose its steps.
    const served = new Served(job, { name: sweeper.name, warnings$, resume });
    await served.listen(flags).catch((error: unknown) => {
      if (!(error instanceof LimitlineError)) throw error;
      tell(`No dashboard: ${error.message}`);
    });
    await serveSweep(served, sweeper, resume, job.output);
  } finally {
    await sweeper.close();
  }
}
