import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { pipeline } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { LimitlineError, messageOf } from '../../../src/errors.js';
import { BLOCK_BYTES, type ByteReader } from './byte-reader.js';

/** The signature, the deflate method, and no reserved flag (RFC 1952). */
export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8 && head[3] < 0x20;
}

async function* unpack(path: string, onCut?: () => void): AsyncGenerator<Buffer> {
  const finishFlush = onCut ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
  const gunzip = createGunzip({ chunkSize: BLOCK_BYTES / 4, finishFlush });
  try {
    // Errors reach the loop through the stream itself.
    yield* pipeline(createReadStream(path), gunzip, () => {});
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR' && onCut) return onCut();
    if (!code?.startsWith('Z_')) throw error;
    throw new LimitlineError(
      `${basename(path)} is a damaged gzip file (${messageOf(error)}). Copy or pack it again.`,
    );
  }
}

async function totalLength(chunks: AsyncIterable<Buffer>): Promise<number> {
  let length = 0;
  for await (const chunk of chunks) length += chunk.length;
  return length;
}

/** By unpacking it all: gzip's own length field wraps at 4 GiB. This also proves its checksum. */
export async function unpackedSize(
  path: string,
  onWarning?: (message: string) => void,
): Promise<number> {
  let cut = false;
  const size = await totalLength(unpack(path, () => (cut = true)));
  if (!cut) return size;
  onWarning?.(`${basename(path)} is cut short; reading what it holds.`);
  return totalLength(unpack(path));
}

/** Reads forward by unpacking, and backward by starting again. */
export function gzipReader(path: string): ByteReader {
  let chunks = unpack(path);
  let chunk: Buffer = Buffer.alloc(0);
  let chunkOffset = 0;
  const close = async (): Promise<void> => void (await chunks.return(undefined));
  return {
    isSeekable: false,
    async read(offset, length, bytes = Buffer.allocUnsafeSlow(length)) {
      if (offset < chunkOffset) {
        await close();
        [chunks, chunk, chunkOffset] = [unpack(path), Buffer.alloc(0), 0];
      }
      let filled = 0;
      while (filled < length) {
        const from = offset + filled - chunkOffset;
        if (from < chunk.length) {
          filled += chunk.copy(bytes, filled, from);
          continue;
        }
        const next = await chunks.next();
        if (next.done) break;
        [chunkOffset, chunk] = [chunkOffset + chunk.length, next.value];
      }
      return bytes.subarray(0, filled);
    },
    close,
  };
}
