import type { Reason } from '../../../src/model/result.js';
import type { OpenFile } from '../format.js';
import type { ByteRange } from './byte-source.js';
import { requireCount } from './checks.js';

const HEADER_BYTES = 8;
const MAX_CHUNKS = 10_000;
/** What recorders write for a length that they do not know, or that does not fit. */
const UNKNOWN_LENGTHS = [0, 2 ** 31 - 1, 2 ** 32 - 1];
/** Up to this much after the last chunk may be a tag or padding, and is not read as samples. */
export const MAX_TAIL_BYTES = 4096;

const LENGTH_FAULTS = {
  unwritten: 'was never written, so it was read to its end',
  short: 'is too short, so it was read to its end',
  long: 'is more than it holds',
};

export function wrongLength(name: string, fault: keyof typeof LENGTH_FAULTS): Reason {
  const message = `The data length in the WAV header of ${name} ${LENGTH_FAULTS[fault]}. Check that the recording is whole, or record it again.`;
  return { code: 'wav-length', message };
}

async function chunkAt(file: OpenFile, at: number): Promise<[id: string, ByteRange] | undefined> {
  if (at + HEADER_BYTES > file.size) return undefined;
  const header = await file.read(at, HEADER_BYTES);
  const id = header.toString('latin1', 0, 4);
  const range = { offset: at + HEADER_BYTES, length: header.readUInt32LE(4) };
  return /^\w[\w ]{3}$/.test(id) ? [id, range] : undefined;
}

function endOf({ offset, length }: ByteRange): number {
  return offset + length + (length % 2);
}

/** A length is true if the file ends there, or a whole chunk follows. */
async function endsWell(file: OpenFile, data: ByteRange): Promise<boolean> {
  const left = file.size - endOf(data);
  if (left <= (data.length > 0 ? MAX_TAIL_BYTES : 0)) return true;
  const next = await chunkAt(file, endOf(data));
  return next !== undefined && next[1].offset + next[1].length <= file.size;
}

/** The samples' real length, where the stated one was never written, is stale or has wrapped. */
async function dataLength(file: OpenFile, data: ByteRange, warnings: Reason[]): Promise<number> {
  const rest = file.size - data.offset;
  const isUnknown = UNKNOWN_LENGTHS.includes(data.length);
  if (data.length > rest) {
    warnings.push(wrongLength(file.name, isUnknown ? 'unwritten' : 'long'));
    return isUnknown ? rest : data.length;
  }
  const unwrapped = data.length + 2 ** 32 * Math.floor((rest - data.length) / 2 ** 32);
  if (await endsWell(file, { ...data, length: unwrapped })) return unwrapped;
  warnings.push(wrongLength(file.name, isUnknown ? 'unwritten' : 'short'));
  return rest;
}

/** The first chunk of each name in a RIFF or RF64 file. */
export async function listChunks(
  file: OpenFile,
): Promise<{ chunks: Map<string, ByteRange>; warnings: Reason[] }> {
  const warnings: Reason[] = [];
  const chunks = new Map<string, ByteRange>();
  for (let at = 12, count = 1; ; count++) {
    const chunk = await chunkAt(file, at);
    if (!chunk) return { chunks, warnings };
    requireCount(file, 'number of chunks', count, [1, MAX_CHUNKS]);
    const [id, { offset }] = chunk;
    let { length } = chunk[1];
    if (id === 'data') {
      const sizes = chunks.get('ds64');
      if (sizes && length === 2 ** 32 - 1) {
        const stated = (await file.read(sizes.offset + 8, 8)).readBigUInt64LE();
        length = requireCount(file, 'data size', Number(stated));
      }
      length = await dataLength(file, { offset, length }, warnings);
    } else if (offset + length > file.size) return { chunks, warnings };
    if (!chunks.has(id)) chunks.set(id, { offset, length });
    at = endOf({ offset, length });
  }
}
