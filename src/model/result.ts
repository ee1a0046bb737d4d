import type { Calibration, Correction } from './calibration.js';
import type { Detector } from './detectors/table.js';
import type { Device } from './device.js';
import type { Health } from './health.js';
import type { LimitClass } from './limit-class.js';
import type { FrequencyRange } from './range.js';
import type { Spectrum } from './spectrum.js';
import type { BurstLevels, LevelUnit } from './trace.js';

export type Verdict = 'pass' | 'fail' | 'inconclusive';

export type CheckStatus = Verdict | 'not-measured';

export interface Reason {
  readonly code: string;
  /** The cause and what to do about it, in plain words. */
  readonly message: string;
}

/** Where the quantity that the standard asks for must lie. Null where nothing bounds it. */
export interface Bounds {
  readonly lower: number | null;
  readonly upper: number | null;
  /** For the standard's own filter, where the check's `limit` is scaled to a narrower one. */
  readonly limit: number;
}

/** One requirement of the class. The figures are at the worst margin, and null if unmeasured. */
export interface Check {
  readonly id: string;
  readonly title: string;
  readonly clause: string;
  readonly status: CheckStatus;
  readonly frequencyHz: number | null;
  readonly rbwHz: number | null;
  readonly level: number | null;
  /** Null if the levels are uncalibrated, as is the margin. */
  readonly limit: number | null;
  /** Negative is over the limit. */
  readonly marginDb: number | null;
  /** At `frequencyHz`. Absent where the two are within 0.1 dB of each other. */
  readonly bounds?: Bounds;
  /** `level` is only this bound: the true level is at least, or at most, that. */
  readonly levelBound?: 'lower' | 'upper';
  /** What was found, in words, for a check that judges no level. */
  readonly finding: string | null;
  /** An index into the result's `captures`. */
  readonly capture: number | null;
  readonly correction: Correction | null;
  readonly reasons: readonly Reason[];
}

/** The main emission, between its outermost −10 dB points. */
export interface Emission {
  readonly maxHz: number;
  readonly lowHz: number;
  readonly highHz: number;
  readonly centerHz: number;
  readonly bandwidthHz: number;
  readonly fractionalBandwidth: number;
  /** The held `rms` trace, integrated between those points. Absent if the levels are uncalibrated. */
  readonly totalPowerDbm?: number;
}

/** One emission, however many channels it fills, at its worst margin. */
export interface RankedEmission {
  /** The id of the check whose limit this is. */
  readonly check: string;
  readonly detector: Detector;
  readonly rbwHz: number;
  readonly frequencyHz: number;
  readonly level: number;
  readonly limit: number;
  readonly marginDb: number;
  /** Within 3 dB of the level with the device off. */
  readonly ambient: boolean;
  readonly capture: number;
  readonly correction: Correction | null;
}

/** One level check at one angle of a turntable, at its worst margin there. */
export interface AngleLevel extends Pick<
  Check,
  'status' | 'frequencyHz' | 'rbwHz' | 'level' | 'limit' | 'marginDb' | 'bounds' | 'levelBound'
> {
  readonly azimuthDeg: number;
  /** As it was given, without the angle. */
  readonly label?: string;
  /** An index into the result's `captures`. */
  readonly capture: number;
}

/** The levels round the device. The worst has the least margin, among the failed if any failed. */
export interface Azimuths {
  /** With the id of its check. Null if no angle has a level. */
  readonly worst: (AngleLevel & { readonly check: string }) | null;
  /** Each level check that has a level at some angle. The angles rise within each label. */
  readonly checks: readonly {
    readonly id: string;
    readonly worst: AngleLevel;
    readonly angles: readonly AngleLevel[];
  }[];
}

/** A limit as it applies to this result, ready to draw. It is in the class's unit. */
export interface LimitLine {
  readonly check: string;
  readonly detector: Detector;
  /** Null for the CISPR bandwidth at each frequency. */
  readonly rbwHz: number | null;
  /** Unbroken runs of [hertz, level], rising. Join the points by straight lines on any axis. */
  readonly runs: readonly (readonly (readonly [number, number])[])[];
}

/** How long one check's detector watched a range: the least of any frequency in it. */
export interface Watched extends FrequencyRange {
  readonly check: string;
  readonly detector: Detector;
  readonly seconds: number;
}

