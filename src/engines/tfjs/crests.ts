/** The top of the parabola through the amplitudes of three powers, the middle one the highest. */
function parabolaTop(before: number, power: number, after: number): number {
  const [a, b, c] = [Math.sqrt(before), Math.sqrt(power), Math.sqrt(after)];
  const bend = 2 * b - a - c;
  return bend > 0 ? (b + (c - a) ** 2 / (8 * bend)) ** 2 : power;
}

/**
 * Raises each of `tops` to the highest power of its series, between the samples too.
 * `powers` is [time, series].
 */
export function raiseToCrests(tops: Float64Array, powers: Float32Array): void {
  const count = tops.length;
  const last = powers.length - count;
  for (let i = 0; i < count; i++) tops[i] = Math.max(tops[i], powers[i], powers[last + i]);
  for (let row = count; row < last; row += count) {
    for (let i = 0; i < count; i++) {
      const before = powers[row + i - count];
      const power = powers[row + i];
      const after = powers[row + i + count];
      // The parabola adds less than a third of the two drops.
      if (power + (2 * power - before - after) * (1 / 3) <= tops[i]) continue;
      if (power >= before && power >= after)
        tops[i] = Math.max(tops[i], parabolaTop(before, power, after));
    }
  }
}
