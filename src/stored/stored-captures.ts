import { defined, groupBy, memo } from '../memo.js';
import { benchKeyOf, type Calibration } from '../model/calibration.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';
import type { Capture, Conditions, Result, ResultTrace } from '../model/result.js';
import { heldTraceOf, storeTrace } from './stored-traces.js';

/** The part of a result that all the rest follows from. */
export type Saved = Pick<
  Result,
  'unit' | 'limits' | 'conditions' | 'captures' | 'calibrations' | 'traces' | 'ambientTraces'
>;

/** `all` has the ambient captures too. A capture says only where it differs from the whole. */
export function storeCaptures(all: readonly HeldCapture[], whole: Conditions): Capture[] {
  const ambientCount = all.filter(({ ambient }) => ambient).length;
  return all.map(({ traces, ambients, uncertaintyDb, ...capture }) =>
    defined({
      ...capture,
      ambientCaptures:
        ambients && ambients.length < ambientCount
          ? ambients.map((each) => all.indexOf(each))
          : undefined,
      uncertaintyDb: uncertaintyDb === (whole.uncertaintyDb ?? 0) ? undefined : uncertaintyDb,
    }),
  );
}

export function storeTraces(
  all: readonly HeldCapture[],
  calibrations: readonly Calibration[],
  ambient: boolean,
): ResultTrace[] {
  const indexes = new Map(calibrations.map((calibration, i) => [benchKeyOf(calibration), i]));
  const benchOf = ({ calibration }: HeldTrace): number | null =>
    (calibration && indexes.get(benchKeyOf(calibration))) ?? null;
  return all.flatMap((capture, index) =>
    Boolean(capture.ambient) === ambient
      ? capture.traces.map((trace) => storeTrace(trace, index, benchOf(trace)))
      : [],
  );
}

function everyCapture(result: Saved): HeldCapture[] {
  const { unit, calibrations } = result;
  const traces = groupBy([...result.traces, ...result.ambientTraces], ({ capture }) => capture);
  const benchOf = ({ calibration }: ResultTrace): Calibration | undefined =>
    calibration === null ? undefined : calibrations[calibration];
  return result.captures.map(({ ambientCaptures, ...capture }, index) => ({
    ...capture,
    traces: (traces.get(index) ?? []).map((t) => ({
      ...heldTraceOf(t),
      unit,
      calibration: benchOf(t),
    })),
  }));
}

/** What a result was judged from, each capture with its own ambients and uncertainty. */
export const capturesOf = memo((result: Saved): HeldCapture[] => {
  const all = everyCapture(result);
  return all.flatMap((capture, index) => {
    if (capture.ambient) return [];
    const { ambientCaptures, uncertaintyDb = result.conditions.uncertaintyDb ?? 0 } =
      result.captures[index];
    const ambients = all.filter(
      ({ ambient }, i) => ambient && (ambientCaptures?.includes(i) ?? true),
    );
    return [{ ...capture, ambients, uncertaintyDb }];
  });
});

/** The captures of a result that was taken with the device off. */
export function ambientsOf(result?: Result): HeldCapture[] {
  return (result ? everyCapture(result) : []).map(({ uncertaintyDb, phase, ...capture }) => ({
    ...capture,
    ambient: true,
  }));
}

/** The capture that a resumed measurement goes on with. Time starts anew, so not one that times a release. */
export function continuedCapture(resumed: readonly Result[]): HeldCapture | undefined {
  return resumed
    .flatMap(capturesOf)
    .find(({ releasedAtSeconds }) => releasedAtSeconds === undefined);
}
