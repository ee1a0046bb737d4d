/** Values in one tensor: enough to dwarf the cost of a call, and few enough for the caches. */
export const PIECE_VALUES = 2 ** 18;

/** TensorFlow slices rows without a copy when they are whole cache lines of this many values. */
const LINE_VALUES = 16;

export interface Piece {
  readonly first: number;
  readonly count: number;
}

/** Cuts `total` items of `itemValues` each into pieces, so that no batch needs much memory. */
export function piecesOf(total: number, itemValues: number): Piece[] {
  const fit = Math.max(1, Math.floor(PIECE_VALUES / itemValues));
  const most = fit > LINE_VALUES ? fit - (fit % LINE_VALUES) : fit;
  return Array.from({ length: Math.ceil(total / most) }, (_, i) => ({
    first: i * most,
    count: Math.min(most, total - i * most),
  }));
}
