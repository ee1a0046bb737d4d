import { markup, type Content, type Markup } from './markup.js';

export interface Column<Row> {
  readonly title: Content;
  readonly unit?: string;
  /** `number` is set to the right and `tight` to the left; neither wraps. `words` wraps at spaces only. */
  readonly kind?: 'number' | 'tight' | 'words';
  readonly cell: (row: Row) => Content;
}

/** A table this short stays on one page. */
const SHORT_ROWS = 12;

/** Keeps each number on the line of its unit and its sign. */
export function withUnits(content: Content): Content {
  if (typeof content !== 'string') return content;
  return content.replace(/(?<=\d) (?=[kMG]?Hz|dB|MS\/s)|(?<=[≥≤]) /g, '\u00a0');
}

/** Columns given as `false` are left out, and so is a table with no rows. */
export function table<Row>(rows: readonly Row[], all: readonly (Column<Row> | false)[]): Content {
  if (rows.length === 0) return null;
  const columns = all.filter((column) => column !== false);
  const head = columns.map(
    ({ title, unit, kind }) =>
      markup`<th class="${kind}">${title}${unit && markup`<small>${unit}</small>`}</th>`,
  );
  const body = rows.map(
    (row) =>
      markup`<tr>${columns.map(({ kind = 'wide', cell }) => markup`<td class="${kind}">${withUnits(cell(row))}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll${rows.length <= SHORT_ROWS && ' short'}"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}

/** Names and values, without those that have no value. */
export function facts(pairs: readonly (readonly [name: Content, value: Content])[]): Markup {
  const rows = pairs
    .filter(([, value]) => value)
    .map(
      ([name, value]) =>
        markup`<tr><th scope="row">${name}</th><td class="wide">${value}</td></tr>\n`,
    );
  return markup`<table class="facts short"><tbody>\n${rows}</tbody></table>\n`;
}

export function bullets(items: readonly Content[]): Content {
  return (
    items.length > 0 &&
    markup`<ul>${items.map((item) => markup`<li>${withUnits(item)}</li>`)}</ul>\n`
  );
}

/** A heading over `content`, or nothing if there is none. */
export function titled(title: string, content: Content): Content {
  return content && markup`<h3>${title}</h3>\n${content}`;
}
