import type { Origin } from '../../../src/model/block.js';
import type { Detector } from '../../../src/model/detectors/table.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Spectrum } from '../../../src/model/spectrum.js';

/** One run of sweeps, at the instrument's own frequencies. A range with no width is zero span. */
export interface ScanRequest extends FrequencyRange {
  readonly detector: Detector;
  /** The instrument takes its nearest filter. */
  readonly rbwHz: number;
  /** `rbwHz` is the 6 dB width of a CISPR filter, and not a 3 dB width. */
  readonly cispr?: boolean;
  readonly points: number;
  /** At each point, in each sweep. */
  readonly dwellSeconds: number;
  /** The instrument may run fewer. */
  readonly sweeps: number;
  readonly attenuationDb: number;
}

/** The highest readings of a run, with the settings as they were read back. */
export interface Scan extends FrequencyRange {
  readonly detector: NonNullable<Spectrum['detector']>;
  readonly rbwHz: number;
  /** Evenly from `fromHz` to `toHz`; in zero span, evenly in time. */
  readonly levelsDbm: Float32Array;
  readonly dwellSeconds: number;
  readonly sweeps: number;
  /** The preamplifier's gain less the attenuation. It is taken out of the levels already. */
  readonly gainDb: number;
  readonly overloaded: boolean;
}

/** What an analyser can do. */
export interface Abilities {
  /** Its maker and model, for people. */
  readonly model: string;
  readonly range: FrequencyRange;
  /** What its screen showed when it was opened. */
  readonly foundSpan?: FrequencyRange;
  readonly fewestPoints: number;
  readonly mostPoints: number;
  /** Asked for any other, it gives a scan that says what it used instead. */
  readonly detectors: readonly Detector[];
  /** Up to 50 MHz. */
  readonly widestRbwHz: number;
  /** Of one scan, where that is less than its range. */
  readonly widestSpanHz?: number;
  readonly hasZeroSpan: boolean;
  /** Without a flag, `overloaded` is always false. */
  readonly flagsOverload: boolean;
  /** What the address asks for, and the most that there is. */
  readonly attenuationDb: number;
  readonly mostAttenuationDb: number;
}

/** The nearest count of points that it takes. */
export function nearestPoints({ fewestPoints, mostPoints }: Abilities, wanted: number): number {
  return Math.min(mostPoints, Math.max(fewestPoints, wanted));
}

/** A spectrum analyser or EMI receiver. It is open from its creation until `close`. */
export interface SweptAnalyser {
  readonly name: string;
  /** @internal */
  readonly abilities: Abilities;
  /** What every trace of it must carry. @internal */
  readonly origin: Origin;
  /** One at a time. An abort rejects it soon, and leaves the instrument ready for `close`. @internal */
  scan(request: ScanRequest, signal?: AbortSignal): Promise<Scan>;
  /** Puts its settings back as they were found. It never rejects: a failure is a warning. */
  close(): Promise<void>;
}
