import type { ByteRange } from '../containers/byte-source.js';

/**
 * Reads the header of an IEEE 488.2 block at `at`: `#`, a digit d, and d digits of length.
 * Gives where the data lies, or undefined if no whole header of a definite length stands there.
 */
export function parseBlockHeader(bytes: Buffer, at = 0): ByteRange | undefined {
  // Tektronix goes on from 9 digits to A.
  const match = /^#([1-9A-F])(\d*)/.exec(bytes.toString('latin1', at, at + 17));
  if (!match) return undefined;
  const digits = parseInt(match[1], 16);
  if (match[2].length < digits) return undefined;
  return { offset: at + 2 + digits, length: Number(match[2].slice(0, digits)) };
}
