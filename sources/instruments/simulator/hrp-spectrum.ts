import { TURN } from './emitter.js';
import { CHIP_RATE_HZ } from './hrp-frame.js';

const ROLL_OFF = 0.5;
const RBW_HZ = 1e6;
const GRID_HZ = RBW_HZ / 16;
/** Of the filter's power response, which is half at RBW/2. */
const SIGMA_HZ = RBW_HZ / Math.sqrt(8 * Math.LN2);
/** Five standard deviations of that response's transform. */
const LAGS = Math.ceil((5 * CHIP_RATE_HZ) / (TURN * SIGMA_HZ));

/** The spectrum of the reference pulse, a root raised cosine: 1 at the channel's centre. */
export function referencePulse(offsetHz: number, pulseSeconds: number): number {
  const slope = (Math.abs(offsetHz) * pulseSeconds - (1 - ROLL_OFF) / 2) / ROLL_OFF;
  return slope <= 0 ? 1 : slope >= 1 ? 0 : Math.cos((Math.PI / 2) * slope);
}

function autocorrelation(chips: Int8Array): Float64Array {
  const sums = new Float64Array(LAGS);
  const pulses = Int32Array.from(chips.keys()).filter((chip) => chips[chip] !== 0);
  for (let a = 0; a < pulses.length; a++) {
    for (let b = a; b < pulses.length && pulses[b] - pulses[a] < LAGS; b++) {
      sums[pulses[b] - pulses[a]] += chips[pulses[a]] * chips[pulses[b]];
    }
  }
  return sums;
}

/** Σ terms[m] cos(mθ), by Clenshaw's recurrence. */
function cosineSeries(terms: Float64Array, angle: number): number {
  const cos = Math.cos(angle);
  let [next, afterNext] = [0, 0];
  for (let m = terms.length - 1; m > 0; m--) {
    const sum = terms[m] + 2 * cos * next - afterNext;
    afterNext = next;
    next = sum;
  }
  return terms[0] + cos * next - afterNext;
}

/**
 * The most energy that a frame of unit pulses puts through a 1 MHz Gaussian filter, at any
 * frequency. It follows from the chips alone (Wiener and Khinchin), with no samples and no detector:
 *
 *     E(f) = |P(f)|² Σ R[m] g(mT) cos(2π f mT),   g(τ) = σ √(2π) exp(−2 (π σ τ)²)
 *
 * where R is the chips' autocorrelation, T a chip's length and g the transform of the filter.
 */
export function highestEnergy(chips: Int8Array, pulseSeconds: number): number {
  const terms = autocorrelation(chips).map((sum, lag) => {
    const window = Math.exp(-2 * ((Math.PI * SIGMA_HZ * lag) / CHIP_RATE_HZ) ** 2);
    return (lag === 0 ? 1 : 2) * sum * SIGMA_HZ * Math.sqrt(TURN) * window;
  });
  let highest = 0;
  // The sum is even and repeats with the chip rate, and further out the pulse only falls.
  for (let offsetHz = 0; offsetHz <= CHIP_RATE_HZ / 2; offsetHz += GRID_HZ) {
    const comb = cosineSeries(terms, (TURN * offsetHz) / CHIP_RATE_HZ);
    highest = Math.max(highest, comb * referencePulse(offsetHz, pulseSeconds) ** 2);
  }
  return highest;
}
