import type { Detector } from './detectors/table.js';
import type { Device } from './device.js';
import type { FrequencyRange } from './range.js';

/** A stretch of a limit line. One with no upper end reaches `MAX_FREQUENCY_HZ`. */
export interface Segment extends FrequencyRange {
  /** In the class's unit. */
  readonly level: number;
  /** The level at `toHz`, where the line slopes: it runs straight against log f. */
  readonly toLevel?: number;
  /** It applies from this day (YYYY-MM-DD) on. It replaces an older one of its range. */
  readonly since?: string;
  /** The standard writes it as a field at this distance, and its mask's `distanceRule` applies. */
  readonly distanceM?: number;
}

/** How a field falls between the bench's distance and the one that a limit is written for. */
export interface DistanceRule {
  readonly clause: string;
  /** 20 is free space, as for every limit without a rule. */
  readonly dbPerDecade: number;
  /** A slope that may hold instead. The stricter of the two is used, and the result names the other. */
  readonly unconfirmedDbPerDecade?: number;
}

/** A limit line for one detector. Each becomes one check of a result. */
export interface Mask {
  readonly id: string;
  readonly title: string;
  /** Where the standard states these segments. */
  readonly clause: string;
  readonly detector: Detector;
  /** Without it, the CISPR bandwidth at each frequency. */
  readonly rbwHz?: number;
  /**
   * What else the standard accepts.
   * - `wider`: any wider filter, against the same limit.
   * - `narrower`: a filter down to 1 MHz, against a limit lowered by 20 log(RBW / `rbwHz`).
   */
  readonly otherRbw?: 'wider' | 'narrower';
  /** Judge only at f_M, the frequency of the highest average level. */
  readonly atMaximum?: boolean;
  /** Judge only captures taken this far above the horizon, or farther. */
  readonly minElevationDeg?: number;
  /** For the segments that have a `distanceM`. */
  readonly distanceRule?: DistanceRule;
  readonly segments: readonly Segment[];
}

/** What makes an emission wide enough. Either figure suffices. */
export interface BandwidthRule {
  readonly clause: string;
  readonly minHz: number;
  readonly minFractional?: number;
}

/** Where the main emission must lie. */
export interface ContainmentRule {
  readonly clause: string;
  /** For f_L and f_H. */
  readonly edges?: FrequencyRange;
  /** For f_C and f_M. */
  readonly center?: FrequencyRange;
}

export interface CeaseRule {
  readonly clause: string;
  readonly withinSeconds: number;
  /** Periodic signals that set up a link may go on. */
  readonly linkSetupAllowed?: boolean;
}

/** Something that only the maker can say, in the `device` section of a set-up. */
export interface DeclarationRule {
  readonly key: keyof Device;
  readonly clause: string;
  readonly requirement: string;
  /** The answers that comply. Without it, any answer does. */
  readonly accepted?: readonly (string | boolean)[];
}

/** All that one standard asks of one kind of device. Plain data: a limit file holds the same. */
export interface LimitClass {
  readonly format: 'limitline-limits';
  readonly version: 1;
  readonly id: string;
  readonly title: string;
  /** The source of the figures, with its edition. */
  readonly standard: string;
  readonly unit: 'dBm EIRP' | 'dBuV';
  /** Where two segments meet: the tighter limit applies (the default), or that of the one below. */
  readonly edgeRule?: 'tighter' | 'below';
  readonly masks: readonly Mask[];
  readonly bandwidth?: BandwidthRule;
  readonly containment?: ContainmentRule;
  readonly cease?: CeaseRule;
  readonly declarations?: readonly DeclarationRule[];
  /** Sentences that every result repeats. */
  readonly notes?: readonly string[];
}
