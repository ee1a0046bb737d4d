import { memo, withLazy } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import type { ResultTrace, StoredLevels } from '../model/result.js';

const LEVEL_ARRAYS = ['levels', 'peakLevels', 'settledPeakLevels', 'unclippedLevels'] as const;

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
  const { levels, peakLevels, settledPeakLevels, unclippedLevels, unit, origin, ...facts } = held;
  const makers = LEVEL_ARRAYS.flatMap((key) => {
    const values = held[key];
    return values ? [[key, () => stored(values)]] : [];
  });
  const trace = withLazy<Omit<ResultTrace, 'levels'>, Pick<ResultTrace, 'levels'>>(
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
  const { capture, calibration, levels, peakLevels, settledPeakLevels, unclippedLevels, ...facts } =
    trace;
  return {
    ...facts,
    levels: restored(levels),
    ...(peakLevels && { peakLevels: restored(peakLevels) }),
    ...(settledPeakLevels && { settledPeakLevels: restored(settledPeakLevels) }),
    ...(unclippedLevels && { unclippedLevels: restored(unclippedLevels) }),
  };
}
