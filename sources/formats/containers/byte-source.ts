import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { LimitlineError } from '../../../src/errors.js';
import { blockMemory } from '../../recycling.js';
import type { ByteReader } from './byte-reader.js';
import type { Checksums, FileChecksum } from './checksums.js';
import { gzipReader, isGzip, unpackedSize } from './gzip.js';

/** A file's bytes, unpacked if it is gzip. It holds nothing open itself. */
export interface ByteSource {
  readonly path: string;
  readonly name: string;
  readonly size: number;
  open(): Promise<ByteReader>;
  /** Only if one is wanted, and these are the file's own bytes. */
  readonly checksum?: () => FileChecksum;
}

async function fileReader(path: string): Promise<ByteReader> {
  const handle = await open(path);
  return {
    isSeekable: true,
    async read(offset, length, bytes = Buffer.from(blockMemory(length))) {
      let filled = 0;
      while (filled < length) {
        const { bytesRead } = await handle.read(bytes, filled, length - filled, offset + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return bytes.subarray(0, filled);
    },
    close: () => handle.close(),
  };
}

export async function withReader<T>(
  source: Pick<ByteSource, 'open'>,
  use: (reader: ByteReader) => Promise<T>,
): Promise<T> {
  const reader = await source.open();
  try {
    return await use(reader);
  } finally {
    await reader.close();
  }
}

async function sizeOf(path: string): Promise<number> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
    throw new LimitlineError(`There is no file ${path}. Check its name and folder.`);
  });
  if (stats.isFile()) return stats.size;
  const kind = stats.isDirectory() ? 'a folder' : 'a pipe or a device';
  throw new LimitlineError(`${path} is ${kind}. Name a file that holds a capture.`);
}

/** The command adds `checksums` to the public options of a file, which are handed on whole. */
export interface ByteSourceOptions {
  readonly onWarning?: (message: string) => void;
  readonly checksums?: Checksums;
}

export async function openByteSource(
  path: string,
  { onWarning, checksums }: ByteSourceOptions,
): Promise<ByteSource> {
  const plain = {
    path,
    name: basename(path),
    size: await sizeOf(path),
    open: () => fileReader(path),
  };
  if (!isGzip(await withReader(plain, (reader) => reader.read(0, 4))))
    return { ...plain, checksum: checksums && (() => checksums.of(path, plain.size)) };
  const size = await unpackedSize(path, onWarning);
  return { ...plain, size, open: async () => gzipReader(path) };
}

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** The most that is ever held in memory at once: a header, or a file of metadata. */
const MAX_HEADER_BYTES = 64 << 20;

/** Exactly these bytes. Sizes come from headers, so they are checked before any allocation. */
export async function readExactly(
  { name, size }: ByteSource,
  reader: ByteReader,
  { offset, length }: ByteRange,
): Promise<Buffer> {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) {
    throw new LimitlineError(
      `${name} is cut short or damaged: its header needs ${length} bytes at ${offset}, and it has ${size} in all. Save or copy it again.`,
    );
  }
  if (length > MAX_HEADER_BYTES) {
    throw new LimitlineError(
      `${name} has ${length} bytes of header or metadata, and the most is ${MAX_HEADER_BYTES >> 20} MiB. Split the recording.`,
    );
  }
  return reader.read(offset, length);
}

export function readWhole(source: ByteSource): Promise<Buffer> {
  const all = { offset: 0, length: source.size };
  return withReader(source, (reader) => readExactly(source, reader, all));
}
