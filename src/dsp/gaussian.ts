import type { Taps } from '../engines/plans.js';

/**
 * The one filter shape of every detector: H(f) = exp(−f² / 2σ²), in amplitude.
 * Its impulse response is a Gaussian too, with σ in time = 1 / (2π σ).
 */

export function sigmaHzOf3dB(widthHz: number): number {
  return widthHz / (2 * Math.sqrt(Math.LN2));
}

export function sigmaHzOf6dB(widthHz: number): number {
  return widthHz / (2 * Math.sqrt(2 * Math.LN2));
}

export function sigmaSecondsOf(sigmaHz: number): number {
  return 1 / (2 * Math.PI * sigmaHz);
}

/** `count` bins around `centerBin`, which need not be whole, with `height` at the top. */
export function gaussianTaps(
  centerBin: number,
  sigmaBins: number,
  count: number,
  height: number,
): Taps {
  const firstBin = Math.round(centerBin - (count - 1) / 2);
  const weights = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    const shape = Math.exp(-0.5 * ((firstBin + i - centerBin) / sigmaBins) ** 2);
    // Smaller weights would add nothing but denormals.
    weights[i] = shape < 1e-8 ? 0 : height * shape;
  }
  return { firstBin, weights };
}

/** Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/15 + …), to within 1e-15. */
export function normalCdf(x: number): number {
  if (Math.abs(x) > 8) return x > 0 ? 1 : 0;
  let sum = 0;
  for (let term = x, n = 3; Math.abs(term) > 1e-17; n += 2) {
    sum += term;
    term *= (x * x) / n;
  }
  return Math.max(0, 0.5 + (sum * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI));
}
