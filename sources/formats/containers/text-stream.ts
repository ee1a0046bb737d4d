import { decodeText } from '../../text/decode.js';
import { wholeLines } from '../../text/lines.js';
import { detectDialect, parseRow, type Dialect, type Row } from '../../text/rows.js';
import { findTable, type Table } from '../../text/table.js';
import type { OpenFile } from '../format.js';
import type { ByteRange, ByteSource } from './byte-source.js';
import { readRanges } from './read-ranges.js';

/** Small enough that parsing one piece keeps the event loop for only a few milliseconds. */
const PIECE_BYTES = 1 << 18;

const tables = new WeakMap<OpenFile, Table | undefined>();

/** The table of numbers at the start of a file, if it is text and has one. */
export function tableOf(file: OpenFile): Table | undefined {
  if (file.text && !tables.has(file)) tables.set(file, findTable(file.text, file.name));
  return tables.get(file);
}

export function dialectOf({ text = '', name }: OpenFile): Dialect {
  return detectDialect(text.split('\n'), name);
}

function* rangesOf({ size }: ByteSource): Generator<ByteRange> {
  for (let offset = 0; offset < size; offset += PIECE_BYTES) {
    yield { offset, length: Math.min(PIECE_BYTES, size - offset) };
  }
}

async function* chunksOf(source: ByteSource): AsyncGenerator<Buffer> {
  for await (const [bytes] of readRanges(source, rangesOf(source))) yield bytes;
}

/** A text file of any size, in pieces of whole lines. */
export function textPieces(source: ByteSource): AsyncGenerator<Buffer> {
  return wholeLines(chunksOf(source), source.name);
}

/** The same as rows, for files that are not one table. Many times slower than `TableScanner`. */
export async function* textRows(file: OpenFile): AsyncGenerator<Row[]> {
  const dialect = dialectOf(file);
  let line = 0;
  for await (const piece of textPieces(file)) {
    const lines = decodeText(piece, 'utf-8').replace(/\n$/, '').split('\n');
    yield lines
      .map((text) => parseRow(text, ++line, dialect))
      .filter(({ cells }) => cells.length > 0);
  }
}
