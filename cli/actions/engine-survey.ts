import { ENGINE_NAMES, type EngineName } from '../../src/engines/engine.js';
import { defaultEngineName, defaultThreads, selectEngine } from '../../src/engines/select.js';
import { tensorBackend } from '../../src/engines/tfjs/backend.js';
import { LimitlineError } from '../../src/errors.js';
import { measureRateHz, type SpeedTrial } from './engine-speed.js';

/** What is not known of a missing engine is null. */
export interface EngineStatus {
  readonly name: EngineName;
  readonly default: boolean;
  readonly missing: string | null;
  /** Why it runs on a slower backend than it could. */
  readonly fallback: string | null;
  readonly runsOn: string | null;
  readonly threads: number | null;
  readonly rmsAndPeakRateHz: number | null;
  readonly quasiPeakRateHz: number | null;
}

const TRIAL_SECONDS = 0.4;

type Trials = Record<'rmsAndPeak' | 'quasiPeak', SpeedTrial>;

function trials(
  ratesHz: [number, number],
  updateSeconds: number,
  warmUpSeconds: [number, number],
): Trials {
  return {
    rmsAndPeak: {
      stream: { sampleRateHz: ratesHz[0], centerHz: 6489.6e6, complex: true },
      requests: [{ detector: 'rms' }, { detector: 'peak' }],
      updateSeconds,
      warmUpSeconds: warmUpSeconds[0],
    },
    quasiPeak: {
      stream: { sampleRateHz: ratesHz[1], centerHz: 300e6, complex: true },
      requests: [{ detector: 'quasi-peak' }],
      updateSeconds,
      warmUpSeconds: warmUpSeconds[1],
    },
  };
}

/**
 * Each engine gets streams of about the rate that it holds. The meter warms up for a second, since
 * the peak detector runs beside it until then; the JavaScript backend has no time for that.
 */
const TRIALS = {
  kernels: trials([61.44e6, 30.72e6], 0.02, [0.3, 1]),
  'tfjs-node': trials([3.2e6, 2.4e6], 0.02, [0.2, 1]),
  JavaScript: trials([3.2e6, 1e6], 1e-3, [0, 0]),
};

function statusOf(name: EngineName, threads: number): EngineStatus {
  const known = { name, default: name === defaultEngineName() };
  try {
    const engine = { engine: name, threads };
    const { runsOn } = selectEngine(engine);
    const backend = name === 'tfjs' ? tensorBackend() : undefined;
    const { rmsAndPeak, quasiPeak } = TRIALS[backend?.name ?? 'kernels'];
    return {
      ...known,
      missing: null,
      fallback: backend?.fallbackReason ?? null,
      runsOn,
      threads: backend?.threads ?? threads,
      rmsAndPeakRateHz: measureRateHz(engine, rmsAndPeak, TRIAL_SECONDS),
      quasiPeakRateHz: measureRateHz(engine, quasiPeak, TRIAL_SECONDS),
    };
  } catch (error) {
    if (!(error instanceof LimitlineError)) throw error;
    return {
      ...known,
      missing: error.message,
      fallback: null,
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
