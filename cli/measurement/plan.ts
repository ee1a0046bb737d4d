import type { CalibrateOptions } from '../../src/calibration/calibration.js';
import type { Setup } from '../../src/calibration/setup.js';
import { LimitlineError } from '../../src/errors.js';
import { withSafetyMargin } from '../../src/limits/limit-at.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { CaptureConditions, Conditions, Provenance, Result } from '../../src/model/result.js';
import { formatHz } from '../../src/units.js';
import { sharedClasses, sharedConditions } from '../../src/verdict/merge.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import { classNamed } from './classes.js';
import { hashFiles } from './provenance.js';

/** What the options come to, with the files that they name read. */
export interface Plan {
  readonly classes: readonly LimitClass[];
  readonly conditions: Conditions;
  readonly setup: CalibrateOptions;
  readonly files: NonNullable<Provenance['files']>;
  readonly notes: readonly string[];
}

const NO_LISN =
  "No LISN is set up, so the level at the receiver's input is taken as that on the mains.";

async function classesOf(flags: MeasurementFlags, saved: readonly Result[]): Promise<LimitClass[]> {
  const named = await Promise.all([...new Set(flags.class)].map(classNamed));
  const classes =
    named.length > 0 ? named : saved.length > 0 ? sharedClasses(saved) : [rss220.indoor];
  const other = classes.find(({ unit }) => unit !== classes[0].unit);
  if (other) {
    throw new LimitlineError(
      `${classes[0].id} is in ${classes[0].unit} and ${other.id} in ${other.unit}, which one measurement cannot serve. Measure them apart.`,
    );
  }
  return classes.map((limitClass) => withSafetyMargin(limitClass, flags.safetyMargin));
}

async function setupOf(path?: string): Promise<Setup> {
  if (path === undefined) return {};
  const { loadSetup } = await import('../../sources/setup/load-setup.js');
  return loadSetup(path);
}

/** Only what was given, so that it can be laid over a saved capture. */
export function captureConditionsOf(flags: MeasurementFlags): CaptureConditions {
  const { fundamental, elevationDeg, releasedAt } = flags;
  return {
    ...(fundamental && { fundamental }),
    ...(elevationDeg !== undefined && { elevationDeg }),
    ...(releasedAt !== undefined && { releasedAtSeconds: releasedAt }),
  };
}

export async function planOf(flags: MeasurementFlags, saved: readonly Result[]): Promise<Plan> {
  const { from = 0, to = Infinity, fullScaleDbm, certified, requireComplete } = flags;
  if (!(from >= 0 && from < to)) {
    throw new LimitlineError(
      `--from is ${formatHz(from)}; it must be 0 Hz or more, and below --to.`,
    );
  }
  const classes = await classesOf(flags, saved);
  const setup = await setupOf(flags.setup);
  const bare = !setup.lisn && !setup.antenna && setup.deviceAntennaGainDbi === undefined;
  const assumeLisn = classes[0].unit === 'dBuV' && bare;
  return {
    classes,
    conditions: sharedConditions(saved, {
      certified,
      requireComplete,
      pulseWidthSeconds: flags.pulseWidth,
      lowestHz: flags.lowestFrequency,
      uncertaintyDb: flags.uncertainty,
    }),
    setup: { ...setup, fullScaleDbm, ...(assumeLisn && { lisn: { factorDb: 0 } }) },
    files: await hashFiles(setup.files ?? []),
    notes: assumeLisn ? [NO_LISN] : [],
  };
}
