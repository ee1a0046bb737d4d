/** The `index`th number in [0, 1) of a seed's sequence, so that any stretch can be made alone. */
export function randomAt(seed: number, index: number): number {
  const high = Math.floor(index / 2 ** 32);
  let x = Math.imul(seed ^ 0x5bd1e995, 0x27d4eb2f) + Math.imul(high, 0x165667b1);
  x = (x ^ (x >>> 15)) + Math.imul(index, 0x9e3779b9);
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
}

export function randomSequence(seed: number): () => number {
  let index = 0;
  return () => randomAt(seed, index++);
}
