import { dB } from '../../test/support/signal.js';
import type { Device } from './device.js';
import { worstShare } from './frames.js';
import {
  AVERAGE_RBW_HZ,
  AVERAGE_SECONDS,
  limitMilliwatts,
  PEAK_RBW_HZ,
  peakLimitMilliwatts,
  type CheckId,
} from './limits.js';
import { NOISE_CREST } from './truth.js';

/** How far chance may put a held reading at the limit above the truth, and below it. */
export type Scatter = Record<CheckId, { readonly upDb: number; readonly downDb: number }>;

/** Independent looks a second through a Gaussian filter of 1 MHz. */
const LOOKS_HZ = 1.5e6;
/** The highest of many channels and windows, and the lowest that this highest can be. */
const SIGMAS = { up: 5, down: 3 };

/** The mean of n looks at noise is χ²: k σ out it is (1 − 1/9n + k/3√n)³ (Wilson and Hilferty). */
function noiseDb(looks: number, sigmas: number): number {
  return 3 * dB(Math.max(0.01, 1 - 1 / (9 * looks) + sigmas / (3 * Math.sqrt(looks))));
}

/** `floorMilliwatts` is in the filter of the average or quasi-peak limit. */
export function scatterOf(device: Device, floorMilliwatts: number, recordSeconds: number): Scatter {
  const { signal, frames } = device;
  const seconds = Math.min(recordSeconds, AVERAGE_SECONDS);
  const floor = Math.min(1, floorMilliwatts / limitMilliwatts(signal.hz));
  // A signal beats with the floor F, which moves the mean of n looks by σ = √(2F/n).
  const beatDb = dB(1 + SIGMAS.down * Math.sqrt((2 * floor) / (LOOKS_HZ * seconds)));
  const looks = LOOKS_HZ * seconds * worstShare(frames, seconds);
  const isNoise = signal.kind === 'noise';
  // A window holds one pulse more or less. Under ten they are bursts, which give bounds.
  const pulses = signal.kind === 'pulses' ? signal.rateHz * seconds : Infinity;
  const countDb = dB(1 + 1 / Math.max(9, pulses));
  // On a crest, the floor adds in amplitude.
  const crestDb = (ratio: number): number => 2 * dB(1 + Math.sqrt(ratio));
  const wideFloor =
    (floorMilliwatts * PEAK_RBW_HZ) / AVERAGE_RBW_HZ / peakLimitMilliwatts(signal.hz);
  return {
    average: {
      upDb: beatDb + countDb + (isNoise ? noiseDb(looks, SIGMAS.up) : 0),
      downDb: beatDb + countDb - (isNoise ? noiseDb(looks, -SIGMAS.down) : 0),
    },
    peak: { upDb: crestDb(wideFloor * NOISE_CREST.usual), downDb: crestDb(wideFloor) },
    'quasi-peak': { upDb: crestDb(floor), downDb: 0 },
  };
}
