import { memo } from '../memo.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';

/** All that is to be judged. */
export interface Evidence {
  /** With the device on. A finding's `capture` is an index into these. */
  readonly captures: readonly HeldCapture[];
  /** Of all the captures together. */
  readonly ambient: readonly HeldTrace[];
  readonly uncertaintyDb: number;
}

/** Of a single capture the same array each time, so that it is indexed once. */
export function tracesIn(captures: readonly HeldCapture[]): readonly HeldTrace[] {
  return captures.length === 1 ? captures[0].traces : captures.flatMap(({ traces }) => traces);
}

/** The traces that may excuse a capture's excess. */
export const ambientOf = memo(({ ambients = [] }: HeldCapture) => tracesIn(ambients));
