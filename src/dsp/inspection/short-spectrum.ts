import type { KernelInput } from '../../engines/engine.js';

/** In place. The length is a power of two. */
function transform(re: Float64Array, im: Float64Array): void {
  const { length } = re;
  for (let i = 1, j = 0; i < length; i++) {
    let bit = length >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < length; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let a = k, b = k + half; b < length; a += 2 * half, b += 2 * half) {
        const x = re[b] * cos - im[b] * sin;
        const y = re[b] * sin + im[b] * cos;
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
}

/**
 * The power in each bin of a few samples, less their mean, under a window of sin^`order`.
 * White noise reads its own power in every bin. The samples are padded to a power of two.
 */
export function shortSpectrum({ samples, complex }: KernelInput, order: number): Float64Array {
  const width = complex ? 2 : 1;
  const count = samples.length / width;
  const length = 2 ** Math.ceil(Math.log2(count));
  const window = Array.from(
    { length: count },
    (_, n) => Math.sin((Math.PI * (n + 0.5)) / count) ** order,
  );
  const [re, im] = [0, 1].map((part) => {
    const values = new Float64Array(length);
    if (part === width) return values;
    const mean = window.reduce((sum, _, n) => sum + samples[n * width + part], 0) / count;
    window.forEach((weight, n) => (values[n] = weight * (samples[n * width + part] - mean)));
    return values;
  });
  transform(re, im);
  const energy = window.reduce((sum, weight) => sum + weight ** 2, 0);
  return re.map((value, k) => (value ** 2 + im[k] ** 2) / energy);
}
