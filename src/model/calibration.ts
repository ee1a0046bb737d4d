import { canonical, memo } from '../memo.js';
import type { Device } from './device.js';
import type { Mixer } from './mixer.js';
import type { FrequencyRange } from './range.js';
import type { Reason } from './result.js';
import type { Level } from './table.js';
import type { LevelUnit } from './trace.js';

export const TERM_KINDS = [
  'full-scale',
  'path',
  'dbuv',
  'antenna',
  'distance',
  'device-antenna',
  'lisn',
] as const;

export type TermKind = (typeof TERM_KINDS)[number];

/** The `unit` of the term that gives a cable's current. */
export const CURRENT_UNIT = 'dBµA';

/** One step from a reading towards the level that is judged. Its decibels are added. */
export interface Term {
  readonly kind: TermKind;
  readonly name: string;
  readonly db: Level;
  /** Adds this much for each decade of frequency above 1 MHz. */
  readonly dbPerDecade?: number;
  /** The slope ends here. */
  readonly flatAboveHz?: number;
  /** Where its model holds. Beyond that there is no level. */
  readonly validRange?: FrequencyRange;
  /** What it was worked out from, for people. */
  readonly formula?: string;
  /** Of the sum once this is in it, where `kind` does not say. */
  readonly unit?: string;
}

/** The levels come from a model of the device's radiation, and not from an antenna. */
export interface Estimate {
  readonly from: 'current-probe' | 'tem-cell';
  /** The model takes the worst case, and the level may lie this far under it. */
  readonly overDb: number;
  /** A pass needs captures under this many labels. */
  readonly orientations?: number;
}

/** A set-up as it applies to one input. Plain data, so that a result can keep it. */
export interface Calibration {
  /** Of the readings: `dBFS` from samples, or `dBm` from an analyser. */
  readonly readingUnit: 'dBFS' | 'dBm';
  /** Of the corrected levels. It stays `dBFS`, with no terms, if no full-scale level is known. */
  readonly unit: LevelUnit;
  readonly terms: readonly Term[];
  /** What had to be assumed, in sentences that a result must repeat. */
  readonly notes: readonly string[];
  readonly distanceM?: number;
  readonly antennaSizeM?: number;
  readonly uncertaintyDb?: number;
  readonly estimate?: Estimate;
  readonly device?: Device;
  /** An oscilloscope's analogue bandwidth. */
  readonly bandwidthHz?: number;
  /** The frequencies of the terms, as of the traces, are the antenna's. */
  readonly mixer?: Mixer;
  /** An analyser's input is AC-coupled, and reads low below this. */
  readonly lowCutHz?: number;
  /** The receiver's gain setting. */
  readonly gainDb?: number;
  /** What the result must warn of, such as a gain that both the input and the set-up have. */
  readonly warnings?: readonly Reason[];
  /** The input's own full-scale level, where the user gave another. `settled`: as an override. */
  readonly conflict?: { readonly ownDbm: number; readonly settled: boolean };
}

/** How one level came about: `reading` plus every term's `db` is the level. */
export interface Correction {
  readonly reading: number;
  readonly readingUnit: Calibration['readingUnit'];
  readonly terms: readonly {
    readonly kind: TermKind;
    readonly name: string;
    readonly db: number;
    /** Of the sum once this is in it, where `kind` does not say. */
    readonly unit?: string;
  }[];
  readonly totalDb: number;
  /** At `distanceM`, in free space. Null unless the level is an EIRP. */
  readonly fieldStrengthDbuvPerM: number | null;
  /** The bench's, or else the 3 m of RSS-220 Annex 4(l). */
  readonly distanceM: number;
  /** Only from a current probe: the common-mode current on the cable. */
  readonly currentDbua?: number;
  /** Only where the limit is written for another distance: `db` was added to the limit, not the level. */
  readonly limitScaling?: {
    readonly clause: string;
    readonly writtenForM: number;
    readonly dbPerDecade: number;
    readonly db: number;
  };
}

/** Equal for equal benches, whether they were just set up or loaded. */
export const benchKeyOf = memo((calibration: Calibration) => canonical(calibration));
