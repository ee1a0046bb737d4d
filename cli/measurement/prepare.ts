import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import { checkSetup } from '../../src/calibration/calibration.js';
import type { Setup } from '../../src/calibration/setup.js';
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

interface Context {
  /** They lend their classes where the flags name none. */
  readonly saved?: readonly Result[];
  /** `--out` may not overwrite one of these. */
  readonly inputs?: readonly string[];
}

async function setupOf(path?: string): Promise<Setup> {
  if (path === undefined) return {};
  const { loadSetup } = await import('../../sources/setup/load-setup.js');
  return loadSetup(path);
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
export async function prepareJob(
  flags: MeasurementFlags,
  { saved = [], inputs = [] }: Context = {},
): Promise<Job> {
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
      setup: { ...setup, fullScaleDbm, bandwidthHz: flags.bandwidth },
      spectrumDistanceM: flags.spectrumDistance,
    },
    capture: {
      fundamental: flags.fundamental,
      spurious: flags.spurious,
      periodSeconds: flags.period,
      frameLengthSeconds: flags.frameLength,
      elevationDeg: flags.elevationDeg,
      releasedAtSeconds: flags.releasedAt,
    },
    provenance: { options: recordedOptions(flags), files: await hashFiles(setup.files ?? []) },
    output: { json, out },
  };
  checkConditions({ ...job.judging, ...job.capture });
  checkSetup(job.receiver.setup ?? {});
  await checkOutputs(
    job.output,
    [inputs, flags.class, flags.ambient, setup.files].flatMap((paths) => paths ?? []),
  );
  const whole = await withAmbient(job, flags.ambient);
  return { ...whole, capture: { ...job.capture, label: flags.label?.[0] } };
}
