import type { Reading } from '../hold/reading.js';
import type { HeldTrace } from '../model/hold.js';
import type { Reason } from '../model/result.js';
import { lessPower } from '../units.js';
import type { Surroundings } from './evidence.js';
import type { Sending } from './sending.js';
import type { Sight } from './view.js';

/** How high the true level may lie. */
export interface Upper {
  /** The cause, and the one step that would settle it. */
  reason(hz: number): Reason;
  /** In place of the trace's own levels. */
  readonly levels?: Float32Array;
  /** This far above the levels; infinite for no bound. */
  readonly aboveDb?: number;
  /** For readings that stand apart: the bound that they put on `asker` near them. */
  near?(hz: number, asker: HeldTrace): number;
  /** What `lender` may have missed of what this trace saw; infinite if it cannot answer for it. */
  missedDb?(hz: number, lender: HeldTrace): number;
  /** What a pass says where this bound is the level that it shows. */
  readonly onPass?: Reason;
  /** The reading is the likelier level, so a pass shows that, with the bounds beside it. */
  readonly isRemote?: boolean;
  /** The standard takes `aboveDb` off the limit, so results show it that way. */
  readonly scalesLimit?: boolean;
  /** The samples were at fault, so no other trace of the same capture makes up for it. */
  readonly ofStream?: boolean;
}

/** How low the true level may lie. */
export interface Lower {
  reason(hz: number): Reason;
  /** No higher than the reading; −∞ for no bound. */
  at(reading: Reading): number;
  /** It leaves no bound to a reading under this level, at any frequency. */
  readonly noneUnder?: number;
  /** The reading means nothing by itself, so results show this bound. */
  readonly isShown?: boolean;
  /** It only holds back a fail. The reading was real, so a lower one does not narrow it. */
  readonly provisional?: boolean;
}

/** One way in which a bench falls short. Each side is undefined where it does not apply. */
export interface Limitation {
  /** What the reading may have missed. */
  upper?(sight: Sight, sending: Sending): Upper | undefined;
  /** What the way of reading may have added. */
  lower?(sight: Sight, sending: Sending): Lower | undefined;
  /** What, other than the device, may have made the reading. It is asked only about an excess. */
  cause?(sight: Sight, around: Surroundings): Lower | undefined;
}

export function noUpper(reason: Reason, ofStream = false): Upper {
  return { aboveDb: Infinity, reason: () => reason, ofStream };
}

export function noLower(reason: Reason): Lower {
  return { at: () => -Infinity, noneUnder: Infinity, reason: () => reason };
}

/** A limitation that leaves neither bound, wherever `reasonOf` has a reason. */
export function blinding(reasonOf: (sight: Sight) => Reason | undefined): Limitation {
  return {
    upper(sight) {
      const reason = reasonOf(sight);
      return reason && noUpper(reason, true);
    },
    lower(sight) {
      const reason = reasonOf(sight);
      return reason && noLower(reason);
    },
  };
}

/** A reading this near to what the bench makes by itself may be all of that. */
export const SAME_SOURCE_DB = 3;

/** What is surely the device's in a level, where the bench alone reads `benchLevel`. */
export function beyond(level: number, benchLevel: number): number {
  return level <= benchLevel + SAME_SOURCE_DB ? -Infinity : lessPower(level, benchLevel);
}
