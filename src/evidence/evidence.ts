import type { HeldCapture, HeldTrace } from '../hold/held-trace.js';

/** All that is to be judged. */
export interface Evidence {
  /** With the device on. A finding's `capture` is an index into these. */
  readonly captures: readonly HeldCapture[];
  readonly ambient: readonly HeldTrace[];
  readonly uncertaintyDb: number;
  /** A sweep is under way, and will come back to f_M with its widest window. */
  readonly sweeping?: boolean;
}
