import type { SampleBlock } from '../model/block.js';
import type { Intake } from './intake.js';

/**
 * Sources that can read straight into an engine's memory, by the Observable of their blocks. Such a
 * block is valid only until the next is asked for, so this is for an operator that keeps none and
 * that nothing stands in front of.
 */
export const directReaders = new WeakMap<object, (intake?: Intake) => AsyncIterable<SampleBlock>>();
