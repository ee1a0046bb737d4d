import { plainText } from '../../sinks/terminal/text.js';
import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import { checkSetup } from '../../src/calibration/calibration.js';
import type { Conversion, Setup } from '../../src/calibration/setup.js';
import { LimitlineError } from '../../src/errors.js';
import { mergeByClass } from '../../src/index.js';
import { classSet } from '../../src/limits/class-set.js';
import { rss220 } from '../../src/limits/rss-220.js';
import { checkConditions } from '../../src/model/conditions.js';
import type { Result } from '../../src/model/result.js';
import { formatHz } from '../../src/units.js';
import { inputOptionsOf } from '../options/input-options.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import { classesNamed } from './classes.js';
import { checkOutputs } from './finish.js';
import type { Job } from './job.js';
import { measureToEnd } from './measure-to-end.js';
import { hashFiles, recordedOptions } from './provenance.js';
import { checkResumedBench } from './resumed-bench.js';
import { refuseCaptureFlags, UnusedOptions } from './unused-options.js';

interface Context {
  /** They lend their classes where the flags name none. */
  readonly saved?: readonly Result[];
  /** The file that those come from, if the job goes on with them. */
  readonly resumed?: string;
  /** `--out` may not overwrite one of these. */
  readonly inputs?: readonly string[];
  /** Those of the inputs that are saved results. */
  readonly savedNames?: readonly string[];
  /** Flags that have a value though the user gave none. */
  readonly defaulted?: readonly string[];
}

async function unusedOptionsOf(
  flags: MeasurementFlags,
  setup: Setup,
  { saved = [], inputs, savedNames = [], defaulted = [] }: Context,
): Promise<UnusedOptions> {
  const inputCount = inputs?.length ?? 1;
  const ambientsSaved = await Promise.all((flags.ambient ?? []).map(isSavedResult));
  const measuredCount = inputCount - savedNames.length + ambientsSaved.filter((is) => !is).length;
  if (measuredCount === 0) refuseCaptureFlags(flags);
  const hasSavedPeriod =
    savedNames.length === inputCount &&
    saved.some(({ captures }) => captures.some(({ periodSeconds }) => periodSeconds));
  const given = Object.entries(flags).filter(([key]) => !defaulted.includes(key));
  const counts = { inputCount, measuredCount };
  return new UnusedOptions({
    flags: Object.fromEntries(given),
    setup,
    ...counts,
    savedNames,
    hasSavedPeriod,
  });
}

async function setupOf(path?: string): Promise<Setup> {
  if (path === undefined) return {};
  const { loadSetup } = await import('../../sources/setup/load-setup.js');
  return loadSetup(path);
}

export function conversionOf({
  lo,
  sideband,
  upconverterLo,
}: Pick<MeasurementFlags, 'lo' | 'sideband' | 'upconverterLo'>): Conversion {
  if (upconverterLo !== undefined && (lo ?? sideband) !== undefined) {
    throw new LimitlineError('--upconverter-lo says it all. Leave out --lo and --sideband.');
  }
  if ((lo === undefined) !== (sideband === undefined)) {
    throw new LimitlineError(
      "--lo and --sideband go together. Give both: upper if the antenna's frequency is LO + IF, and lower if it is LO - IF.",
    );
  }
  return { loHz: lo, sideband, upconverterLoHz: upconverterLo };
}

async function withAmbient(job: Job, addresses: readonly string[] = []): Promise<Job> {
  const parts: Result[] = [];
  for (const address of addresses) {
    const load = (await isSavedResult(address)) ? loadResults(address) : measureToEnd(address, job);
    parts.push((await load)[0]);
  }
  const ambient = parts.length > 1 ? mergeByClass(parts, job.judging)[0] : parts.at(0);
  return { ...job, judging: { ...job.judging, ambient } };
}

/** Reads the flags, once, and loads all that they name, so that a mistake shows before a long run. */
export async function prepareJob(flags: MeasurementFlags, context: Context = {}): Promise<Job> {
  const { saved = [], inputs = [], resumed } = context;
  const {
    from: fromHz,
    to: toHz,
    usable,
    periodic,
    engine,
    threads,
    fullScaleDbm,
    json,
    out,
  } = flags;
  if (!((fromHz ?? 0) >= 0 && (fromHz ?? 0) < (toHz ?? Infinity))) {
    throw new LimitlineError(
      `--from is ${formatHz(fromHz ?? 0)}; it must be 0 Hz or more, and below --to.`,
    );
  }
  const savedClasses = saved.length > 0 ? saved.map(({ limits }) => limits) : [rss220.indoor];
  const limits = classSet((await classesNamed(flags.class)) ?? savedClasses);
  const setup = await setupOf(flags.setup);
  const job: Job = {
    input: inputOptionsOf(flags),
    judging: {
      limits,
      certified: flags.certified,
      pulseWidthSeconds: flags.pulseWidth,
      lowestHz: flags.lowestFrequency,
      uncertaintyDb: flags.uncertainty,
      safetyMarginDb: flags.safetyMargin,
      requireComplete: flags.requireComplete,
    },
    receiver: {
      ...{ fromHz, toHz, usable, periodic, engine, threads },
      detectors: flags.detector,
      invert: flags.invert,
      skipSeconds: flags.skip,
      setup: { ...setup, fullScaleDbm, bandwidthHz: flags.bandwidth, ...conversionOf(flags) },
      spectrumDistanceM: flags.spectrumDistance,
    },
    capture: {
      fundamental: flags.fundamental,
      spurious: flags.spurious,
      periodSeconds: flags.period,
      frameLengthSeconds: flags.frameLength,
      elevationDeg: flags.elevationDeg,
      azimuthDeg: flags.azimuthDeg,
      releasedAtSeconds: flags.releasedAt,
    },
    provenance: { options: recordedOptions(flags), files: await hashFiles(setup.files ?? []) },
    output: { json, out, checksum: !flags.noChecksum },
    unused: await unusedOptionsOf(flags, setup, context),
  };
  checkConditions({ ...job.judging, ...job.capture });
  checkSetup(job.receiver.setup ?? {});
  const warnings = resumed === undefined ? [] : checkResumedBench(resumed, saved[0], job);
  for (const { code, message } of warnings)
    job.input.onWarning?.(`${plainText(message)} (${code})`);
  await checkOutputs(
    job.output,
    [inputs, flags.class, flags.ambient, setup.files].flatMap((paths) => paths ?? []),
  );
  const whole = await withAmbient(job, flags.ambient);
  return { ...whole, warnings, capture: { ...job.capture, label: flags.label?.[0] } };
}
