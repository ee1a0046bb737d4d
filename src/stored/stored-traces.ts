import { memo, withLazy } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import type { ResultTrace, StoredLevels } from '../model/result.js';
import { BURST_LEVELS } from '../model/trace.js';

const LEVEL_ARRAYS = [
  'levels',
  'peakLevels',
  'settledPeakLevels',
  'unclippedLevels',
  ...BURST_LEVELS,
] as const;

type LevelArray = (typeof LEVEL_ARRAYS)[number];

function withoutLevels<T extends object>(trace: T): Omit<T, LevelArray> {
  const keys = Object.keys(trace).filter((key) => !LEVEL_ARRAYS.includes(key as LevelArray));
  return Object.fromEntries(keys.map((key) => [key, trace[key as keyof T]])) as T;
}

/** JSON has no infinities, and null would read as not measured. */
const EXTREME_DB = 999;

/** A level as files keep it: rounded up to 0.001 dB. The hold keeps the same, so saving changes nothing. */
export function storedLevel(level: number): number {
  if (Number.isNaN(level)) return NaN;
  const bounded = Math.min(EXTREME_DB, Math.max(-EXTREME_DB, level));
  const nearest = Math.round(bounded * 1e3);
  return (nearest + (Math.fround(nearest / 1e3) >= bounded ? 0 : 1)) / 1e3;
}

const originals = new WeakMap<ResultTrace, HeldTrace>();

const stored = memo((levels: Float32Array): StoredLevels => {
  const rounded = new Array<number | null>(levels.length);
  for (let i = 0; i < levels.length; i++) {
    rounded[i] = Number.isNaN(levels[i]) ? null : storedLevel(levels[i]);
  }
  return rounded;
});

function restored(levels: StoredLevels): Float32Array {
  const values = new Float32Array(levels.length);
  for (let i = 0; i < values.length; i++) values[i] = levels[i] ?? NaN;
  return values;
}

export function storeTrace(
  held: HeldTrace,
  capture: number,
  calibration: number | null,
): ResultTrace {
  const { unit, origin, mixer, ...facts } = withoutLevels(held);
  const makers = LEVEL_ARRAYS.flatMap((key) => {
    const values = held[key];
    return values ? [[key, () => stored(values)]] : [];
  });
  const trace = withLazy<Omit<ResultTrace, LevelArray>, Pick<ResultTrace, LevelArray>>(
    { ...facts, capture, calibration },
    Object.fromEntries(makers),
  );
  originals.set(trace, held);
  return trace;
}

/** A result's trace with its levels as typed arrays, which costs nothing unless it was loaded. */
export function heldTraceOf(trace: ResultTrace): Omit<HeldTrace, 'unit'> {
  const original = originals.get(trace);
  if (original) return original;
  const { capture, calibration, ...facts } = withoutLevels(trace);
  const arrays = LEVEL_ARRAYS.flatMap((key) => {
    const values = trace[key];
    return values ? [[key, restored(values)]] : [];
  });
  return { ...facts, ...Object.fromEntries(arrays) };
}
