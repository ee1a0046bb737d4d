import { z } from 'zod';
import { LIMIT_CLASS } from '../limits/schema.js';
import { TERM_KINDS } from '../model/calibration.js';
import { DETECTORS } from '../model/detectors/table.js';
import { SIDEBANDS } from '../model/mixer.js';
import { PHASES, type StoredLevels } from '../model/result.js';

const [number, text, flag] = [z.number(), z.string(), z.boolean()];
const [size, index] = [number.min(0), z.int().min(0)];
const unit = z.enum(['dBFS', 'dBm', 'dBm EIRP', 'dBuV']);

/** A plain loop: there can be millions. */
const levels = z.custom<StoredLevels>(
  (value) =>
    Array.isArray(value) && value.every((item) => item === null || typeof item === 'number'),
  'must be a list of numbers and nulls',
);

const extreme = z.object({ value: number, railHits: size }).optional();

const warnings = z.array(z.object({ code: text, message: text })).optional();

const activity = z.object({
  recordSeconds: size,
  periodic: flag,
  offsetDbfs: number,
  offsetCapDbfs: number,
  quietDbfsPerHz: number,
  crest: size,
  bursts: flag,
  frames: size,
  frameSeconds: size,
  periodSeconds: size,
  frameDbfs: number,
  frameOverQuietDb: number,
  cutDbfs: number,
  cutSeconds: size,
});

const trace = z
  .object({
    detector: z.enum(DETECTORS),
    rbwHz: number.positive(),
    fromHz: number,
    toHz: number,
    startHz: number,
    stepHz: number.positive(),
    levels,
    capture: index,
    calibration: index.nullable(),
    centerHz: number,
    scopeRateHz: number.positive().optional(),
    watchedSeconds: size,
    steadySeconds: size,
    health: z.object({
      clippedValues: size,
      notFiniteSamples: size,
      gaps: size,
      lostSamples: size,
      restarts: size,
      varied: flag,
      stalled: flag,
      highest: extreme,
      lowest: extreme,
      zeroRuns: size.optional(),
      deadChannel: flag.optional(),
      clippedOutOfView: flag.optional(),
      sending: z.enum(['steady', 'rare']).optional(),
      activity: activity.optional(),
    }),
    settled: flag.optional(),
    peakLevels: levels.optional(),
    settledPeakLevels: levels.optional(),
    unclippedLevels: levels.optional(),
    energyLevels: levels.optional(),
    onLevels: levels.optional(),
    cutLevels: levels.optional(),
    analyser: z
      .object({
        detector: z.enum([...DETECTORS, 'average', 'sample']).nullable(),
        rbwHz: number.positive().nullable(),
        spacingHz: size,
        survey: flag,
        dwellSeconds: number.positive().optional(),
        held: flag.optional(),
        live: flag.optional(),
      })
      .optional(),
  })
  .refine(({ fromHz, toHz, startHz, stepHz, levels: { length } }) => {
    return length === 0 || (startHz - stepHz <= fromHz && toHz <= startHz + length * stepHz);
  }, 'has fewer levels than its range needs');

const table = z.object({
  source: text,
  frequenciesHz: z.array(number).min(1),
  valuesDb: z.array(number),
});

const calibration = z.object({
  readingUnit: z.enum(['dBFS', 'dBm']),
  unit,
  terms: z.array(
    z.object({
      kind: z.enum(TERM_KINDS),
      name: text,
      db: z.union([number, table]),
      dbPerDecade: number.optional(),
      flatAboveHz: number.positive().optional(),
      validRange: z.object({ fromHz: size, toHz: size }).optional(),
      formula: text.optional(),
      unit: text.optional(),
    }),
  ),
  notes: z.array(text),
  distanceM: number.positive().optional(),
  antennaSizeM: number.positive().optional(),
  uncertaintyDb: size.optional(),
  estimate: z
    .object({
      from: z.enum(['current-probe', 'tem-cell']),
      overDb: size,
      orientations: index.optional(),
    })
    .optional(),
  device: z.record(text, z.union([text, flag])).optional(),
  bandwidthHz: number.positive().optional(),
  lowCutHz: number.positive().optional(),
  mixer: z
    .object({ loHz: number, sideband: z.enum(SIDEBANDS), imageRejectionDb: size.optional() })
    .optional(),
  gainDb: number.optional(),
  warnings,
  conflict: z.object({ ownDbm: number, settled: flag }).optional(),
});

const capture = z.object({
  name: text,
  label: text.optional(),
  fundamental: flag.optional(),
  spurious: flag.optional(),
  periodSeconds: number.positive().optional(),
  frameLengthSeconds: number.positive().optional(),
  elevationDeg: number.optional(),
  azimuthDeg: number.optional(),
  releasedAtSeconds: number.optional(),
  measuredAt: text.optional(),
  options: z.record(text, z.unknown()).optional(),
  files: z.array(z.object({ name: text, sha256: text })).optional(),
  ambient: flag.optional(),
  ambientCaptures: z.array(index).optional(),
  uncertaintyDb: size.optional(),
  phase: z.enum(PHASES).optional(),
  simulated: flag,
  notes: z.array(text),
  warnings,
  levelOverTime: z
    .array(
      z.object({
        fromSeconds: number,
        toSeconds: number,
        level: number,
        floorLevel: number.optional(),
        restLevel: number.optional(),
      }),
    )
    .max(4096),
});

/** The part of a saved result that it was judged from. All the rest follows from this. */
export const RESULT_EVIDENCE = z
  .object({
    format: z.literal('limitline-result', { error: 'must be limitline-result' }),
    version: z.literal(1, { error: 'must be 1; a later one needs a newer limitline' }),
    unit,
    limits: LIMIT_CLASS,
    conditions: z.object({
      certified: z.iso.date().optional(),
      pulseWidthSeconds: number.positive().optional(),
      lowestHz: size.optional(),
      uncertaintyDb: size.optional(),
      safetyMarginDb: size.optional(),
      requireComplete: flag.optional(),
    }),
    captures: z.array(capture),
    calibrations: z.array(calibration),
    traces: z.array(trace),
    ambientTraces: z.array(trace),
  })
  .refine(
    ({ traces, ambientTraces, captures, calibrations }) =>
      [...traces, ...ambientTraces].every(
        (t) => t.capture < captures.length && (t.calibration ?? -1) < calibrations.length,
      ),
    'has a trace of a capture or calibration that is not there',
  );
