import { LimitlineError } from '../../src/errors.js';
import type { Delimiter, Row } from '../text/rows.js';

/** What the rows above a table's numbers say. */
export interface TableHeader {
  /** The line that gives the unit of frequency. */
  readonly line: number;
  /** `Hz`, `kHz`, `MHz` or `GHz`, in any case. */
  readonly unit: string;
  readonly frequencyColumn: number;
  /** One for each column. */
  readonly headings: readonly string[];
  /** The rows that it was read from. */
  readonly rows: readonly Row[];
}

const MAX_HEADING_LENGTH = 200;
const MAX_ROWS_UNDER = 8;

/** The `MHz` of `dBm/MHz`, or of a title's `1–18 GHz`, is not the unit of a column. */
const NOT_A_COLUMN_UNIT = /db[\wµμ]* ?(?:\/|per) ?[kmg]?hz|\d ?[kmg]?hz/gi;

function unitsIn(heading: string): string[] {
  return heading.replace(NOT_A_COLUMN_UNIT, '').match(/[kmg]?hz/gi) ?? [];
}

/** Where spaces part the columns, they also part a heading from its unit. */
function headingsOf({ cells }: Row, delimiter: Delimiter): string[] {
  const plain = cells.map((cell) => cell.slice(0, MAX_HEADING_LENGTH));
  if (delimiter !== ' ') return plain;
  const text = plain.join(' ').replace(/^[#!%/;* ]+/, '');
  return text.split(/(?<=[)\]]) | (?![([])/);
}

/** Headings that do not line up with two columns still tell which comes first. */
function lineUp(headings: readonly string[], columns: readonly number[]): string[] {
  if (columns.length > 2 || headings.length === columns[1] + 1) return [...headings];
  const text = headings.join(' ');
  const frequency = /[kmg]?hz[)\]]?/i.exec(
    text.replace(NOT_A_COLUMN_UNIT, (m) => '.'.repeat(m.length)),
  );
  const end = frequency ? frequency.index + frequency[0].length : text.length;
  const swapped = /db/i.test(text.slice(0, end)) && end === text.length;
  const cut = swapped ? text.search(/freq|\S*$/i) : end;
  return Object.assign(Array<string>(columns[1] + 1).fill(''), {
    [columns[0]]: text.slice(0, cut),
    [columns[1]]: text.slice(cut),
  });
}

/** `dB/m`, `in dBi` or `[linear]`, but no remark. */
const UNIT_CELL = /^[([]?(in )?db|^[([]\S+[)\]]$/i;

/** The unit that a row under the names gives to each column of values, if it is such a row. */
function unitsUnder(
  row: Row,
  valueColumns: readonly number[],
  delimiter: Delimiter,
): string[] | undefined {
  const cells = headingsOf(row, delimiter);
  const first = cells.findIndex((cell) => UNIT_CELL.test(cell));
  if (first < 0 || cells.slice(0, first).some((cell) => /\p{L}/u.test(cell))) return undefined;
  if (valueColumns.length === 1) return [cells.slice(first).join(' ')];
  // Spaces keep no empty cell for the frequency.
  if (delimiter !== ' ') return valueColumns.map((column) => cells[column] ?? '');
  return cells.length >= valueColumns.length ? cells.slice(-valueColumns.length) : undefined;
}

/**
 * Finds the header among the rows `above` the numbers, which stand in `columns`. It is the last
 * row that names a unit of frequency, joined with the row of names over a row of bare units, and
 * with any row of units under it.
 */
export function findHeader(
  above: readonly Row[],
  columns: readonly number[],
  delimiter: Delimiter,
): TableHeader {
  const rows = above.map((row) => headingsOf(row, delimiter));
  const at = rows.findLastIndex((cells) => unitsIn(cells.join(' ')).length > 0);
  if (at < 0) {
    throw new LimitlineError(
      'the header does not give the unit of frequency. Put a line such as "Frequency (MHz),dB" above the numbers.',
    );
  }
  const { line } = above[at];
  const bareUnits = rows[at].some((cell) => /^[([]?[kmg]?hz[)\]]?$/i.test(cell));
  const names = bareUnits && rows[at - 1]?.length === rows[at].length ? rows[at - 1] : [];
  const joined = rows[at].map((cell, i) => `${names[i] ?? ''} ${cell}`.trim());
  const headings = lineUp(joined, columns);
  const found = columns.flatMap((i) => unitsIn(headings[i] ?? '').map((unit) => ({ i, unit })));
  if (
    found.length === 0 ||
    found.some(({ i, unit }) => i !== found[0].i || unit !== found[0].unit)
  ) {
    throw new LimitlineError(
      `line ${line}: exactly one column must have a unit of frequency, as in "Frequency (MHz),dB".`,
    );
  }
  const [{ unit, i: frequencyColumn }] = found;
  const valueColumns = columns.filter((column) => column !== frequencyColumn);
  const used = above.slice(names.length > 0 ? at - 1 : at, at + 1);
  for (const row of above.slice(at + 1, at + 1 + MAX_ROWS_UNDER)) {
    const units = unitsUnder(row, valueColumns, delimiter);
    if (!units) continue;
    used.push(row);
    for (const [i, column] of valueColumns.entries())
      headings[column] = `${headings[column] ?? ''} ${units[i]}`.trim();
  }
  return { line, unit, frequencyColumn, headings, rows: used };
}
