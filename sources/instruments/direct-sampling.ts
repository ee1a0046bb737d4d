import { LimitlineError } from '../../src/errors.js';
import type { FrequencyRange } from '../../src/model/range.js';
import type { Reason } from '../../src/model/result.js';
import type { Address } from './address.js';

/** An RTL2832's crystal, which also clocks its converter. */
export const RTL_CRYSTAL_HZ = 28.8e6;

const BRANCHES = ['i', 'q'] as const;

const ALIASED: Reason = {
  code: 'direct-sampling',
  message:
    'In direct sampling, a signal at f also shows at 28.8 MHz − f, and a strong one outside the view can overload the converter unseen. Put a filter for one side of 14.4 MHz ahead of the dongle, and check an excess with a pad.',
};

/** An RTL-SDR whose converter samples the antenna itself. The tuner, and so all gain, is off. */
export const DIRECT_SAMPLING: {
  readonly ranges: readonly FrequencyRange[];
  readonly gainsDb: readonly number[];
  readonly warnings: readonly Reason[];
} = { ranges: [{ fromHz: 0, toHz: RTL_CRYSTAL_HZ }], gainsDb: [], warnings: [ALIASED] };

/** `?direct=`, as librtlsdr numbers it: 1 for the I branch, 2 for Q. */
export function directBranchOf({ parameters }: Address): number | undefined {
  const branch = parameters.choice('direct', BRANCHES);
  return branch && BRANCHES.indexOf(branch) + 1;
}

/** A Blog V4 takes HF through an up-converter, and cannot be told from other dongles with its tuner. */
export function requireDirectInput(name: string, tunerChip: string, remedy: string): void {
  if (tunerChip !== 'R828D') return;
  throw new LimitlineError(
    `${name} has the R828D tuner of a Blog V4, which takes HF through an up-converter and not by direct sampling. ${remedy}`,
  );
}
