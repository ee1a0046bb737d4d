import type { Origin } from './block.js';
import type { Detector } from './detectors/table.js';
import type { Health } from './health.js';

/** A trace that another instrument saved. Whatever its file does not say is null. */
export interface Spectrum {
  /** `average` and `sample` are an analyser's; neither bounds any of our detectors. */
  readonly detector: Detector | 'average' | 'sample' | null;
  readonly rbwHz: number | null;
  /** `dB` is uncalibrated. */
  readonly unit: 'dBm' | 'dBuV' | 'dBuV/m' | 'dB' | null;
  /** Rising, and not always evenly. */
  readonly frequenciesHz: Float64Array;
  readonly levels: Float32Array;
  /** The sweep time over the number of points. */
  readonly dwellSeconds?: number;
  /** Whether it holds the maximum of many sweeps. */
  readonly held?: boolean;
  /** From a receiver that hops and so misses most of the time, such as rtl_power. */
  readonly survey?: boolean;
  /** From a live analyser: how long each point was watched, over all its sweeps. @internal */
  readonly watchedSeconds?: number;
  /** From a live analyser: an overload, or time away. @internal */
  readonly health?: Health;
  readonly origin: Origin;
}
