import type { Intake } from '../../../src/engines/intake.js';
import { LimitlineError } from '../../../src/errors.js';
import type { ByteRange, ByteSource } from './byte-source.js';

/** Enough to keep the checksum's thread fed while the caller works through one. */
const LENT_AHEAD = 2;

export interface Reading {
  /** Lends the memory, so each range's bytes are valid only until the next are asked for. */
  readonly intake?: Intake;
  /** The caller writes over the bytes. */
  readonly changes?: boolean;
}

/** Reads ranges in turn, ahead of the caller, and closes the file however the loop ends. */
export async function* readRanges<Range extends ByteRange>(
  source: ByteSource,
  ranges: Iterable<Range>,
  { intake, changes }: Reading = {},
): AsyncGenerator<[Buffer, Range]> {
  const checksum = source.checksum?.();
  const reader = await source.open();
  // With one thread, reading takes its turn too.
  const ahead = !intake ? 1 : intake.threads > 1 ? LENT_AHEAD : 0;
  const pending: { range: Range; lent?: Buffer; bytes: Promise<Buffer> }[] = [];
  let settled: Promise<unknown> = Promise.resolve();
  const fetch = async ({ offset, length }: Range, lent?: Buffer): Promise<Buffer> => {
    const before = settled;
    if (!reader.isSeekable) await before;
    const bytes = await reader.read(offset, length, lent);
    await before;
    if (bytes.length < length)
      throw new LimitlineError(`${source.name} shrank while it was being read. Run it again.`);
    await checksum?.see(offset, bytes);
    return bytes;
  };
  async function* handOn(left: number): AsyncGenerator<[Buffer, Range]> {
    while (pending.length > left) {
      const [{ range, lent, bytes }] = pending;
      const ready = await bytes;
      if (changes) checksum?.wait();
      yield [ready, range];
      pending.shift();
      if (lent) intake?.giveBack(lent);
    }
  }
  try {
    for (const range of ranges) {
      const lent = intake?.lend(range.length);
      const bytes = fetch(range, lent);
      // A failure is thrown when its turn comes, not while the caller is busy.
      settled = Promise.allSettled([settled, bytes]).then(() => {});
      pending.push({ range, lent, bytes });
      yield* handOn(ahead);
    }
    yield* handOn(0);
  } finally {
    await settled;
    await reader.close();
    for (const { lent } of pending) if (lent) intake?.giveBack(lent);
  }
}
