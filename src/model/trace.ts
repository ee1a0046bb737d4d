import type { Origin } from './block.js';
import type { Calibration } from './calibration.js';
import type { Detector } from './detectors/table.js';
import type { Health } from './health.js';
import type { Mixer } from './mixer.js';
import type { FrequencyRange } from './range.js';
import type { Analyser } from './result.js';

/** `dBm` is at the receiver's input; `dBuV` is at a LISN's port. */
export type LevelUnit = 'dBFS' | 'dBm' | 'dBm EIRP' | 'dBuV';

/**
 * One detector's highest readings over a stretch of time.
 *
 * `fromHz` to `toHz` is the range that it answers for. Its channels cover all of that range and
 * may reach a step or two beyond it, so that a reading can be interpolated at the very edge.
 * Behind a mixer, all of its frequencies are the antenna's.
 */
export interface Trace extends FrequencyRange {
  readonly detector: Detector;
  /** The 3 dB width, or the 6 dB width for the CISPR filters of 200 Hz, 9 kHz and 120 kHz. */
  readonly rbwHz: number;
  readonly startHz: number;
  /** At most `rbwHz / 4`. */
  readonly stepHz: number;
  /**
   * In `unit`; NaN where not measured. Empty if the record was shorter than the filter: such a
   * trace only carries `health` and says that this range was asked for.
   */
  readonly levels: Float32Array;
  readonly unit: LevelUnit;
  /** Only for a meter, such as `quasi-peak`. */
  readonly meter?: Meter;
  /** Only for `rms`, in a record under 1 ms where a burst starts or ends. */
  readonly burst?: BurstLevels;
  /** When this stretch began, by the count of samples since the stream did. */
  readonly startSeconds: number;
  /** The length of good samples behind the readings. */
  readonly watchedSeconds: number;
  /** Of the samples since the trace before this one on the same channels. */
  readonly health: Health;
  /** Where the radio was tuned, which tells its own spurs from emissions. */
  readonly centerHz: number;
  /** An oscilloscope's sample rate, which tells its own spurs from emissions. */
  readonly scopeRateHz?: number;
  /** The mixer that its frequencies were taken back through, until its calibration says so. @internal */
  readonly mixer?: Mixer;
  readonly origin?: Origin;
  /** Only for another instrument's trace. It overrides `detector` and `rbwHz`. */
  readonly analyser?: Analyser;
  /** Without it, the trace is taken to stand alone. */
  readonly round?: Round;
}

/** A trace that says how it was corrected. Its levels are NaN where a table does not reach. */
export interface CalibratedTrace extends Trace {
  /** Absent if the trace came already corrected, or never went through `calibrate`. */
  readonly calibration?: Calibration;
}

/** The traces that one block gave. They share this object, and are held together. */
export interface Round {
  /** How many there are. */
  readonly traces: number;
  /** Every detector has reported in this many of the latest rounds. Absent while one never has. */
  readonly span?: number;
}

/** What a record under 1 ms says of the worst millisecond. On a steady channel, each is the reading. */
export interface BurstLevels<Levels = Float32Array> {
  /** A burst's energy, spread over 1 ms. */
  readonly energyLevels: Levels;
  /** Its level while on. */
  readonly onLevels: Levels;
  /** `onLevels` where the record cuts the burst, and `energyLevels` where it lies whole inside. */
  readonly cutLevels: Levels;
}

export const BURST_LEVELS = ['energyLevels', 'onLevels', 'cutLevels'] as const;

export interface Meter {
  /** The record has run unbroken for ten meter time constants. */
  readonly settled: boolean;
  /** Until then, the peak detector on the same channels, which the meter can never exceed. */
  readonly peakLevels?: Float32Array;
  /** From then on, while the record runs: how high the needle would still swing if it ended now. */
  readonly coastLevels?: Float32Array;
}

/** A detector to run. Without a range it runs wherever it fits. */
export interface DetectorRequest extends Partial<FrequencyRange> {
  readonly detector: Detector;
  /**
   * - `rms`: 1 MHz by default. A record too short for the filter is measured at the narrowest of
   *   3, 10, 30, 100, 300 kHz and 1 MHz that fits, and the trace says which.
   * - `peak`: the widest window, narrowed down the ladder near the edges of the sampled band.
   *   Without it, the CISPR filters up to 960 MHz and 50 MHz windows above.
   * - `quasi-peak`, `cispr-average`: set by the CISPR band, so not given.
   */
  readonly rbwHz?: number;
}

/** Traces with the same key are on the same channels, and can be held together. */
export function traceKey(
  trace: Pick<Trace, 'detector' | 'rbwHz' | 'fromHz' | 'toHz' | 'startHz' | 'stepHz'>,
): string {
  const { detector, rbwHz, fromHz, toHz, startHz, stepHz } = trace;
  return `${detector} ${rbwHz} ${fromHz} ${toHz} ${startHz} ${stepHz}`;
}