/** What stands between this result and a complete one. */
export interface Missing {
  /** A check's id, or the code of a warning that keeps every check from being complete. */
  readonly check: string;
  /** Null, as are the frequencies, for a check that judges no range. */
  readonly detector: Detector | null;
  readonly fromHz: number | null;
  readonly toHz: number | null;
  readonly message: string;
}

/** The maker's word on a requirement that cannot be measured. It never moves the verdict. */
export interface Declaration {
  /** The key in the set-up's `device` section. */
  readonly key: string;
  readonly clause: string;
  readonly requirement: string;
  /** `contradicted`: what was declared does not meet the requirement. */
  readonly status: 'declared' | 'contradicted' | 'not-declared';
  readonly value: string | boolean | null;
}

/** The highest level anywhere in the span during a stretch of time. */
export interface TimedLevel {
  readonly fromSeconds: number;
  readonly toSeconds: number;
  readonly level: number;
  /** The level that a tenth of the span lay under meanwhile. */
  readonly floorLevel?: number;
  /** The highest level with the receiver's own lines taken out, if that is lower. */
  readonly restLevel?: number;
}

/** How a transmission ended. Times count from the start of the capture. */
export interface Cessation {
  /** Its `levelOverTime` is the plot. */
  readonly capture: number;
  readonly releasedAtSeconds: number;
  readonly deadlineSeconds: number;
  /** A level above this counts as a transmission. Null if none stood out. */
  readonly thresholdLevel: number | null;
  readonly lastSentSeconds: number | null;
  /** What was sent after the deadline: the first 100. */
  readonly sentLate: readonly TimedLevel[];
}

/** What the user says of one capture. */
export interface CaptureConditions {
  /** A polarisation, turntable angle or operating mode. */
  readonly label?: string;
  /** It holds the device's main emission. */
  readonly fundamental?: boolean;
  /** It is meant to hold no main emission. */
  readonly spurious?: boolean;
  /** The device sends one frame in each period, and none is longer than `frameLengthSeconds`. */
  readonly periodSeconds?: number;
  readonly frameLengthSeconds?: number;
  readonly elevationDeg?: number;
  /** The turntable's angle. A result joins it to the label: `H, azimuth 30°`. */
  readonly azimuthDeg?: number;
  /** When the switch was released or acknowledgements stopped. */
  readonly releasedAtSeconds?: number;
}

/** What it takes to make a capture again. */
export interface Provenance {
  /** ISO 8601. */
  readonly measuredAt?: string;
  /** The options of the command line that bear on the readings, by flag: `{ "--rate": 2e7 }`. */
  readonly options?: Readonly<Record<string, unknown>>;
  readonly files?: readonly { readonly name: string; readonly sha256: string }[];
}

export const PHASES = ['starting', 'measuring', 'sweeping', 'silent', 'cut', 'kept'] as const;

export type Phase = (typeof PHASES)[number];

/** One input of a result. */
export interface Capture extends CaptureConditions, Provenance {
  readonly name: string;
  /** It was taken with the device off. */
  readonly ambient?: boolean;
  /** The indexes of the ambient captures that it was judged with, if not all of the result's. */
  readonly ambientCaptures?: readonly number[];
  /** The uncertainty that it was judged with, if a merge has raised the result's. */
  readonly uncertaintyDb?: number;
  /**
   * Where an input stood when it was judged, unless it had ended in good order. Only `measuring` can pass.
   * - `starting`: some detector has not reported since the start or a reset.
   * - `sweeping`: the sweep has steps left. With an azimuth and no trace, that angle is not finished.
   * - `silent`: samples have stopped arriving.
   * - `cut`: the source failed.
   * - `kept`: it is an earlier state of another capture, kept because it failed.
   */
  readonly phase?: Phase;
  readonly simulated: boolean;
  readonly notes: readonly string[];
  /** From the source and the command. The result repeats them. */
  readonly warnings?: readonly Reason[];
  /** At most 2,048 entries; older ones are joined as time goes on. */
  readonly levelOverTime: readonly TimedLevel[];
}

/** What the user says of the whole measurement. */
export interface Conditions {
  /** The day (YYYY-MM-DD) that picks a dated limit. Default today. */
  readonly certified?: string;
  /** These two set the range to be investigated. */
  readonly pulseWidthSeconds?: number;
  readonly lowestHz?: number;
  /** A margin smaller than this, either way, is inconclusive. */
  readonly uncertaintyDb?: number;
  /** Lowers every limit. It replaces a margin that the class has already. */
  readonly safetyMarginDb?: number;
  /** A pass that is not complete becomes inconclusive. */
  readonly requireComplete?: boolean;
}

