/** An open file. */
export interface ByteReader {
  /** Otherwise it takes one read at a time. */
  readonly isSeekable: boolean;
  /** `into`, or a new buffer that starts its own memory. It is shorter only at the end of the file. */
  read(offset: number, length: number, into?: Buffer): Promise<Buffer>;
  close(): Promise<void>;
}

/** About how much is read at once: large enough that a read's own cost does not show. */
export const BLOCK_BYTES = 1 << 20;
