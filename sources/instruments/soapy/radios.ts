import { hackRf } from './hackrf.js';
import type { Radio } from './radio.js';
import { sdrPlay } from './sdrplay.js';

const RADIOS: readonly Radio[] = [
  hackRf,
  sdrPlay,
  // libairspy keeps one sideband of real samples, so a full-scale sine has the magnitude 0.5.
  { name: 'airspy', clipMagnitude: 0.48 },
  { name: 'plutosdr', anyRate: true },
  { name: 'rtlsdr', anyRate: true, takes: ['direct'] },
];

/** By the first of its names that is known. Any other radio is taken at its driver's word. */
export function radioNamed(...names: string[]): Radio {
  const known = names.map((name) => RADIOS.find((radio) => radio.name === name.toLowerCase()));
  return known.find(Boolean) ?? { name: names[0] };
}
