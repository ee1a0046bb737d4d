import { LimitlineError } from '../../../src/errors.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Reason } from '../../../src/model/result.js';
import { formatRate } from '../../../src/units.js';
import { DIRECT_SAMPLING, requireDirectInput, RTL_CRYSTAL_HZ } from '../direct-sampling.js';
import { rspFilterHz } from '../rsp-filter.js';

/** What a server's greeting tells of its radio. */
export interface Dongle {
  readonly chip: string;
  readonly ranges: readonly FrequencyRange[];
  readonly gainsDb: readonly number[];
  readonly takesGainIndex?: boolean;
  readonly bytesPerValue: 1 | 2;
  /** It has rsp_tcp's own commands. */
  readonly isRsp?: boolean;
  readonly warnings?: readonly Reason[];
  /** The rate that it really runs at when asked for one; refuses what it cannot do. */
  trueRate(sampleRateHz: number): number;
  /** Its analogue filter, where that does not simply follow the rate. */
  filterHz?(sampleRateHz: number): number;
}

function rtl2832Rate(sampleRateHz: number): number {
  const hz = Math.round(sampleRateHz);
  if (!((hz > 225e3 && hz <= 300e3) || (hz > 900e3 && hz <= 3.2e6))) {
    throw new LimitlineError(
      `An RTL-SDR cannot run at ${formatRate(hz)}. Give a --rate above 225k up to 300k, or above 900k up to 3.2M.`,
    );
  }
  const divider = 4 * Math.floor((RTL_CRYSTAL_HZ * 2 ** 22) / hz / 4);
  return (RTL_CRYSTAL_HZ * 2 ** 22) / divider;
}

function rspRate(sampleRateHz: number): number {
  if (sampleRateHz >= 31_250 && sampleRateHz <= 10e6) return Math.round(sampleRateHz);
  throw new LimitlineError(
    `An RSP cannot run at ${formatRate(sampleRateHz)}. Give a --rate from 31.25k to 10M.`,
  );
}

function dongle(chip: string, rangesMhz: [number, number][], gainsDb: readonly number[]): Dongle {
  const ranges = rangesMhz.map(([from, to]) => ({ fromHz: from * 1e6, toHz: to * 1e6 }));
  return { chip, ranges, gainsDb, bytesPerValue: 1, trueRate: rtl2832Rate };
}

export const R820T = dongle(
  'R820T',
  [[24, 1766]],
  [
    0, 0.9, 1.4, 2.7, 3.7, 7.7, 8.7, 12.5, 14.4, 15.7, 16.6, 19.7, 20.7, 22.9, 25.4, 28, 29.7, 32.8,
    33.8, 36.4, 37.2, 38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48, 49.6,
  ],
);

/** rsp_tcp spreads an R820T's gains over the RSP's own, which are about twice as far apart. */
export const RSP: Dongle = {
  ...dongle('SDRplay RSP', [[0.01, 2000]], R820T.gainsDb),
  isRsp: true,
  trueRate: rspRate,
  filterHz: rspFilterHz,
};

/** By the tuner chip's number in the greeting. */
export const DONGLES: Partial<Record<number, Dongle>> = {
  // Its oscillator does not lock from about 1100 to 1250 MHz.
  1: dongle(
    'E4000',
    [
      [52, 1100],
      [1250, 2200],
    ],
    [-1, 1.5, 4, 6.5, 9, 11.5, 14, 16.5, 19, 21.5, 24, 29, 34, 42],
  ),
  2: dongle('FC0012', [[22, 948]], [-9.9, -4, 7.1, 17.9, 19.2]),
  3: dongle(
    'FC0013',
    [[22, 1100]],
    [
      -9.9, -7.3, -6.5, -6.3, -6, -5.8, -5.4, 5.8, 6.1, 6.3, 6.5, 6.7, 6.8, 7, 7.1, 17.9, 18.1,
      18.2, 18.4, 18.6, 18.8, 19.1, 19.7,
    ],
  ),
  4: dongle(
    'FC2580',
    [
      [146, 308],
      [438, 924],
    ],
    [],
  ),
  5: R820T,
  6: { ...R820T, chip: 'R828D' },
};

/** How the address says that the dongle reaches HF, which no greeting tells. */
export interface HfPath {
  readonly directBranch?: number;
  readonly isBlogV4: boolean;
}

export function withHfPath(name: string, own: Dongle, { directBranch, isBlogV4 }: HfPath): Dongle {
  if (isBlogV4 && own.chip !== 'R828D') {
    throw new LimitlineError(`${name} has an ${own.chip}, so it is no Blog V4. Leave out ?model=.`);
  }
  if (directBranch === undefined) {
    return isBlogV4 ? { ...own, ranges: [{ ...own.ranges[0], fromHz: 300e3 }] } : own;
  }
  if (own.isRsp) throw new LimitlineError(`${name} tunes to HF by itself. Leave out ?direct=.`);
  requireDirectInput(name, own.chip, 'Give ?model=v4 in place of ?direct=.');
  return { ...own, ...DIRECT_SAMPLING };
}
