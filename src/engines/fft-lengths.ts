/** The longest frame of any kernel: 128 MB of spectrum. */
export const MAX_FRAME = 2 ** 24;

/** The longest FFT that runs in the lanes of a vector. */
const MAX_LANE_FFT = 2 ** 17;

/** Rising multiples of `unit` by 2^a 3^b 5^c. */
function smoothMultiples(unit: number, low: number, high: number): number[] {
  const lengths: number[] = [];
  for (let a = unit; a <= high; a *= 2) {
    for (let b = a; b <= high; b *= 3) {
      for (let c = b; c <= high; c *= 5) if (c >= low) lengths.push(c);
    }
  }
  return lengths.sort((x, y) => x - y);
}

export const LANE_LENGTHS: readonly number[] = smoothMultiples(8, 16, MAX_LANE_FFT);

export const WIDE_LENGTHS: readonly number[] = smoothMultiples(256, 256, MAX_FRAME);

const LAST_RADICES = [2, 3, 4, 5, 6, 8, 10];

/** The relative time for one point of a lane FFT: each pass moves the data once, and adds. */
export function laneCost(length: number): number {
  let passes = 2;
  for (let left = length / 8; !LAST_RADICES.includes(left); passes++) {
    left /= left % 8 === 0 && left !== 16 ? 8 : left % 4 === 0 ? 4 : left % 5 === 0 ? 5 : 3;
  }
  // Measured: a factor of 5 costs extra, and so does outgrowing the first-level cache.
  const extra = (length % 5 ? 0 : 2) + (length > 192 ? 8 : length > 80 ? 3 : 0);
  return 2 * passes + Math.log2(length) + extra;
}

/** The same for a channel's envelope, with its filter and detector. Four lengths are unrolled. */
export function envelopeCost(length: number): number {
  return laneCost(length) + ([32, 48, 64, 80].includes(length) ? 3 : 4);
}

export function cheapest<T>(options: readonly T[], cost: (option: T) => number): T | undefined {
  let [best, lowest]: [T | undefined, number] = [undefined, Infinity];
  for (const option of options) {
    const own = cost(option);
    if (own < lowest) [best, lowest] = [option, own];
  }
  return best;
}
