import { LimitlineError } from '../errors.js';
import { defined } from '../memo.js';
import type { Calibration } from '../model/calibration.js';
import { DETECTORS } from '../model/detectors/table.js';
import { fieldStrengthOffsetDb } from '../model/field.js';
import { HEALTHY } from '../model/health.js';
import { antennaHz, convertedRange, mixerText, type Mixer } from '../model/mixer.js';
import { contains, type FrequencyRange } from '../model/range.js';
import type { Spectrum } from '../model/spectrum.js';
import type { CalibratedTrace, Trace } from '../model/trace.js';
import { DBUV_PER_DBM, formatRange } from '../units.js';
import { appliedNotes } from './applied.js';
import type { CalibrateOptions } from './calibration.js';
import { Calibrator } from './calibrator.js';
import { mixerOf } from './conversion.js';
import { areSingle, runsOf, type Run } from './runs.js';
import type { Setup } from './setup.js';

/** Of a step. A reading on the very edge of a range is inside it. */
const ROUNDING = 1e-9;

/** A field strength has been corrected already, and needs only the distance. */
function fromField(
  { mixer, ...trace }: Trace,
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
    ...appliedNotes(trace.origin?.applied),
  ];
  const bench = { distanceM, uncertaintyDb, device, ...(mixer && { mixer }) };
  const calibration: Calibration = { readingUnit: 'dBm', unit, terms: [], notes, ...bench };
  return { ...trace, unit, calibration, levels: trace.levels.map((level) => level + db) };
}

/** Points that would lie below 0 Hz at the antenna are left out. */
function aheadOf(mixer: Mixer, spectrum: Spectrum): Spectrum {
  const { frequenciesHz, levels, origin } = spectrum;
  const converted = convertedRange(mixer);
  const isKept = (_: number, i: number): boolean => contains(converted, frequenciesHz[i]);
  const hertz = frequenciesHz.filter(isKept).map((hz) => antennaHz(mixer, hz));
  if (hertz.length === 0 && levels.length > 0) {
    const range = { fromHz: frequenciesHz[0], toHz: frequenciesHz[levels.length - 1] };
    throw new LimitlineError(
      `${origin.name} covers ${formatRange(range)}, which is below 0 Hz ahead of ${mixerText(mixer)}. Check the LO and the sideband.`,
    );
  }
  const kept = levels.filter(isKept);
  if (mixer.sideband === 'lower') for (const values of [hertz, kept]) values.reverse();
  return { ...spectrum, frequenciesHz: hertz, levels: kept };
}

function traceOf(spectrum: Spectrum, [first, last]: Run, mixer?: Mixer): Trace {
  const {
    frequenciesHz,
    detector,
    rbwHz,
    unit,
    origin,
    survey = false,
    dwellSeconds,
    held,
    watchedSeconds = 0,
    health = HEALTHY,
  } = spectrum;
  const timing = defined({ dwellSeconds, held, live: watchedSeconds > 0 || undefined });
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
    watchedSeconds,
    health,
    centerHz: 0,
    ...(mixer && { mixer }),
    origin,
    analyser: { detector, rbwHz, spacingHz: stepHz, survey, ...timing },
  };
}

/** The part of a trace that lies in a range, if any does. */
function clipped(trace: Trace, spectrum: Spectrum, range: Partial<FrequencyRange>): Trace[] {
  const fromHz = Math.max(trace.fromHz, range.fromHz ?? 0);
  const toHz = Math.min(trace.toHz, range.toHz ?? Infinity);
  if (fromHz === trace.fromHz && toHz === trace.toHz) return [trace];
  const { stepHz } = trace;
  const [from, to] = [fromHz, toHz].map((hz) => (hz - trace.startHz) / stepHz);
  // A sweep's point stands for all that is nearest to it; a single reading only for itself.
  const single = areSingle(spectrum, stepHz);
  const [first, last] = single
    ? [Math.ceil(from - ROUNDING), Math.floor(to + ROUNDING)]
    : [Math.round(from), Math.round(to)];
  if (fromHz > toHz || first > last) return [];
  const [startHz, endHz] = [first, last].map((index) => trace.startHz + index * stepHz);
  const covered = single ? { fromHz: startHz, toHz: endHz } : { fromHz, toHz };
  return [{ ...trace, ...covered, startHz, levels: trace.levels.slice(first, last + 1) }];
}

/**
 * Another instrument's spectra as one round of traces, corrected for the bench, with their own
 * detector and RBW. `distanceM` is that of any field strengths among them. The spectra are at the
 * receiver's frequencies; the traces, and the `range` that they are cut to, at the antenna's.
 */
export function tracesOfSpectra(
  spectra: readonly Spectrum[],
  setup: CalibrateOptions,
  distanceM = setup.distanceM,
  range: Partial<FrequencyRange> = {},
  calibrator = new Calibrator(setup),
): CalibratedTrace[] {
  const mixer = mixerOf(setup);
  const corrected = (trace: Trace, { unit, survey }: Spectrum): CalibratedTrace => {
    if (unit === 'dBuV/m') return fromField(trace, setup, distanceM);
    // The set-up's full scale is a radio's, and says nothing of an analyser's unknown unit.
    if (trace.unit !== 'dBFS' || survey) return calibrator.apply(trace);
    const { mixer, ...bare } = trace;
    if (!mixer) return trace;
    return {
      ...bare,
      calibration: { readingUnit: 'dBFS', unit: 'dBFS', terms: [], notes: [], mixer },
    };
  };
  const converted = mixer ? spectra.map((spectrum) => aheadOf(mixer, spectrum)) : spectra;
  const traces = converted.flatMap((spectrum) =>
    runsOf(spectrum)
      .flatMap((run) => clipped(traceOf(spectrum, run, mixer), spectrum, range))
      .map((trace) => corrected(trace, spectrum)),
  );
  const round = { traces: traces.length, span: 1 };
  return traces.map((trace) => ({ ...trace, round }));
}
