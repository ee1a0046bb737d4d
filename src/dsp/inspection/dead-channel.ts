import { around, isDue, type Cell } from './cell.js';
import { holdsNoise, NOISE_SAMPLES } from './noise.js';

/** Where in a cell the live part must be noisy. A computed pulse is not so in two places. */
const PLACES = [0.1, 0.5, 0.9];

/** Finds, in one record, an I or Q that is constant or a copy while the other carries noise. */
export class DeadChannel {
  private suspects = 0;
  private found = false;

  isIn(cell: Cell): boolean {
    const { lowI, highI, lowQ, highQ } = cell.extremes;
    const [flatI, flatQ] = [lowI === highI, lowQ === highQ];
    if (!cell.complex || (flatI && flatQ)) return false;
    if (!flatI && !flatQ && (lowI !== lowQ || highI !== highQ)) return false;
    const probes = PLACES.map(
      (share) => around(cell, share * (cell.to - cell.from), NOISE_SAMPLES).samples,
    );
    const isCopy = (): boolean =>
      probes.every((probe) => probe.every((value, at) => value === probe[at ^ 1]));
    if (!flatI && !flatQ && !isCopy()) return false;
    if (this.found || !isDue(++this.suspects)) return this.found;
    const live = flatI ? 1 : 0;
    const noisy = probes.filter((probe) =>
      holdsNoise({ samples: probe.filter((_, at) => at % 2 === live), complex: false }, cell.step),
    );
    return (this.found = noisy.length >= 2);
  }
}
