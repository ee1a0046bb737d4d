import type { Bounds } from './bounds.js';
import type { Lower } from './limitation.js';
import type { View } from './view.js';

/** One view of one capture, with all that widens its bounds. */
export interface Witness {
  readonly bounds: Bounds<View>;
  readonly capture: number;
  causes(): readonly Lower[];
  /** Its capture shows something that the bench did not make. */
  showsSignal(): boolean;
  readonly uncertaintyDb: number;
  /** The capture's own. A merge may ask more of a pass, but takes no fail away. */
  readonly failUncertaintyDb: number;
}
