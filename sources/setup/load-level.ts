import { basename } from 'node:path';
import { LimitlineError } from '../../src/errors.js';
import { rangeOf, type Level, type Table } from '../../src/model/table.js';
import { formatHz } from '../../src/units.js';
import { excerpt } from '../text/decode.js';
import { readTextFile } from '../text/small-file.js';
import { parseTable } from './parse-table.js';
import { parseTouchstone } from './parse-touchstone.js';

/** Twice a network analyser's longest sweep, 100,001 points, at full precision. */
export const MAX_TABLE_BYTES = 32 * 2 ** 20;

/** A network analyser's ripple can show a short cable with a little gain. */
const LOSS_RIPPLE_DB = 0.5;

/**
 * What the heading of each key's column says, and what it says if the table is of something else.
 * A loss taken for a gain, or a gain for an antenna factor, reads low and would pass falsely.
 */
const QUANTITIES = {
  fullScaleDbm: { wanted: /full.?scale/i, foreign: /db[uµμ]v|dbi|db\/m\b/i },
  gainDb: { wanted: /gain|s21/i, foreign: /loss|atten|d[äa]mpf|perte|dbi|db\/m\b|linear/i },
  lossDb: { wanted: /loss|atten/i, foreign: /gain|dbi|db\/m\b|linear/i },
  factorDbPerM: { wanted: /fa[ck]t|\ba\.?f\b|\/m\b|1\/m/i, foreign: /gain|gewinn|db[id]\b|s\/m/i },
  gainDbi: { wanted: /dbi/i, foreign: /fa[ck]t|\ba\.?f\b|\/m\b|dbd|numeric|linear/i },
  factorDb: { wanted: /fa[ck]t|loss|vdf/i, foreign: /gain|imped|ohm|phase/i },
};

export type Quantity = keyof typeof QUANTITIES;

function requireSpan(table: Table): Table {
  const { fromHz, toHz } = rangeOf(table);
  if (fromHz < toHz) return table;
  throw new LimitlineError(
    `${table.source} has only one frequency, and tables are never extrapolated. Add a row, or give the value itself in the set-up.`,
  );
}

export async function loadTouchstone(path: string): Promise<Table> {
  return requireSpan(parseTouchstone(await readTextFile(path, MAX_TABLE_BYTES), basename(path)));
}

/** Reads a table of `quantity`, and refuses one whose heading says that it is something else. */
export async function loadTable(path: string, quantity: Quantity): Promise<Table> {
  if (/\.(s\d+p|ts)$/i.test(path)) {
    throw new LimitlineError(
      `${basename(path)} is a Touchstone file. Name it with touchstone: in the path, not ${quantity}.`,
    );
  }
  const { wanted, foreign } = QUANTITIES[quantity];
  const text = await readTextFile(path, MAX_TABLE_BYTES);
  const { heading, ...table } = parseTable(text, basename(path), wanted);
  if (foreign.test(heading)) {
    throw new LimitlineError(
      `${table.source} is headed ${excerpt(heading)}, but the set-up gives it as ${quantity}. Use the key that fits it, or correct the heading.`,
    );
  }
  return requireSpan(table);
}

/** Analysers save a loss as a negative S21, and adding that would read low by twice the loss. */
export function requireLoss(level: Level, quantity: Quantity): Level {
  const values = typeof level === 'number' ? [level] : level.valuesDb;
  const at = values.findIndex((db) => db < -LOSS_RIPPLE_DB);
  if (at < 0) return level;
  const where =
    typeof level === 'number' ? '' : ` at ${formatHz(level.frequenciesHz[at])} in ${level.source}`;
  throw new LimitlineError(
    `${quantity} is ${values[at]}${where}, but a loss is positive. Change the sign, or put it in the path as gainDb.`,
  );
}
