import { LimitlineError } from '../../src/errors.js';
import { MAX_FREQUENCY_HZ } from '../../src/model/block.js';
import type { Table } from '../../src/model/table.js';
import { formatHz, parseHz } from '../../src/units.js';
import { excerpt } from '../text/decode.js';
import { readRows, type Delimiter, type Row } from '../text/rows.js';
import { naming } from '../text/small-file.js';
import { MAX_LEVEL_DB } from './max-level.js';
import { findHeader, type TableHeader } from './table-header.js';

export interface ParsedTable extends Table {
  /** Of the column of values, such as `Limit (dBm)`. */
  readonly heading: string;
  /** The titles and remarks before and after the numbers. */
  readonly titles: readonly string[];
}

type HeadingTest = Pick<RegExp, 'test'>;

interface Point {
  readonly line: number;
  readonly hz: number;
  readonly db: number;
}

/** A spreadsheet's `#N/A` or `#VALUE!` is a broken cell, and no comment. */
const COMMENT = /^(#(?![A-Z][A-Z/0]*[!?]?$)|!|%|\/\/)/;

const MAX_TITLES = 200;
const MAX_TITLE_LENGTH = 400;

function numericColumns({ numbers }: Row): number[] {
  return numbers.flatMap((value, column) => (Number.isNaN(value) ? [] : [column]));
}

/** At least two numbers, and fewer words than that: a title may hold a serial number and a year. */
function isData(row: Row): boolean {
  const numbers = numericColumns(row).length;
  const words = row.cells.filter((cell) => cell !== '').length - numbers;
  return numbers >= 2 && words < numbers && !COMMENT.test(row.cells[0]);
}

function valueColumnOf(
  header: TableHeader,
  columns: readonly number[],
  wanted?: HeadingTest,
): number {
  const others = columns.filter((column) => column !== header.frequencyColumn);
  const named = others.filter((column) => wanted?.test(header.headings[column] ?? ''));
  if (others.length === 1 || named.length === 1) return named[0] ?? others[0];
  throw new LimitlineError(
    `line ${header.line}: there are ${others.length} columns of values. Keep only the frequency and the one in dB that applies.`,
  );
}

function pointOf({ line, cells, numbers }: Row, header: TableHeader, valueColumn: number): Point {
  const [frequency, db] = [header.frequencyColumn, valueColumn].map((column) => {
    if (Number.isFinite(numbers[column])) return numbers[column];
    const fault = cells[column] ? `${excerpt(cells[column])} is not a number` : 'a cell is empty';
    throw new LimitlineError(`line ${line}: ${fault}. Give a frequency and a value in dB.`);
  });
  const hz = parseHz(`${frequency}${header.unit}`);
  if (!(hz >= 0 && hz <= MAX_FREQUENCY_HZ)) {
    throw new LimitlineError(
      `line ${line}: ${frequency} ${header.unit} is outside 0 Hz to 1000 GHz. Check the unit in the header.`,
    );
  }
  if (Math.abs(db) > MAX_LEVEL_DB) {
    throw new LimitlineError(`line ${line}: ${db} is too large for a value in dB.`);
  }
  return { line, hz, db };
}

/** Rising. Two neighbouring rows at one frequency are a step; any other repeat is a mistake. */
function ordered(points: readonly Point[]): Point[] {
  const falling = points.length > 0 && points[0].hz > points[points.length - 1].hz;
  const sorted = (falling ? points.toReversed() : points)
    .map((point, place) => ({ ...point, place }))
    .sort((a, b) => a.hz - b.hz)
    .filter(({ hz, db }, i, all) => hz !== all[i - 1]?.hz || db !== all[i - 1].db);
  for (const [i, { hz, place, line }] of sorted.entries()) {
    const before = sorted[i - 1];
    if (hz === before?.hz && (place !== before.place + 1 || hz === sorted[i - 2]?.hz)) {
      throw new LimitlineError(
        `line ${line}: ${formatHz(hz)} already has another value on line ${before.line}. Keep one table to a file.`,
      );
    }
  }
  return sorted;
}

function tableOf(
  rows: Row[],
  delimiter: Delimiter,
  wanted?: HeadingTest,
): Omit<ParsedTable, 'source'> {
  const first = rows.findIndex(isData);
  if (first < 0) {
    throw new LimitlineError(
      'it has no rows of two numbers. Give a frequency and a value in dB on each line, with their units in the header.',
    );
  }
  const columns = numericColumns(rows[first]);
  const header = findHeader(rows.slice(0, first), columns, delimiter);
  const valueColumn = valueColumnOf(header, columns, wanted);
  const body = rows.filter(({ line, cells }) => line > header.line && !COMMENT.test(cells[0]));
  // Remarks may stand before and after the numbers, but a row among them has to be right.
  const hasNumber = ({ numbers }: Row): boolean =>
    [header.frequencyColumn, valueColumn].some((column) => Number.isFinite(numbers[column]));
  const data = body.slice(body.findIndex(hasNumber), body.findLastIndex(hasNumber) + 1);
  const wide = data.find((row) => numericColumns(row).length > columns.length);
  if (wide) {
    throw new LimitlineError(
      `line ${wide.line}: it has more numbers than line ${rows[first].line}. Check its separators and decimal marks.`,
    );
  }
  const points = ordered(data.map((row) => pointOf(row, header, valueColumn)));
  const [from, to] = [data[0].line, data[data.length - 1].line];
  const titles = rows
    .filter((row) => (row.line < from || row.line > to) && !header.rows.includes(row))
    .slice(0, MAX_TITLES)
    .map(({ cells }) => cells.join(' ').slice(0, MAX_TITLE_LENGTH));
  return {
    titles,
    heading: (header.headings[valueColumn] ?? '').trim(),
    frequenciesHz: points.map(({ hz }) => hz),
    valuesDb: points.map(({ db }) => db),
  };
}

/**
 * Reads a table of frequency and decibels from decoded text. The header must give the unit of
 * frequency. Among several columns of values, the one whose heading matches `wanted` is taken.
 */
export function parseTable(text: string, source: string, wanted?: HeadingTest): ParsedTable {
  const { rows, dialect } = readRows(text, source);
  return naming(source, () => ({ source, ...tableOf(rows, dialect.delimiter, wanted) }));
}
