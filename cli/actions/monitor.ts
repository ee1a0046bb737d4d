import { filter, tap, type Observable } from 'rxjs';
import type { Measurable } from '../../operators/measure.js';
import { RecorderFolder } from '../../sinks/recorder/folder.js';
import { Recorder } from '../../sinks/recorder/recorder.js';
import type { OpenedInput } from '../../sources/file.js';
import type { FileOptions } from '../../sources/formats/format.js';
import type { SampleInput } from '../../sources/input.js';
import { analyserAt } from '../../sources/instruments/analysers/open-analyser.js';
import { openInput } from '../../sources/open-input.js';
import { paced } from '../../sources/paced.js';
import { recycling } from '../../sources/recycling.js';
import { refuseSavedResult } from '../../sources/saved-result.js';
import { LimitlineError } from '../../src/errors.js';
import { Remote } from '../live/remote.js';
import { Served, tell } from '../live/serve.js';
import { openUninterrupted } from '../live/uninterrupted.js';
import { warningsOf, type Job, type Warnings } from '../measurement/job.js';
import { prepareJob } from '../measurement/prepare.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import type { ServeFlags } from '../options/serve-options.js';
import { liveSpectra } from './monitor-analyser.js';

/** `--duration` waits this much longer for an input that never gives a sample. */
const LONGEST_START_SECONDS = 15;
const LONGEST_FIRST_SWEEP_SECONDS = 600;

export interface MonitorFlags extends MeasurementFlags, ServeFlags {
  readonly duration?: number;
  readonly untilStable?: boolean;
  readonly recordOnFail?: string;
  readonly recordQuota: number;
}

async function openSamples(
  address: string,
  options: FileOptions,
): Promise<OpenedInput & SampleInput> {
  await refuseSavedResult(address);
  const endless = { ...options, endless: true };
  const input = await openInput(address, endless);
  if (input.kind === 'samples') return input;
  throw new LimitlineError(`${input.name} holds spectra, which cannot be played. Use analyze.`);
}

function startRecorder(served: Served, folder: RecorderFolder, { receiver }: Job): Recorder {
  const recorder = new Recorder(folder, {
    ...receiver,
    fullScaleDbm: receiver.setup?.fullScaleDbm,
    onChange: (recordings, message) => {
      served.showHealth({ recordings });
      tell(message);
    },
  });
  served.showHealth({ recordings: { written: 0 } });
  served.results$.subscribe({
    next: (results) => recorder.addResults(results),
    complete: () => void recorder.flush(),
  });
  return recorder;
}

/** Measures until the input ends, or for as long as the flags say. */
async function serveUntilDone(
  served: Served,
  input$: Observable<Measurable>,
  flags: MonitorFlags,
  { linger = false, startSeconds = LONGEST_START_SECONDS } = {},
): Promise<void> {
  const { duration, untilStable } = flags;
  await served.listen(flags);
  // The time runs from the first sample, so that a radio that is slow to open loses none of it.
  const stopAfter = (extraSeconds: number): NodeJS.Timeout | undefined =>
    duration ? setTimeout(() => served.stop(), (duration + extraSeconds) * 1000) : undefined;
  const deadline = stopAfter(startSeconds);
  let timer: NodeJS.Timeout | undefined;
  const start = (): void => {
    clearTimeout(deadline);
    timer ??= stopAfter(0);
  };
  if (untilStable) {
    // Not from inside the emission that says so: the last result must follow it.
    served.results$
      .pipe(filter(([result]) => result?.stable))
      .subscribe(() => setImmediate(() => served.stop()));
  }
  try {
    await served.run(input$.pipe(tap(start)), { linger: linger && !untilStable });
  } finally {
    for (const each of [deadline, timer]) clearTimeout(each);
  }
}

async function monitorSamples(
  address: string,
  job: Job,
  flags: MonitorFlags,
  warnings: Warnings,
): Promise<void> {
  const { recordOnFail, recordQuota } = flags;
  const { warnings$, onWarning } = warnings;
  const input = await openSamples(address, { ...job.input, onWarning });
  const remote = new Remote(job.judging.limits);
  const served = new Served(job, { name: input.name, took: input.took, warnings$, remote });
  const folder = recordOnFail && (await RecorderFolder.open(recordOnFail, recordQuota * 1e6));
  const recorder = folder ? startRecorder(served, folder, job) : undefined;
  remote.commands.reset$.subscribe(() => recorder?.reset());
  // The recorder keeps its blocks.
  const read = input.read && !recorder ? recycling(input.read) : input.read;
  const blocks$ = (read ? paced(read) : input.blocks$).pipe(
    tap((block) => recorder?.addBlock(block)),
  );
  try {
    await serveUntilDone(served, blocks$, flags, { linger: !input.live });
  } finally {
    await recorder?.flush();
  }
}

/** `limitline monitor`. `defaulted` names the flags that the user did not give. */
export async function monitor(
  address: string,
  flags: MonitorFlags,
  defaulted: readonly string[] = [],
): Promise<void> {
  const job = await prepareJob(flags, { defaulted });
  const warnings = warningsOf(job);
  const { warnings$, onWarning } = warnings;
  const { setup, fromHz, toHz } = job.receiver;
  const range = fromHz === undefined || toHz === undefined ? undefined : { fromHz, toHz };
  const found = await openUninterrupted(() => analyserAt(address, { setup, range, onWarning }));
  if (!('scan' in found)) return monitorSamples(address, job, flags, warnings);
  try {
    const spectra$ = liveSpectra(found, job, onWarning);
    const remote = new Remote(job.judging.limits);
    const served = new Served(job, { name: found.name, warnings$, remote });
    await serveUntilDone(served, spectra$, flags, { startSeconds: LONGEST_FIRST_SWEEP_SECONDS });
  } finally {
    await found.close();
  }
}
