import { defer, map, type OperatorFunction } from 'rxjs';
import type { CalibrateOptions } from '../src/calibration/calibration.js';
import { Calibrator } from '../src/calibration/calibrator.js';
import type { CalibratedTrace, Trace } from '../src/model/trace.js';

/**
 * Turns readings into the level that is judged: dBm EIRP, or dBµV through a LISN.
 *
 *     EIRP = dBFS + full scale − gains + losses + 106.99 + antenna factor + 20 log d − 104.77
 *
 * The full-scale level is `fullScaleDbm`, else the set-up's, else the source's own. With none of
 * them, levels stay in dBFS. A set-up that contradicts the source's own level decides nothing,
 * and a `fullScaleDbm` that does gets a warning. Tables are never extrapolated: channels beyond
 * one become NaN, and `compareTo` gives no pass for them. Each trace carries its `calibration`,
 * term by term. If the set-up has a mixer, the detectors need it too, as their `setup`.
 *
 * ```ts
 * traces$.pipe(calibrate(await loadSetup('bench.yaml')));
 * traces$.pipe(calibrate({ fullScaleDbm: -10 }));
 * ```
 */
export function calibrate(setup: CalibrateOptions = {}): OperatorFunction<Trace, CalibratedTrace> {
  return (traces$) =>
    defer(() => {
      const calibrator = new Calibrator(setup);
      return traces$.pipe(map((trace) => calibrator.apply(trace)));
    });
}
