/**
 * Upper bounds on peak windows, for src/kernels/sieve.h. Times are in samples here, and frequencies
 * in turns a sample.
 *
 * A window of σ at f is a scout of σw < σ at fs, followed by a Gaussian k of σk² = σ² − σw². So
 * |y| ≤ G (k ∗ |z|), where z is the scout's output and G = exp(2π² (f − fs)² σ² σw² / σk²).
 * A sum of Gaussians with positive weights is log-convex once t² / 2σk² is added, which bounds it
 * between the instants at which it is known.
 */
import type { Scout, Sieve } from '../../engines/plans.js';

/** The windows of one width in a bank. */
export interface Rung {
  readonly sigma: number;
  readonly firstWindow: number;
  readonly frequencies: readonly number[];
  /** 2 for real samples. */
  readonly gain: number;
}

/** With the part of a frame whose outputs count. */
interface FramedRung extends Rung {
  readonly from: number;
  readonly to: number;
}

interface Shape {
  readonly sigma: number;
  readonly frequency: number;
  readonly hop: number;
}

const SAMPLES: Shape = { sigma: 0, frequency: 0, hop: 1 };

/** On noise, the samples alone bound a window with a σ up to this closely enough. */
const LONGEST_PLAIN_SIGMA = 2;

/** With a scout's σ this many of its hops, under 1% aliases. */
const SIGMA_PER_HOP = 0.68;

/** A scout is about this many times as wide as its widest windows, and serves them up to this G. */
const WIDENING = 1.9;
const MOST_GAIN = 1.2;

/** Under a scout that is wider than this, noise comes too near a narrow window's level. */
const MOST_WIDENING = 5;

/** More would cost as much as the transforms that they spare. */
const MOST_SCOUTS = 8;

/** Bounds stand at most this far apart. Between them flat noise may then be 0.7 dB higher. */
const LONGEST_STEP_SIGMAS = 0.8;

/** The samples bound an impulse exactly, so their smoothing reaches far enough to keep that. */
const REACH_SIGMAS = { scout: 2.9, plain: 4.2 };

// These mirror src/kernels/sieve.h.
const BLOCK = 8;
const TAPS_AT_ONCE = 3;

/** For the kernels' estimates of a square root. */
const ROUNDING = 1.0004;

const TWO_PI_SQUARED = 2 * Math.PI ** 2;

function gaussian(t: number, sigma: number): number {
  return Math.exp(-0.5 * (t / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));
}

/** What a Gaussian's samples sum to from `t` outward. */
function tail(t: number, sigma: number): number {
  let sum = 0;
  for (; t < 8 * sigma; t++) sum += gaussian(t, sigma);
  return sum;
}

/** The scouts of the widest of `rungs`, and how many of the rungs they serve. */
function scoutsOf<T extends Rung>(rungs: readonly T[]): { shapes: Shape[]; served: T[] } {
  const [{ sigma }] = rungs;
  const hop = Math.max(2, Math.floor(sigma / WIDENING / SIGMA_PER_HOP));
  const own = SIGMA_PER_HOP * hop;
  const served = rungs.filter((rung) => rung.sigma <= MOST_WIDENING * own);
  const halfWidth = Math.sqrt((Math.log(MOST_GAIN) / TWO_PI_SQUARED) * (own ** -2 - sigma ** -2));
  // Each scout stands on both sides of the centre.
  const offsets = served.flatMap(({ frequencies }) => frequencies.map(Math.abs));
  const [low, high] = [Math.min(...offsets), Math.max(...offsets)];
  const count = Math.max(1, Math.ceil((high - low) / (2 * halfWidth)));
  const shapes = Array.from({ length: count > MOST_SCOUTS ? 0 : count }, (_, i) => ({
    sigma: own,
    frequency: low + ((i + 0.5) * (high - low)) / count,
    hop,
  }));
  return { shapes, served };
}

/** The Gaussian of `sigma` scout outputs, at each of the instants that a step has. */
function smoothing(
  sigma: number,
  reachSigmas: number,
): Pick<Sieve, 'phases' | 'span' | 'stride' | 'weights' | 'bend'> & {
  before: number;
  cut: number;
} {
  const longest = LONGEST_STEP_SIGMAS * sigma;
  const [phases, stride] = [Math.ceil(1 / longest), Math.max(1, Math.floor(longest))];
  const before = Math.floor(reachSigmas * sigma);
  const span = TAPS_AT_ONCE * Math.ceil((2 * before + (phases > 1 ? 2 : 1)) / TAPS_AT_ONCE);
  const weights = Float32Array.from({ length: phases * span }, (_, i) =>
    gaussian((i % span) - before - Math.floor(i / span) / phases, sigma),
  );
  const bend = (stride / phases / sigma) ** 2 / 2;
  return { phases, span, stride, weights, bend, before, cut: 2 * tail(before + 1, sigma) };
}

