import { LimitlineError } from '../../../src/errors.js';
import { meterIn } from '../../../src/model/detectors/table.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import { formatHz } from '../../../src/units.js';
import type { FileSpectrum } from '../format.js';

/** Of all the traces in a file together. Spectra are held in memory. */
const MAX_SPECTRUM_POINTS = 5_000_000;

/** Analysers fill unused traces with levels far below this, in any unit. */
const LOWEST_LEVEL_DB = -300;
/** And SCPI's not-a-number lies far above this. */
const HIGHEST_LEVEL_DB = 1000;

export function requirePoints({ name }: { readonly name: string }, points: number): void {
  if (points <= MAX_SPECTRUM_POINTS) return;
  throw new LimitlineError(
    `${name} has over ${MAX_SPECTRUM_POINTS} points. Split it, or save fewer traces.`,
  );
}

/** After the meters, the first that matches counts. Minimum and Keysight's Normal bound nothing, like `sample`. */
const DETECTOR_NAMES: readonly [RegExp, Spectrum['detector']][] = [
  [/rms\W?av|\bcrms\b/, 'average'],
  [/\brms\b/, 'rms'],
  [/\baver|\bavg?\b/, 'average'],
  [/\bneg|\bnpeak|\bmin|\bsamp|\bnormal\b/, 'sample'],
  [/peak|\bpk\b|\bpos(itive)?\b/, 'peak'],
];

export function detectorIn(text: string): Spectrum['detector'] {
  const words = text.toLowerCase().replaceAll('_', ' ');
  return meterIn(words) ?? DETECTOR_NAMES.find(([pattern]) => pattern.test(words))?.[1] ?? null;
}

export interface TraceSettings {
  readonly detector: Spectrum['detector'];
  /** Clear and write, max hold, average... */
  readonly mode: string;
  readonly rbwHz?: number;
  readonly vbwHz?: number;
}

/** What a trace amounts to: smoothing after a peak detector leaves no peak reading. */
export function effectiveDetector(
  { detector, mode, rbwHz = 0, vbwHz = Infinity }: TraceSettings,
  notes: Set<string>,
): Spectrum['detector'] {
  if (detector === 'average' || detector === 'sample') return detector;
  if (/\bmin|aver/i.test(mode)) {
    notes.add(
      'A trace that averages sweeps or holds their minimum was taken as an average reading.',
    );
    return 'average';
  }
  if (vbwHz < 0.99 * rbwHz && (detector === 'peak' || detector === null)) {
    notes.add(
      `The video bandwidth of ${formatHz(vbwHz)} is under the RBW, so the trace was taken as an average reading.`,
    );
    return 'average';
  }
  return detector;
}

export interface LevelUnit {
  readonly unit: Spectrum['unit'];
  /** Added to the file's levels. */
  readonly offsetDb: number;
  readonly perHz?: FileSpectrum['perHz'];
}

const LEVEL_UNITS = new Map<string, LevelUnit>([
  ['dbm', { unit: 'dBm', offsetDb: 0 }],
  ['dbm/mhz', { unit: 'dBm', offsetDb: 0, perHz: 1e6 }],
  ['dbw', { unit: 'dBm', offsetDb: 30 }],
  ['dbuv', { unit: 'dBuV', offsetDb: 0 }],
  ['dbmv', { unit: 'dBuV', offsetDb: 60 }],
  ['dbv', { unit: 'dBuV', offsetDb: 120 }],
  ['dbuv/m', { unit: 'dBuV/m', offsetDb: 0 }],
  ['db', { unit: 'dB', offsetDb: 0 }],
  ['dbfs', { unit: 'dB', offsetDb: 0 }],
  ['', { unit: null, offsetDb: 0 }],
]);

/** Undefined for a unit that is no level of ours, such as dBm/Hz, dBµA or watts. */
export function levelUnitOf(text: string): LevelUnit | undefined {
  return LEVEL_UNITS.get(
    text
      .toLowerCase()
      .replace(/â?[µμ]/, 'u')
      .replace(/[\s()[\]]/g, ''),
  );
}

export function unknownLevelUnit(
  { name }: { readonly name: string },
  quotedUnit: string,
): LimitlineError {
  return new LimitlineError(
    `${name} has levels in ${quotedUnit}. Save the trace in dBm, dBµV or dBµV/m.`,
  );
}

/**
 * Points in rising order, with the highest level where a frequency repeats and NaN where there
 * is no reading. Undefined if there is none at all.
 */
export function risingPoints(
  frequenciesHz: readonly number[],
  levels: readonly number[],
  offsetDb = 0,
): Pick<Spectrum, 'frequenciesHz' | 'levels'> | undefined {
  const order = Uint32Array.from(frequenciesHz.keys());
  if (frequenciesHz.some((hz, i) => hz < frequenciesHz[i - 1])) {
    order.sort((a, b) => frequenciesHz[a] - frequenciesHz[b]);
  }
  const points = {
    frequenciesHz: new Float64Array(order.length),
    levels: new Float32Array(order.length).fill(NaN),
  };
  let last = -1;
  for (const i of order) {
    // To the millihertz, which undoes the rounding of 0.15107 × 10⁶.
    const hz = Math.round(frequenciesHz[i] * 1e3) / 1e3;
    if (last < 0 || hz > points.frequenciesHz[last]) points.frequenciesHz[++last] = hz;
    const level = levels[i] + offsetDb;
    const isReading = level > LOWEST_LEVEL_DB && level < HIGHEST_LEVEL_DB;
    if (isReading && !(level <= points.levels[last])) points.levels[last] = level;
  }
  if (points.levels.every(Number.isNaN)) return undefined;
  return {
    frequenciesHz: points.frequenciesHz.slice(0, last + 1),
    levels: points.levels.slice(0, last + 1),
  };
}
