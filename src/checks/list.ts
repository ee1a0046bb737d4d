import { bandwidth } from './bandwidth.js';
import { cease } from './cease.js';
import { containment } from './containment.js';
import { levels } from './levels.js';
import type { CheckKind } from './outcome.js';

/** Every kind of check, in the order of a result. A new one is a file in this folder and its name here. */
export const CHECKS: readonly CheckKind[] = [levels, bandwidth, containment, cease];
