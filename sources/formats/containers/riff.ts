import type { OpenFile } from '../format.js';
import type { ByteRange } from './byte-source.js';
import { requireCount } from './checks.js';

const HEADER_BYTES = 8;
const MAX_CHUNKS = 10_000;
/** What recorders write for a length that they do not know, or that does not fit. */
const UNKNOWN_LENGTHS = [0, 2 ** 31 - 1, 2 ** 32 - 1];
/** Up to this much after the last chunk may be a tag or padding, and is not read as samples. */
const MAX_TAIL_BYTES = 4096;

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
async function dataLength(
  file: OpenFile,
  data: ByteRange,
  onWarning?: (message: string) => void,
): Promise<number> {
  const rest = file.size - data.offset;
  if (data.length > rest) return UNKNOWN_LENGTHS.includes(data.length) ? rest : data.length;
  const unwrapped = data.length + 2 ** 32 * Math.floor((rest - data.length) / 2 ** 32);
  if (await endsWell(file, { ...data, length: unwrapped })) return unwrapped;
  if (!UNKNOWN_LENGTHS.includes(data.length)) {
    onWarning?.(`${file.name} holds more samples than its header says; reading all of them.`);
  }
  return rest;
}

/** The first chunk of each name in a RIFF or RF64 file. */
export async function listChunks(
  file: OpenFile,
  onWarning?: (message: string) => void,
): Promise<Map<string, ByteRange>> {
  const chunks = new Map<string, ByteRange>();
  for (let at = 12, count = 1; ; count++) {
    const chunk = await chunkAt(file, at);
    if (!chunk) return chunks;
    requireCount(file, 'number of chunks', count, [1, MAX_CHUNKS]);
    const [id, { offset }] = chunk;
    let { length } = chunk[1];
    if (id === 'data') {
      const sizes = chunks.get('ds64');
      if (sizes && length === 2 ** 32 - 1) {
        const stated = (await file.read(sizes.offset + 8, 8)).readBigUInt64LE();
        length = requireCount(file, 'data size', Number(stated));
      }
      length = await dataLength(file, { offset, length }, onWarning);
    } else if (offset + length > file.size) return chunks;
    if (!chunks.has(id)) chunks.set(id, { offset, length });
    at = endOf({ offset, length });
  }
}
