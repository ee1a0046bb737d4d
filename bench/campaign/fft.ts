const twiddlesByLength = new Map<number, Float32Array>();

function twiddlesOf(length: number): Float32Array {
  const twiddles =
    twiddlesByLength.get(length) ??
    Float32Array.from({ length }, (_, i) =>
      (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / length),
    );
  twiddlesByLength.set(length, twiddles);
  return twiddles;
}

export const powerOfTwoOver = (count: number): number => 2 ** Math.ceil(Math.log2(count));

/** x[n] = Σ X[k] e^(2πikn/N), in place, on pairs of I and Q. The scenes share no code with the kernels. */
export function inverseFft(values: Float32Array): void {
  const length = values.length / 2;
  for (let i = 1, j = 0; i < length; i++) {
    let bit = length >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    for (let part = 0; i < j && part < 2; part++) {
      const kept = values[2 * i + part];
      values[2 * i + part] = values[2 * j + part];
      values[2 * j + part] = kept;
    }
  }
  for (let size = 2; size <= length; size *= 2) {
    const twiddles = twiddlesOf(size);
    for (let start = 0; start < values.length; start += 2 * size) {
      for (let k = 0, a = start, b = start + size; k < size; k += 2, a += 2, b += 2) {
        const re = values[b] * twiddles[k] - values[b + 1] * twiddles[k + 1];
        const im = values[b] * twiddles[k + 1] + values[b + 1] * twiddles[k];
        values[b] = values[a] - re;
        values[b + 1] = values[a + 1] - im;
        values[a] += re;
        values[a + 1] += im;
      }
    }
  }
}
