import { stat } from 'node:fs/promises';
import { openInput } from '../../sources/open-input.js';
import { loadResults } from '../../sources/saved-result.js';
import { LimitlineError } from '../../src/errors.js';
import { Served } from '../live/serve.js';
import { warningsOf } from '../measurement/job.js';
import { UNWATCHED } from '../measurement/measure-to-end.js';
import { prepareJob } from '../measurement/prepare.js';
import type { TurntableFlags } from '../options/turntable-options.js';
import { Turning } from './turning.js';

function noInstrument(address: string): LimitlineError {
  return new LimitlineError(
    `--turntable needs an instrument that can capture at each angle, and ${address} is none. Give a recording its angle with --azimuth-deg.`,
  );
}

/** `limitline analyze --turntable`: one capture at each angle. */
export async function analyzeTurning(
  addresses: readonly string[],
  turntable: string,
  flags: TurntableFlags,
): Promise<void> {
  for (const address of addresses)
    if (address === '-' || (await stat(address).catch(() => false))) throw noInstrument(address);
  const [address, other] = addresses;
  if (other !== undefined) {
    throw new LimitlineError(
      '--turntable takes one instrument. Make a turn with each, and merge their results.',
    );
  }
  const saved = flags.resume === undefined ? [] : await loadResults(flags.resume);
  const job = await prepareJob(flags, { saved, resumed: flags.resume });
  const { warnings$, onWarning } = warningsOf(job);
  const input = await openInput(address, { ...job.input, onWarning });
  if (input.kind !== 'samples') throw noInstrument(address);
  const { name, blocks$ } = input;
  const turning = await Turning.open(turntable, flags, { job, name, saved, onWarning });
  try {
    const served = new Served(job, { name, warnings$ });
    await turning.serve(served, { take: () => blocks$, options: UNWATCHED });
  } finally {
    await turning.close();
  }
}
