import { scalingOf } from '../../model/block.js';
import { endsOf, type Cell } from './cell.js';

/** A sine that loses 0.02% of its height still meets the rail at this share of its steepest slope. */
const GENTLE = 0.02;

/** A last step of one code is gentle on an edge that moves by so many at a time. */
const STEEP_CODES = 4;

/**
 * Whether the samples come to rest on `end` each time, as a computed pulse's do. Those that meet a
 * rail are stopped in mid-stride.
 */
export function settlesOn(cell: Cell, end: number): boolean {
  const { samples, step } = cell;
  const width = cell.complex ? 2 : 1;
  const [low, high] = endsOf(cell);
  const depthAt = (at: number): number => Math.abs(samples[at] - end);
  let arrived = false;
  for (let at = 0; at + width < samples.length; at++) {
    if (samples[at + width] !== end || samples[at] === end) continue;
    let [top, steepest] = [at, 0];
    for (; top >= width && depthAt(top - width) >= depthAt(top); top -= width)
      steepest = Math.max(steepest, depthAt(top - width) - depthAt(top));
    const gentle =
      depthAt(at) <= GENTLE * steepest || (depthAt(at) <= step && steepest >= STEEP_CODES * step);
    // Silence after a pulse needs no gentle way in, only one without noise.
    const silent = end === scalingOf(samples).zero && depthAt(top) > (high - low) / 2;
    if (!gentle && !silent) return false;
    arrived = true;
  }
  return arrived;
}
