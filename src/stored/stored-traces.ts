import type { HeldCapture, HeldTrace } from '../hold/held-trace.js';
import { groupBy, memo, withLazy } from '../memo.js';
import type { Calibration } from '../model/calibration.js';
import type { Result, ResultTrace, StoredLevels } from '../model/result.js';

const LEVEL_ARRAYS = ['levels', 'peakLevels', 'settledPeakLevels', 'unclippedLevels'] as const;

/** JSON has no infinities, and null would read as not measured. */
const EXTREME_DB = 999;

const originals = new WeakMap<ResultTrace, HeldTrace>();

/** Rounds up, so that a result that is judged again never passes where this one failed. */
const stored = memo((levels: Float32Array): StoredLevels => {
  const rounded = new Array<number | null>(levels.length);
  for (let i = 0; i < levels.length; i++) {
    const level = Math.min(EXTREME_DB, Math.max(-EXTREME_DB, levels[i]));
    const nearest = Math.round(level * 1e3);
    const thousandths = Math.fround(nearest / 1e3) >= level ? nearest : nearest + 1;
    rounded[i] = Number.isNaN(level) ? null : thousandths / 1e3;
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

/** What a result was judged from, to be judged again. */
export function capturesOf(
  result: Pick<Result, 'unit' | 'captures' | 'calibrations' | 'traces' | 'ambientTraces'>,
): HeldCapture[] {
  const { unit, calibrations } = result;
  const traces = groupBy([...result.traces, ...result.ambientTraces], ({ capture }) => capture);
  const benchOf = ({ calibration }: ResultTrace): Calibration | undefined =>
    calibration === null ? undefined : calibrations[calibration];
  return result.captures.map((capture, index) => ({
    ...capture,
    traces: (traces.get(index) ?? []).map((t) => ({
      ...heldTraceOf(t),
      unit,
      calibration: benchOf(t),
    })),
  }));
}

/** The same, of a result that was taken with the device off. */
export function ambientOf(result: Result): HeldCapture[] {
  return capturesOf(result).map((capture) => ({ ...capture, ambient: true }));
}
