import { basename } from 'node:path';
import { mixerInHeading } from '../../src/calibration/full-scale-table.js';
import { LimitlineError } from '../../src/errors.js';
import { rangeOf, type Level, type Table } from '../../src/model/table.js';
import { formatHz } from '../../src/units.js';
import { excerpt } from '../text/decode.js';
import { readTextFile } from '../text/small-file.js';
import { parseTable, type ParsedTable } from './parse-table.js';
import { parseTouchstone } from './parse-touchstone.js';
import {
  transducerHeading,
  transducerTitle,
  type TransducerHeading,
} from './transducer-heading.js';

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
  factorDbPerM: { wanted: /fa[ck]t|\ba\.?f\b|\/m\b|1\/m/i, foreign: /gain|gewinn|db[id]\b/i },
  magneticFactorDbSPerM: { wanted: /fa[ck]t|\ba\.?f\b/i, foreign: /gain|gewinn|db[id]\b/i },
  transferImpedanceDbOhm: {
    wanted: /imped|\bz_?t\b/i,
    foreign: /loss|atten|gain|s21|phase|admit|correct/i,
  },
  transferAdmittanceDbS: { wanted: /admit/i, foreign: /loss|atten|gain|s21|phase|imped/i },
  gainDbi: { wanted: /dbi/i, foreign: /fa[ck]t|\ba\.?f\b|\/m\b|dbd|numeric|linear/i },
  factorDb: { wanted: /fa[ck]t|loss|vdf/i, foreign: /gain|imped|ohm|phase/i },
};

export type Quantity = keyof typeof QUANTITIES;

/** Makers give a probe's table with either sign, or in ohms, so only its unit tells what it is. */
const PROBE_UNITS: Partial<Record<Quantity, string>> = {
  transferImpedanceDbOhm: 'dBΩ',
  transferAdmittanceDbS: 'dB(S)',
};

const TRANSDUCERS = [
  'factorDbPerM',
  'magneticFactorDbSPerM',
  'gainDbi',
  ...Object.keys(PROBE_UNITS),
];

/** The certificate of one antenna often names both its factor and its gain. */
const ELECTRIC = ['factorDbPerM', 'gainDbi'];

/** What a transducer's table holds. Where its column's heading does not tell, a title may. */
function kindOf(
  { heading, titles }: ParsedTable,
  quantity: Quantity,
): TransducerHeading | undefined {
  if (!TRANSDUCERS.includes(quantity)) return undefined;
  const headed = transducerHeading(heading);
  if (headed) return headed;
  const titled = transducerTitle(titles);
  return [titled?.key ?? '', quantity].every((key) => ELECTRIC.includes(key)) ? undefined : titled;
}

/** What to do about a heading that does not fit the key. */
function remedyFor(heading: string, quantity: Quantity): string | undefined {
  const said = TRANSDUCERS.includes(quantity) ? transducerHeading(heading) : undefined;
  if (said && said.key !== quantity)
    return said.remedy ?? `Give it as ${said.key}, or correct the heading.`;
  if (QUANTITIES[quantity].foreign.test(heading))
    return 'Use the key that fits it, or correct the heading.';
  if (said || !PROBE_UNITS[quantity]) return undefined;
  return `Head it ${PROBE_UNITS[quantity]} if it is that. An impedance in dBΩ is subtracted from the reading, and an admittance in dB(S) is added.`;
}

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
  const isNamed = (heading: string): boolean =>
    QUANTITIES[quantity].wanted.test(heading) || transducerHeading(heading)?.key === quantity;
  const test = (heading: string): boolean => isNamed(heading) && !remedyFor(heading, quantity);
  const text = await readTextFile(path, MAX_TABLE_BYTES);
  const parsed = parseTable(text, basename(path), { test });
  const { heading, titles, ...table } = parsed;
  const remedy = remedyFor(heading, quantity);
  if (remedy) {
    throw new LimitlineError(
      `${table.source} is headed ${excerpt(heading)}, but the set-up gives it as ${quantity}. ${remedy}`,
    );
  }
  const through = quantity === 'fullScaleDbm' && mixerInHeading(heading);
  if (through) return requireSpan({ ...table, through });
  const kind = kindOf(parsed, quantity);
  if (kind && kind.key !== quantity) {
    const title = titles.find((each) => transducerTitle([each]) === kind) ?? heading;
    throw new LimitlineError(
      `${table.source} says ${excerpt(title)}, but the set-up gives it as ${quantity}. ${kind.remedy ?? `Give it as ${kind.key}, or put the column's own unit in its heading.`}`,
    );
  }
  const { offsetDb } = kind ?? {};
  if (!offsetDb) return requireSpan(table);
  const valuesDb = table.valuesDb.map((db) => db + offsetDb);
  return requireSpan({ ...table, source: `${table.source}, converted from dB(pT/µV)`, valuesDb });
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
