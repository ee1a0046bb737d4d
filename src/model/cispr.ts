import type { FrequencyRange } from './range.js';

/** A band of the CISPR 16-1-1 measuring receiver. */
export interface CisprBand extends FrequencyRange {
  readonly name: string;
  /** At −6 dB. */
  readonly rbwHz: number;
  /** SC, the diode's source resistance times the capacitor, which gives the band's charge time. */
  readonly sourceSeconds: number;
  readonly dischargeSeconds: number;
  readonly meterSeconds: number;
}

/** CISPR's band D ends at 1 GHz and has no quasi-peak above it; we keep its receiver there. */
export const CISPR_BANDS: readonly CisprBand[] = [
  {
    name: 'A',
    fromHz: 9e3,
    toHz: 150e3,
    rbwHz: 200,
    sourceSeconds: 45e-3 / 2.97,
    dischargeSeconds: 0.5,
    meterSeconds: 0.16,
  },
  {
    name: 'B',
    fromHz: 150e3,
    toHz: 30e6,
    rbwHz: 9e3,
    sourceSeconds: 1e-3 / 3.94,
    dischargeSeconds: 0.16,
    meterSeconds: 0.16,
  },
  {
    name: 'C/D',
    fromHz: 30e6,
    toHz: Infinity,
    rbwHz: 120e3,
    sourceSeconds: 1e-3 / 4.07,
    dischargeSeconds: 0.55,
    meterSeconds: 0.1,
  },
];

/** RSS-220 3.4 and Annex 4: CISPR receivers at and below this, wide windows above. */
export const CISPR_TOP_HZ = 960e6;

/** After ten time constants a meter is within 0.005 dB of a steady input. */
export function settlingSeconds(band: CisprBand): number {
  return 10 * band.meterSeconds;
}

/**
 * The diode conducts over the crests of the carrier, for an angle θ on each side, where
 * cos θ = U/A for an envelope A and the capacitor at U. It then charges it at
 * dU/dt = A (sin θ − θ cos θ) / (π SC). This returns dU/dt ÷ A.
 */
function chargeRate(band: CisprBand, ratio: number): number {
  if (!(ratio < 1)) return 0;
  const angle = Math.acos(ratio);
  return (Math.sin(angle) - angle * ratio) / (Math.PI * band.sourceSeconds);
}

/** How much U/A rises while A holds still for `seconds`, by the midpoint rule. */
export function chargeStep(band: CisprBand, ratio: number, seconds: number): number {
  return seconds * chargeRate(band, ratio + (seconds / 2) * chargeRate(band, ratio));
}

/** The U/A at which a steady sine settles, where charge and discharge balance. */
export function steadyRatio(band: CisprBand): number {
  let [low, high] = [0, 1];
  while (high - low > 1e-12) {
    const ratio = (low + high) / 2;
    if (chargeRate(band, ratio) > ratio / band.dischargeSeconds) low = ratio;
    else high = ratio;
  }
  return low;
}

/** In one meter time constant. */
const COAST_STEPS = 100;
const COAST_POLE = 1 - Math.exp(-1 / COAST_STEPS);
const LEAP_STEPS = 16;

type Leap = Record<'keep' | 'held' | 'carried' | 'kept' | 'firstShare' | 'secondShare', number>;

let lastLeap: Leap | undefined;

/** So many steps of `coast` at once: what each pole holds of itself, and takes from the one before. */
function leapOf(keep: number): Leap {
  if (lastLeap?.keep === keep) return lastLeap;
  const leap = { keep, held: 1, carried: 0, kept: 1, firstShare: 0, secondShare: 0 };
  for (let step = 0; step < LEAP_STEPS; step++, leap.kept *= keep) {
    leap.held *= 1 - COAST_POLE;
    leap.carried += COAST_POLE * (leap.held - leap.carried);
    leap.firstShare += COAST_POLE * (leap.kept - leap.firstShare);
    leap.secondShare += COAST_POLE * (leap.firstShare - leap.secondShare);
  }
  return (lastLeap = leap);
}

/**
 * The highest deflection of a meter that runs on after its record, from poles at `first` and
 * `second`, while its input decays from `input` with `decaySeconds`.
 */
export function coast(
  band: CisprBand,
  input: number,
  first: number,
  second: number,
  decaySeconds: number,
): number {
  const keep = Math.exp(-band.meterSeconds / COAST_STEPS / decaySeconds);
  const { held, carried, kept, firstShare, secondShare } = leapOf(keep);
  input *= Math.sqrt(keep);
  // The needle rises while `first` leads it. If that holds before and after a leap, it held throughout.
  while (first >= second) {
    const nextFirst = held * first + firstShare * input;
    const nextSecond = held * second + carried * first + secondShare * input;
    if (nextFirst <= nextSecond) break;
    first = nextFirst;
    second = nextSecond;
    input *= kept;
  }
  let highest = second;
  for (; Math.max(input, first) > highest; input *= keep) {
    first += COAST_POLE * (input - first);
    second += COAST_POLE * (first - second);
    highest = Math.max(highest, second);
  }
  return highest;
}
