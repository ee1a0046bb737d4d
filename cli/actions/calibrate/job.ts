import type { DetectOptions } from '../../../operators/detect.js';
import type { FileOptions } from '../../../sources/formats/format.js';
import { LimitlineError } from '../../../src/errors.js';

/** What the flags of `calibrate` come to. */
export interface CalibrateJob {
  /** Only a dry run may have none. */
  readonly levelsDbm?: readonly number[];
  /** At the antenna. */
  readonly tonesHz?: readonly number[];
  readonly gainsDb?: readonly number[];
  readonly input: FileOptions;
  readonly receiver: Pick<DetectOptions, 'setup' | 'invert' | 'skipSeconds'>;
  readonly setupFile?: string;
  /** The full-scale tables that the set-up names. */
  readonly tables: readonly { readonly gainDb?: number; readonly file: string }[];
  readonly out?: string;
  readonly json?: boolean;
  readonly dryRun?: boolean;
}

/** One value serves every input or tone. */
export function forEach(
  noun: 'input' | 'tone',
  count: number,
  flag: string,
  values: readonly number[] = [],
): number[] {
  if (values.length === 1) return Array<number>(count).fill(values[0]);
  if (values.length === count || values.length === 0) return [...values];
  throw new LimitlineError(
    `${flag} has ${values.length} values for ${count} ${noun}${count > 1 ? 's' : ''}. Give one, or one for each, with a point for decimals.`,
  );
}
