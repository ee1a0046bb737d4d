import { LimitlineError } from '../errors.js';
import type { Calibration } from '../model/calibration.js';
import { DETECTORS } from '../model/detectors/table.js';
import { fieldStrengthOffsetDb } from '../model/field.js';
import { HEALTHY } from '../model/health.js';
import type { Spectrum } from '../model/spectrum.js';
import type { CalibratedTrace, Trace } from '../model/trace.js';
import { DBUV_PER_DBM } from '../units.js';
import type { CalibrateOptions } from './calibration.js';
import { Calibrator } from './calibrator.js';
import type { Setup } from './setup.js';

/** Frequencies rounded in a file stray from an even grid by up to this share of a step. */
const EVEN = 0.25;

type Run = readonly [first: number, last: number];

function isEven(hertz: Float64Array, [first, last]: Run): boolean {
  const stepHz = (hertz[last] - hertz[first]) / (last - first);
  for (let i = first + 1; i < last; i++) {
    if (Math.abs(hertz[i] - hertz[first] - (i - first) * stepHz) > EVEN * stepHz) return false;
  }
  return true;
}

/** Cuts a logarithmic or segmented sweep into evenly spaced runs, which share their end points. */
function evenRuns(hertz: Float64Array, run: Run): Run[] {
  if (isEven(hertz, run)) return [run];
  const middle = (run[0] + run[1]) >>> 1;
  return [...evenRuns(hertz, [run[0], middle]), ...evenRuns(hertz, [middle, run[1]])];
}

/** A step this much longer than those on both sides of it is a range that was not swept. */
function isSkip(hertz: Float64Array, i: number): boolean {
  const step = (at: number): number => hertz[at + 1] - hertz[at] || 0;
  const beside = Math.max(step(i - 1), step(i + 1));
  return beside > 0 && step(i) > 20 * beside;
}

function runsOf(hertz: Float64Array): Run[] {
  const runs: Run[] = [];
  for (let first = 0, i = 0; i < hertz.length; i++) {
    if (i + 1 < hertz.length && !isSkip(hertz, i)) continue;
    for (const run of evenRuns(hertz, [first, i])) runs.push(run);
    first = i + 1;
  }
  return runs;
}

/** A field strength has been corrected already, and needs only the distance. */
function fromField(
  trace: Trace,
  { uncertaintyDb, device }: Setup,
  distanceM?: number,
): CalibratedTrace {
  if (distanceM === undefined) {
    throw new LimitlineError(
      `${trace.origin?.name} is in dBµV/m, but does not say at what distance. Give --spectrum-distance.`,
    );
  }
  const [unit, db] = ['dBm EIRP' as const, -fieldStrengthOffsetDb(distanceM)];
  const notes = [
    `The spectrum is a field strength at ${distanceM} m, so it needs no other correction.`,
  ];
  const bench = { distanceM, uncertaintyDb, device };
  const calibration: Calibration = { readingUnit: 'dBm', unit, terms: [], notes, ...bench };
  return { ...trace, unit, calibration, levels: trace.levels.map((level) => level + db) };
}

function traceOf(spectrum: Spectrum, [first, last]: Run): Trace {
  const { frequenciesHz, detector, rbwHz, unit, origin, survey = false } = spectrum;
  const [fromHz, toHz] = [frequenciesHz[first], frequenciesHz[last]];
  const stepHz = (toHz - fromHz) / (last - first) || 1;
  const offsetDb = unit === 'dBuV' ? -DBUV_PER_DBM : 0;
  return {
    detector: DETECTORS.find((known) => known === detector) ?? 'rms',
    rbwHz: rbwHz ?? stepHz,
    fromHz,
    toHz,
    startHz: fromHz,
    stepHz,
    levels: spectrum.levels.slice(first, last + 1).map((level) => level + offsetDb),
    unit: unit === 'dB' || unit === null ? 'dBFS' : 'dBm',
    startSeconds: 0,
    watchedSeconds: 0,
    health: HEALTHY,
    centerHz: 0,
    origin,
    analyser: { detector, rbwHz, spacingHz: stepHz, survey },
  };
}

/**
 * Another instrument's spectra as one round of traces, corrected for the bench, with their own
 * detector and RBW. `distanceM` is that of any field strengths among them.
 */
export function tracesOfSpectra(
  spectra: readonly Spectrum[],
  setup: CalibrateOptions,
  distanceM = setup.distanceM,
): CalibratedTrace[] {
  const calibrator = new Calibrator(setup);
  const corrected = (trace: Trace, { unit, survey }: Spectrum): CalibratedTrace => {
    if (unit === 'dBuV/m') return fromField(trace, setup, distanceM);
    // The set-up's full scale is a radio's, and says nothing of an analyser's unknown unit.
    return trace.unit === 'dBFS' && !survey ? trace : calibrator.apply(trace);
  };
  const traces = spectra.flatMap((spectrum) =>
    runsOf(spectrum.frequenciesHz).map((run) => corrected(traceOf(spectrum, run), spectrum)),
  );
  const round = { traces: traces.length, span: 1 };
  return traces.map((trace) => ({ ...trace, round }));
}
