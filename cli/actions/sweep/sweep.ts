import { tap } from 'rxjs';
import { loadResults } from '../../../sources/saved-result.js';
import { LimitlineError } from '../../../src/errors.js';
import { formatAngles } from '../../../src/model/azimuth.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Result } from '../../../src/model/result.js';
import { Served, tell } from '../../live/serve.js';
import { keepUnfinished } from '../../live/unfinished.js';
import { openUninterrupted } from '../../live/uninterrupted.js';
import type { Output } from '../../measurement/finish.js';
import { warningsOf } from '../../measurement/job.js';
import { prepareJob } from '../../measurement/prepare.js';
import type { ServeFlags } from '../../options/serve-options.js';
import { checkTurntableFlags, type TurntableFlags } from '../../options/turntable-options.js';
import { openSweeper } from './open-sweeper.js';
import type { PlanView, Sweeper } from './sweeper.js';
import { Turning } from '../turning.js';

export interface SweepFlags extends TurntableFlags, ServeFlags {
  readonly dwell?: number;
  readonly dryRun?: boolean;
  readonly untilStable?: boolean;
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

/** A sweep goes on with one capture, so it cannot resume a turn, nor one angle at another. */
function checkResumedAngle({ captures }: Result, { resume, azimuthDeg }: SweepFlags): void {
  const own = captures.filter(({ ambient }) => !ambient);
  const anglesDeg = [...new Set(own.flatMap((capture) => capture.azimuthDeg ?? []))];
  if (anglesDeg.length === 0) return;
  if (own.length === 1 && anglesDeg[0] === (azimuthDeg ?? anglesDeg[0])) return;
  throw new LimitlineError(
    `${resume} was measured at ${formatAngles(anglesDeg, 4)}. Go on with its --turntable, or sweep each angle by itself and merge them with analyze.`,
  );
}

/** The same warning comes at every angle. */
function eachOnce(onWarning: (message: string) => void): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) onWarning(message);
    said.add(message);
  };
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
    if (!finished) await keepUnfinished('sweep', served.results$.value, output);
  }
}

export async function runSweep(address: string, flags: SweepFlags): Promise<void> {
  const range = rangeOf(flags);
  checkTurntableFlags(flags);
  const { dwell: dwellSeconds, untilStable, turntable } = flags;
  const saved = flags.resume === undefined ? [] : await loadResults(flags.resume);
  // A turn gives each angle its own part of the saved result.
  const resume = turntable === undefined ? saved.at(0) : undefined;
  if (resume) checkResumedAngle(resume, flags);
  const job = await prepareJob(flags, { saved, resumed: flags.resume });
  const { warnings$, ...warnings } = warningsOf(job);
  const onWarning = eachOnce(warnings.onWarning);
  const sweeper = await openUninterrupted(() =>
    openSweeper(address, { job, range, dwellSeconds, untilStable, onWarning }),
  );
  const { name } = sweeper;
  let turning: Turning | undefined;
  try {
    if (turntable !== undefined)
      turning = await Turning.open(turntable, flags, { job, name, saved, onWarning });
    // A plan that cannot be made is refused before the dashboard opens.
    const plan = turning?.plan(sweeper) ?? sweeper.plan(resume);
    if (flags.dryRun) return printPlan(plan, job.output);
    // It has no remote: a reset would lose its steps.
    const served = new Served(job, { name, warnings$, resume });
    await served.listen(flags).catch((error: unknown) => {
      if (!(error instanceof LimitlineError)) throw error;
      tell(`No dashboard: ${error.message}`);
    });
    if (!turning) return await serveSweep(served, sweeper, resume, job.output);
    const sharesTiming = dwellSeconds === undefined;
    await turning.serve(served, { take: (steering) => sweeper.take(steering), sharesTiming });
  } finally {
    await turning?.close();
    await sweeper.close();
  }
}
