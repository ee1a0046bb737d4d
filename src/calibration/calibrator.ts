import { LimitlineError } from '../errors.js';
import { memo } from '../memo.js';
import type { Origin } from '../model/block.js';
import type { Calibration } from '../model/calibration.js';
import { isSameConversion } from '../model/mixer.js';
import { traceKey, type CalibratedTrace, type Trace } from '../model/trace.js';
import { calibrationFor, checkSetup, type CalibrateOptions } from './calibration.js';
import { totalDbAt } from './correction.js';

/** A sweep visits ever more channel grids, and each holds up to a megabyte. */
const MAX_CACHED_GRIDS = 64;

const OTHER_MIXER =
  'The detectors and calibrate must know of the same mixer. Give both the set-up: pipe(detect(requests, { setup }), calibrate(setup)).';

/** All that a calibration takes from an origin. */
const sourceKeyOf = memo(
  ({ fullScaleDbm, gainDb, bandwidthHz, limiterHz, applied, mixer }: Origin) =>
    JSON.stringify([fullScaleDbm, gainDb, bandwidthHz, limiterHz, applied, mixer]),
);

function channelCorrections(calibration: Calibration, trace: Trace): Float32Array {
  const { startHz, stepHz, fromHz, toHz } = trace;
  return trace.levels.map((_, channel) => {
    const hz = startHz + channel * stepHz;
    const db = totalDbAt(calibration, hz);
    // Channels beyond the trace's range only serve to interpolate at its edge, so a table that
    // ends on that edge is enough for them.
    return Number.isNaN(db) ? totalDbAt(calibration, Math.min(toHz, Math.max(fromHz, hz))) : db;
  });
}

function added(levels: Float32Array, correctionsDb: Float32Array): Float32Array {
  const sums = new Float32Array(levels.length);
  for (let i = 0; i < sums.length; i++) sums[i] = levels[i] + correctionsDb[i];
  return sums;
}

/** Corrects traces for one bench. It works out each channel grid's corrections once. */
export class Calibrator {
  private readonly calibrations = new Map<string, Calibration>();
  private readonly grids = new Map<string, Float32Array>();

  constructor(private readonly options: CalibrateOptions = {}) {
    checkSetup(options);
  }

  apply(given: CalibratedTrace): CalibratedTrace {
    const { mixer = given.calibration?.mixer, ...trace } = given;
    const { unit, origin, meter, burst } = trace;
    if (unit !== 'dBFS' && unit !== 'dBm') return given;
    const source = `${unit} ${origin && sourceKeyOf(origin)}`;
    const calibration = this.calibrations.get(source) ?? calibrationFor(this.options, unit, origin);
    this.calibrations.set(source, calibration);
    // Too late to convert here: the antenna's frequency decides which detectors run.
    if (!isSameConversion(mixer, calibration.mixer)) throw new LimitlineError(OTHER_MIXER);
    if (calibration.terms.length === 0) return { ...trace, unit: calibration.unit, calibration };

    const correctionsDb = this.gridOf(source, calibration, trace);
    return {
      ...trace,
      unit: calibration.unit,
      calibration,
      levels: added(trace.levels, correctionsDb),
      ...(burst && {
        burst: {
          energyLevels: added(burst.energyLevels, correctionsDb),
          onLevels: added(burst.onLevels, correctionsDb),
          cutLevels: added(burst.cutLevels, correctionsDb),
        },
      }),
      ...(meter?.peakLevels && {
        meter: { ...meter, peakLevels: added(meter.peakLevels, correctionsDb) },
      }),
      ...(meter?.coastLevels && {
        meter: { ...meter, coastLevels: added(meter.coastLevels, correctionsDb) },
      }),
    };
  }

  private gridOf(source: string, calibration: Calibration, trace: Trace): Float32Array {
    const key = `${source} ${traceKey(trace)} ${trace.levels.length}`;
    let grid = this.grids.get(key);
    if (!grid) {
      if (this.grids.size >= MAX_CACHED_GRIDS) this.grids.clear();
      this.grids.set(key, (grid = channelCorrections(calibration, trace)));
    }
    return grid;
  }
}
