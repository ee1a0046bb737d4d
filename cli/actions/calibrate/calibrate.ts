import { DRIVERS } from '../../../sources/instruments/drivers.js';
import { loadUncalibrated } from '../../../sources/setup/load-setup.js';
import { checkSetup } from '../../../src/calibration/calibration.js';
import { LimitlineError } from '../../../src/errors.js';
import { conversionOf } from '../../measurement/prepare.js';
import { inputOptionsOf } from '../../options/input-options.js';
import type { MeasurementFlags } from '../../options/measurement-options.js';
import { calibrateCaptures } from './captures.js';
import { calibrateRadio } from './radio.js';
import type { CalibrateJob } from './job.js';

export interface CalibrateFlags extends Pick<
  MeasurementFlags,
  'setup' | 'lo' | 'sideband' | 'upconverterLo' | 'invert' | 'skip'
> {
  readonly toneDbm?: number[];
  readonly tone?: number[];
  readonly gain?: number[];
  readonly center?: number;
  readonly layout?: string;
  readonly out?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

/** A radio with no `--center`. A simulated scene has a tuning of its own, which serves for one tone. */
function isToBeStepped([address, ...others]: readonly string[], flags: CalibrateFlags): boolean {
  const scheme = /^([a-z-]+):/i.exec(address)?.[1].toLowerCase() ?? '';
  if (others.length > 0 || flags.center !== undefined || !DRIVERS.get(scheme)?.tuner) return false;
  const isOne = (flags.tone?.length ?? 1) === 1 && (flags.gain?.length ?? 1) === 1;
  return scheme !== 'sim' || /^sim:(\/\/)?generator/i.test(address) || !isOne || !!flags.dryRun;
}

export async function runCalibrate(addresses: string[], flags: CalibrateFlags): Promise<void> {
  const { toneDbm: levelsDbm, tone: tonesHz, gain: gainsDb, out, json, dryRun } = flags;
  if (!levelsDbm && !dryRun) {
    throw new LimitlineError("The tone's power is needed. Give it in dBm, as --tone-dbm -40.");
  }
  const { path, tables = [] } =
    flags.setup === undefined ? {} : await loadUncalibrated(flags.setup);
  const setup = { path, ...conversionOf(flags) };
  checkSetup(setup);
  const job: CalibrateJob = {
    ...{ levelsDbm, tonesHz, gainsDb, out, json, dryRun, tables },
    input: inputOptionsOf({ ...flags, gain: undefined }),
    receiver: { setup, invert: flags.invert, skipSeconds: flags.skip },
    setupFile: flags.setup,
  };
  if (isToBeStepped(addresses, flags)) {
    if (flags.layout) throw new LimitlineError('A radio gives no bare array. Leave out --layout.');
    return calibrateRadio(addresses[0], job);
  }
  if (dryRun || (gainsDb && gainsDb.length > 1)) {
    throw new LimitlineError(
      `${dryRun ? '--dry-run' : 'A list of gains'} is for one radio that calibrate tunes itself. Give its address alone, and no --center.`,
    );
  }
  return calibrateCaptures(addresses, job);
}
