/** Exact silence reads −300 dBFS, since JSON has no infinity. */
const LOWEST_DB = -300;

export function dbOf(power: number): number {
  return power > 0 ? Math.max(LOWEST_DB, 10 * Math.log10(power)) : LOWEST_DB;
}

const OCTAVE_DB = 10 * Math.log10(2);

/** The level of each of 256 steps of a float's mantissa. A line between two is good to 1e-5 dB. */
const MANTISSA_DB = Float64Array.from({ length: 257 }, (_, i) => 10 * Math.log10(1 + i / 256));

/** 10 log(gain × power). With 300,000 channels, Math.log would cost as much as the detector. */
export function toDb(powers: Float32Array, gain = 1): Float32Array {
  const bits = new Int32Array(powers.buffer, powers.byteOffset, powers.length);
  const offsetDb = 10 * Math.log10(gain) - 127 * OCTAVE_DB;
  const levels = new Float32Array(powers.length);
  for (let i = 0; i < bits.length; i++) {
    const exponent = (bits[i] >> 23) & 255;
    const step = (bits[i] >> 15) & 255;
    const rise = ((MANTISSA_DB[step + 1] - MANTISSA_DB[step]) * (bits[i] & 32767)) / 32768;
    const level = offsetDb + exponent * OCTAVE_DB + MANTISSA_DB[step] + rise;
    levels[i] = exponent === 255 ? NaN : level > LOWEST_DB ? level : LOWEST_DB;
  }
  return levels;
}
