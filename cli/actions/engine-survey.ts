import { ENGINE_NAMES, type EngineName } from '../../src/engines/engine.js';
import { defaultEngineName, defaultThreads, selectEngine } from '../../src/engines/select.js';
import { LimitlineError } from '../../src/errors.js';
import { measureRateHz, type SpeedTrial } from './engine-speed.js';

/** What is not known of a missing engine is null. */
export interface EngineStatus {
  readonly name: EngineName;
  readonly default: boolean;
  readonly missing: string | null;
  readonly runsOn: string | null;
  readonly threads: number | null;
  readonly rmsAndPeakRateHz: number | null;
  readonly quasiPeakRateHz: number | null;
}

const TRIAL_SECONDS = 0.4;

/** The reference engine is thousands of times slower, so it gets the least work that shows it. */
function trialsFor(name: EngineName): Record<'rmsAndPeak' | 'quasiPeak', SpeedTrial> {
  const slow = name === 'tfjs';
  const updateSeconds = slow ? 1e-4 : 0.02;
  return {
    rmsAndPeak: {
      stream: { sampleRateHz: slow ? 8e6 : 61.44e6, centerHz: 6489.6e6, complex: true },
      requests: [{ detector: 'rms' }, { detector: 'peak' }],
      updateSeconds,
      warmUpSeconds: slow ? 0 : 0.3,
    },
    quasiPeak: {
      stream: { sampleRateHz: slow ? 1e6 : 30.72e6, centerHz: 300e6, complex: true },
      requests: [{ detector: 'quasi-peak' }],
      updateSeconds,
      // Until the meter has settled, the peak detector runs beside it.
      warmUpSeconds: slow ? 0 : 1,
    },
  };
}

function statusOf(name: EngineName, threads: number): EngineStatus {
  const known = { name, default: name === defaultEngineName() };
  try {
    const engine = { engine: name, threads };
    const { rmsAndPeak, quasiPeak } = trialsFor(name);
    return {
      ...known,
      missing: null,
      runsOn: selectEngine(engine).runsOn,
      threads: name === 'tfjs' ? 1 : threads,
      rmsAndPeakRateHz: measureRateHz(engine, rmsAndPeak, TRIAL_SECONDS),
      quasiPeakRateHz: measureRateHz(engine, quasiPeak, TRIAL_SECONDS),
    };
  } catch (error) {
    if (!(error instanceof LimitlineError)) throw error;
    return {
      ...known,
      missing: error.message,
      runsOn: null,
      threads: null,
      rmsAndPeakRateHz: null,
      quasiPeakRateHz: null,
    };
  }
}

export function surveyEngines(threads = defaultThreads()): EngineStatus[] {
  return ENGINE_NAMES.map((name) => statusOf(name, threads));
}
