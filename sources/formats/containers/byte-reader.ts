/** An open file. One read at a time. */
export interface ByteReader {
  /** A new buffer that starts its own memory, and is shorter only at the end of the file. */
  read(offset: number, length: number): Promise<Buffer>;
  close(): Promise<void>;
}

/** About how much is read at once: large enough that a read's own cost does not show. */
export const BLOCK_BYTES = 1 << 20;
