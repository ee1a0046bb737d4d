import { createHash } from 'node:crypto';
import type { Samples } from '../model/block.js';
import type { SampleType } from './engine.js';

/** Less than this is read and measured before a thread has started. */
export const BYTES_FOR_THREADS = 2 ** 24;

/** The SHA-256 of a file's bytes, which may be worked out on another thread. */
export interface Checksum {
  /** Lent bytes must not change until `wait`, but may be given back. */
  add(bytes: Uint8Array): void;
  wait(): void;
  digest(): string;
}

export function sha256Here(): Checksum {
  const hash = createHash('sha256');
  return { add: (bytes) => void hash.update(bytes), wait() {}, digest: () => hash.digest('hex') };
}

/** The way into an engine's own memory, for a source that can read straight into it. */
export interface Intake {
  readonly threads: number;
  /** Starts the threads now, for work that is known to repay them. */
  prepare(): void;
  /** Its contents are whatever was there before. */
  lend(bytes: number): Buffer;
  giveBack(lent: Samples): void;
  /**
   * Lent `samples` with room for so many values `before` them, to hold until the engine's `release`.
   * Undefined if they were not lent, or there is no such room.
   */
  keep<T extends Samples>(type: SampleType<T>, samples: T, before: number): T | undefined;
  /** One that the threads work out; undefined if there are none. */
  checksum(): Checksum | undefined;
}
