import { stat } from 'node:fs/promises';
import type { OptionValues } from 'commander';
import { delay, firstValueFrom, ReplaySubject } from 'rxjs';
import { analyserAt } from '../../../sources/instruments/analysers/open-analyser.js';
import { loadSetup } from '../../../sources/setup/load-setup.js';
import { checkSetup } from '../../../src/calibration/calibration.js';
import { LimitlineError, messageOf } from '../../../src/errors.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import { EXIT_STATUS } from '../../exit.js';
import { SIGNALS } from '../../live/signals.js';
import { classNamed } from '../../measurement/classes.js';
import { conversionOf } from '../../measurement/prepare.js';
import { recordedOptions } from '../../measurement/provenance.js';
import { inputOptionsOf } from '../../options/input-options.js';
import type { MeasurementFlags } from '../../options/measurement-options.js';
import { examineAnalyser } from './analyser.js';
import { DoctorLog, printable } from './log.js';
import { examineSamples } from './samples.js';
import {
  checkTranscriptPath,
  PRIVATE_FACTS,
  saveTranscript,
  transcriptOf,
  versionsOf,
} from './transcript.js';
import { finding, type Visit } from './visit.js';

/** After Ctrl-C, an examination that has not ended in this time is left behind. */
const GRACE_MS = 2000;

const STATUS = { sound: 0, findings: EXIT_STATUS.inconclusive, error: EXIT_STATUS.error };

type Shared =
  | 'setup'
  | 'fullScaleDbm'
  | 'bandwidth'
  | 'lo'
  | 'sideband'
  | 'upconverterLo'
  | 'json'
  | 'engine'
  | 'threads';

export interface DoctorFlags extends Pick<MeasurementFlags, Shared> {
  readonly class?: string;
  readonly out?: string;
}

/** Loads all that the flags name. A mistake here is the user's to mend, and needs no transcript. */
async function benchOf(
  address: string,
  flags: DoctorFlags,
): Promise<Pick<Visit, 'setup' | 'limits'>> {
  const stats = await stat(address).catch(() => undefined);
  if (stats && !stats.isFIFO() && !stats.isSocket()) {
    throw new LimitlineError(
      `${address} is no instrument or pipe. For a file, use limitline inspect.`,
    );
  }
  const { fullScaleDbm, bandwidth: bandwidthHz } = flags;
  const loaded = flags.setup === undefined ? undefined : await loadSetup(flags.setup);
  const setup = { ...loaded, fullScaleDbm, bandwidthHz, ...conversionOf(flags) };
  checkSetup(setup);
  await checkTranscriptPath(flags.out, [flags.setup, flags.class, ...(loaded?.files ?? [])]);
  if (flags.class !== undefined) return { setup, limits: await classNamed(flags.class) };
  return { setup, limits: loaded || fullScaleDbm !== undefined ? rss220.indoor : undefined };
}

async function examine(visit: Visit): Promise<void> {
  const found = await analyserAt(visit.address, { ...visit.input, setup: visit.setup });
  if (!('scan' in found)) return examineSamples(visit);
  await examineAnalyser(found, visit).finally(() => found.close());
}

/** Gives what went wrong, if anything did. A fault of our own in a callback must be saved too. */
async function attend(visit: Omit<Visit, 'stop$'>): Promise<unknown> {
  const stop$ = new ReplaySubject<void>(1);
  let cause: unknown;
  const stop = (why: unknown): void => {
    cause ??= why;
    stop$.next();
  };
  for (const signal of SIGNALS)
    process.on(signal, () => stop(new LimitlineError('Interrupted before the checks were done.')));
  process.setUncaughtExceptionCaptureCallback(stop);
  const examined = examine({ ...visit, stop$ }).catch((error: unknown) => (cause ??= error));
  await Promise.race([examined, firstValueFrom(stop$.pipe(delay(GRACE_MS)))]);
  process.setUncaughtExceptionCaptureCallback(null);
  return cause;
}

/** Only an error that we did not foresee needs its stack. */
function accountOf(error: unknown): string {
  const isForeseen = error instanceof LimitlineError || !(error instanceof Error);
  return isForeseen ? messageOf(error) : (error.stack ?? error.message);
}

export async function runDoctor(address: string, flags: DoctorFlags): Promise<void> {
  const bench = await benchOf(address, flags);
  const say = (line: string): void => void (flags.json || console.log(line));
  const log = new DoctorLog(say);
  const { engine, threads } = flags;
  const failure = await attend({
    ...bench,
    address,
    engine: { engine, threads },
    input: {
      ...inputOptionsOf(flags),
      transcript: (kind, text) => log.note(kind, text),
      onWarning(message) {
        log.note('warning', message);
        log.report(finding('warning', 'problem', message));
      },
    },
    report: (found) => log.report(found),
  });

  const { started, facts, findings } = log;
  const error =
    failure === undefined ? null : messageOf(failure).split('\n', 2).map(printable).join('\n');
  if (error !== null) log.note('error', error);
  const problems = findings.filter(({ status }) => status === 'problem').length;
  const status = error !== null ? 'error' : problems > 0 ? 'findings' : 'sound';
  if (error !== null) console.error(`limitline: ${error}`);
  else say(problems > 0 ? `\nProblems found: ${problems}.` : '\nNo problem found.');

  const versions = versionsOf(flags);
  const options = recordedOptions(flags as OptionValues);
  const run = { started: started.toISOString(), address, options: JSON.stringify(options), status };
  const text = transcriptOf(
    { ...versions, ...run },
    log,
    error === null ? undefined : accountOf(failure),
  );
  const transcript = await saveTranscript(text, started, flags.out);
  const saved = `Saved ${printable(transcript)}, to attach to a bug report.\n${PRIVATE_FACTS}`;
  const answer = { status, address, versions, facts, findings, error, transcript };
  if (flags.json) console.error(saved);
  // A driver that hangs must not keep the command from ending.
  process.stdout.write(`${flags.json ? JSON.stringify(answer, null, 2) : saved}\n`, () =>
    process.exit(STATUS[status]),
  );
  process.exitCode = STATUS[status];
}
