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

/** The traces that may excuse a capture's excess: the same array each time, so that it is indexed once. */
export const ambientOf = memo(({ ambients = [] }: HeldCapture): readonly HeldTrace[] =>
  ambients.length === 1 ? ambients[0].traces : ambients.flatMap(({ traces }) => traces),
);
