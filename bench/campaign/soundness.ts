// Whether a bench with no fault can decide a check. It looks at the draw alone.
import type { FrequencyRange } from '../../src/index.js';
import { dB } from '../../test/support/signal.js';
import type { Background } from './background.js';
import type { Device } from './device.js';
import { AVERAGE_RBW_HZ, PEAK_RBW_HZ, peakLimitMilliwatts, type CheckId } from './limits.js';
import { named, type Observation } from './observation.js';
import { meanMilliwatts, widthHzOf } from './signal.js';
import { crestMilliwatts, leastExcessDb, NOISE_CREST, partsOf } from './truth.js';

export const CLEAR_MARGIN_DB = 1;
export const UNSOUND: Observation['sound'] = { fail: [], pass: [] };

const UWB_HZ = 500e6;
const WINDOWS_HZ = [50, 40, 30, 20, 10, 8, 5, 3, 1].map((mhz) => mhz * 1e6);

/** The widest peak window with ±1.25 RBW inside a radio's band. */
export function windowHzAt(offsetHz: number, rateHz: number): number {
  return WINDOWS_HZ.find((hz) => Math.abs(offsetHz) + 1.25 * hz <= rateHz / 2) ?? AVERAGE_RBW_HZ;
}

/** Whether a result that does not see the device must say so and withhold its pass. */
function needsDevice({ said }: Device, { fromHz, toHz }: FrequencyRange): boolean {
  return Boolean(said.fundamental) || (toHz - fromHz >= UWB_HZ && !said.spurious);
}

/** Whether, with the signal silent, a result must notice that it has not seen the device. */
export function missesDevice(
  device: Device,
  view: FrequencyRange,
  { line, recorded }: Background,
): boolean {
  return needsDevice(device, view) && !device.spur && (!line || recorded);
}

/** Whether the signal while on stands 10 dB above the floor. */
export function standsOut({ signal }: Device, { floorMilliwattsPerHz }: Background): boolean {
  const floorMilliwatts = floorMilliwattsPerHz * AVERAGE_RBW_HZ;
  return meanMilliwatts(signal, signal.hz, AVERAGE_RBW_HZ) > 10 * floorMilliwatts;
}

export interface Sight {
  readonly view: FrequencyRange;
  /** The peak window on the signal, and the narrowest that may lie on a spur. */
  readonly windowHz?: number;
  readonly spurWindowHz?: number;
  /** Nothing in time tells the signal from noise. */
  readonly featureless: boolean;
}

/** For the average and the peak, of a bench that saw the device's worst millisecond. */
export function soundnessOf(
  device: Device,
  background: Background,
  { view, windowHz, spurWindowHz = windowHz, featureless }: Sight,
): Observation['sound'] {
  const { signal, spur, said } = device;
  const inView = view.fromHz + AVERAGE_RBW_HZ < signal.hz && signal.hz < view.toHz - AVERAGE_RBW_HZ;
  if (!inView || !background.quiet) return UNSOUND;
  // A Gaussian is 12 dB down one width from its centre. Any wider, and it may be the floor.
  const likeFloor =
    featureless && !background.recorded && 3 * widthHzOf(signal) > view.toHz - view.fromHz;
  // Under 50 MHz at −10 dB, which is 1.82 widths, it is a spur and not the device.
  const isMain = said.fundamental || widthHzOf(signal) > 35e6;
  const seen =
    !needsDevice(device, view) || (isMain && !likeFloor && standsOut(device, background));

  /** The upper bound from a window of B: its reading + 20 log(50 MHz / B). */
  const upperDb = (hz: number, rbwHz = NaN): number => {
    const floor = NOISE_CREST.most * background.floorMilliwattsPerHz * rbwHz;
    const crest =
      Math.sqrt(crestMilliwatts(device, hz, rbwHz, NOISE_CREST.most)) + Math.sqrt(floor);
    return dB(((crest * PEAK_RBW_HZ) / rbwHz) ** 2 / peakLimitMilliwatts(hz));
  };
  const peakPasses = partsOf(device).every(
    (part) => upperDb(part.hz, part === spur ? spurWindowHz : windowHz) < -CLEAR_MARGIN_DB,
  );
  const peakFails = windowHz && leastExcessDb(device, 'peak', [view], windowHz) > CLEAR_MARGIN_DB;
  return {
    fail: likeFloor ? [] : named<CheckId>({ average: true, peak: peakFails }),
    pass: seen ? named<CheckId>({ average: true, peak: peakPasses }) : [],
  };
}