/** For each window on one side of the centre, G and what aliases; both 0 where G is too high. */
function lossesOf(rung: Rung, { sigma, frequency, hop }: Shape, side: number): [number, number][] {
  const rest = rung.sigma ** 2 - sigma ** 2;
  const overlap = (sigma ** 2 * rest) / rung.sigma ** 2;
  return rung.frequencies.map((own) => {
    if (sigma === 0) return [side > 0 ? 1 : 0, 0];
    // Where k is centred, from the scout.
    const turn = (Math.abs(own - side * frequency) * rung.sigma ** 2) / rest;
    const gain = Math.exp(TWO_PI_SQUARED * overlap * turn ** 2);
    const images = [-2, -1, 1, 2].map((j) =>
      Math.exp(-TWO_PI_SQUARED * overlap * (j / hop - turn) ** 2),
    );
    return gain > 1.01 * MOST_GAIN ? [0, 0] : [gain, images.reduce((a, b) => a + b)];
  });
}

/** One scout's sieves, for those of `rungs` that it bounds. */
function sievesOf(shape: Shape, rungs: readonly FramedRung[]): Sieve[] {
  const { sigma, frequency, hop } = shape;
  const reach = Math.max(0, Math.ceil(REACH_SIGMAS.scout * sigma - 0.5));
  const taps = Float32Array.from({ length: 2 * (reach + 1) }, (_, i) => {
    const n = i >> 1;
    const wave = (i % 2 ? Math.sin : Math.cos)(2 * Math.PI * frequency * n);
    return sigma ? gaussian(n, sigma) * wave : wave;
  });
  const parts = rungs.flatMap((rung) => {
    const losses = [1, -1].flatMap((side) => lossesOf(rung, shape, side));
    if (losses.every(([gain]) => gain === 0)) return [];
    const { before, cut, ...smooth } = smoothing(
      Math.sqrt(rung.sigma ** 2 - sigma ** 2) / hop,
      sigma ? REACH_SIGMAS.scout : REACH_SIGMAS.plain,
    );
    const hidden = cut + (sigma ? 2 * tail(reach + 1, sigma) : 0);
    // These count the scout's outputs from the frame's first sample.
    const start = Math.floor(rung.from / hop);
    const steps = BLOCK * Math.ceil(((rung.to / hop - start) / smooth.stride + 1) / BLOCK);
    return {
      ...smooth,
      from: start - before,
      to: start - before + (steps - 1) * smooth.stride + smooth.span,
      steps,
      leak: 1.02 * rung.gain * Math.max(...losses.map(([gain, alias]) => gain * (alias + hidden))),
      firstWindow: rung.firstWindow,
      gains: Float32Array.from(losses, ([gain]) => ROUNDING * rung.gain * gain),
    };
  });
  const first = Math.min(...parts.map(({ from }) => from));
  const count = 2 * Math.ceil((Math.max(...parts.map(({ to }) => to)) - first) / 2);
  const scout: Scout = { first: first * hop, hop, count, taps };
  return parts.map(({ from, to, ...sieve }) => ({ ...sieve, scout, skip: from - first }));
}

export function siftsNoise(rungs: readonly Rung[]): boolean {
  return rungs[0].sigma <= LONGEST_PLAIN_SIGMA || scoutsOf(rungs).shapes.length > 0;
}

/** In the order to try them, for `rungs` from the widest. The samples themselves clear impulses. */
export function planSieves(rungs: readonly FramedRung[]): Sieve[] {
  const sieves: Sieve[] = [];
  for (let left = rungs.filter(({ sigma }) => sigma > LONGEST_PLAIN_SIGMA); left.length > 0;) {
    const { shapes, served } = scoutsOf(left);
    sieves.push(...shapes.flatMap((shape) => sievesOf(shape, served)));
    left = left.slice(served.length);
  }
  return [...sieves, ...sievesOf(SAMPLES, rungs)];
}