/** Null where not measured. */
export type StoredLevels = readonly (number | null)[];

/** What another instrument says of a trace that it saved. */
export interface Analyser {
  readonly detector: Spectrum['detector'];
  readonly rbwHz: number | null;
  /** The widest distance between the file's own points. */
  readonly spacingHz: number;
  readonly survey: boolean;
  readonly dwellSeconds?: Spectrum['dwellSeconds'];
  readonly held?: Spectrum['held'];
  /** limitline set the analyser and took this trace, so `watchedSeconds` is each point's whole time. */
  readonly live?: boolean;
}

/** Held maxima in the result's unit. The levels are built when first read. */
export interface ResultTrace extends FrequencyRange, Partial<BurstLevels<StoredLevels>> {
  readonly detector: Detector;
  readonly rbwHz: number;
  readonly startHz: number;
  readonly stepHz: number;
  readonly levels: StoredLevels;
  /** Indexes into the result's `captures` and `calibrations`. */
  readonly capture: number;
  readonly calibration: number | null;
  readonly centerHz: number;
  readonly scopeRateHz?: number;
  readonly watchedSeconds: number;
  /** How long the hold has gone without rising by 0.5 dB. */
  readonly steadySeconds: number;
  readonly health: Health;
  /** For a meter: some record ran for ten time constants. */
  readonly settled?: boolean;
  /** For a meter: the peak detector over the records that did not settle, and over those that did. */
  readonly peakLevels?: StoredLevels;
  readonly settledPeakLevels?: StoredLevels;
  /** The hold as it stood before the converter first clipped. */
  readonly unclippedLevels?: StoredLevels;
  /** Only for a file of spectra. It overrides `detector` and `rbwHz`, which are then for display. */
  readonly analyser?: Analyser;
}

/**
 * Plain data: what `JSON.stringify` writes of it is the stored format. Whatever the verdict does
 * not need is worked out when it is first read.
 */
export interface Result {
  readonly format: 'limitline-result';
  readonly version: 1;
  readonly class: string;
  readonly verdict: Verdict;
  /** Those that belong to no one check, such as why nothing was measured. */
  readonly reasons: readonly Reason[];
  /** All that the class requires was measured. */
  readonly complete: boolean;
  /** Something stood 6 dB above the floor, in frequency or in time, that the bench did not make. */
  readonly deviceSeen?: boolean;
  readonly unit: LevelUnit;
  readonly simulated: boolean;
  readonly coverage: readonly FrequencyRange[];
  readonly emission: Emission | null;
  readonly checks: readonly Check[];
  /**
   * The change of transmit power that would just pass: negative to mend a fail, positive if still
   * free. Null unless the device was seen and every level check that applies there is decided.
   */
  readonly headroomDb: number | null;
  /** The max hold has stopped rising (RSS-220 Annex 4(f)). */
  readonly stable: boolean;
  /** The range to be investigated. */
  readonly requiredRange: FrequencyRange;
  readonly missing: readonly Missing[];
  readonly watched: readonly Watched[];
  /** Those nearest their limits, worst first. */
  readonly rankedEmissions: readonly RankedEmission[];
  /** Only if a capture has an azimuth. */
  readonly azimuths?: Azimuths;
  readonly cessation: Cessation | null;
  readonly device: Device | null;
  readonly declarations: readonly Declaration[];
  /** Doubts about the bench that do not change the verdict. */
  readonly warnings: readonly Reason[];
  /** What was assumed, by the class, the sources and the set-up. */
  readonly notes: readonly string[];
  /** The class in full, with its `title` and `standard`. */
  readonly limits: LimitClass;
  /** Empty if the levels are uncalibrated. */
  readonly limitLines: readonly LimitLine[];
  readonly conditions: Conditions;
  /** The version of limitline that judged. */
  readonly softwareVersion: string;
  readonly captures: readonly Capture[];
  readonly calibrations: readonly Calibration[];
  readonly traces: readonly ResultTrace[];
  /** With the device off. */
  readonly ambientTraces: readonly ResultTrace[];
}
