import { LimitlineError } from '../../../src/errors.js';
import { excerpt } from '../../text/decode.js';
import { parseNumber } from '../../text/numbers.js';
import { unitScale } from '../../text/quantities.js';
import { isCounter, risingStep, type Column, type Table } from '../../text/table.js';
import { chosenChannel } from '../containers/checks.js';
import type { FileOptions, OpenFile } from '../format.js';
import { ENVELOPE, notSamples } from '../samples/volts.js';

/** What the columns of a table of samples are. */
export interface WaveformColumns {
  readonly time?: Column;
  /** Of the time column's unit; undefined if the file names none. */
  readonly secondsPerUnit?: number;
  /** The chosen channel: one column, or I and Q. */
  readonly values: readonly Column[];
  /** Of those values, as the file spells it; empty if it names none. */
  readonly unit: string;
  readonly channels: number;
}

const TIME_NAME = /^(time|zeit|temps|tiempo|tempo)|^t(?![a-z\d])/i;
const X_NAME = /^x(-axis)?( |$)/i;

/** A column that its heading marks as time. */
export function namedTime({ columns }: Table): Column | undefined {
  return columns.find(({ heading, unit }) => TIME_NAME.test(heading) || unitScale(unit, 's'));
}

function timeOf(table: Table, columns: readonly Column[]): Column | undefined {
  const named = namedTime(table);
  if (named) return columns.includes(named) ? named : undefined;
  const first = columns.find(({ heading }) => X_NAME.test(heading)) ?? columns[0];
  const couldBeTime =
    columns.length > 1 && first.unit === '' && !/^(ch|c\d|i$)/i.test(first.heading);
  return couldBeTime && risingStep(table, first) ? first : undefined;
}

function secondsPerUnitOf(
  { name }: OpenFile,
  { settings }: Table,
  time: Column,
): number | undefined {
  const unit = time.unit || settings.text('horizontal units?|x ?units?');
  const scale = unitScale(unit, 's');
  if (scale || unit === '') return scale;
  throw new LimitlineError(
    `${name} gives its times in ${excerpt(unit)}. Head that column with s, ms, us, ns or ps, as in "Time (us)".`,
  );
}

function iqPair(
  file: OpenFile,
  columns: readonly Column[],
  { layout }: FileOptions,
): Column[] | undefined {
  const pair = [/^(i|re|real)(?![a-z\d])/i, /^(q|im|imag\w*)(?![a-z\d])/i].flatMap(
    (name) => columns.find(({ heading }) => name.test(heading)) ?? [],
  );
  if (pair.length === 2) return pair;
  if (layout !== 'iq') return undefined;
  if (columns.length === 2) return [...columns];
  throw new LimitlineError(
    `${file.name} has ${columns.length} columns of values, and --layout iq needs two: I and Q.`,
  );
}

export function waveformColumns(
  file: OpenFile,
  table: Table,
  options: FileOptions,
): WaveformColumns {
  const counter = table.columns.find(
    (column, i, all) =>
      all.length > 1 && (i === 0 || column.heading !== '') && isCounter(table, column),
  );
  const uncounted = table.columns.filter((column) => column !== counter);
  const time = counter && !namedTime(table) ? undefined : timeOf(table, uncounted);
  const columns = uncounted.filter((column) => column !== time && !TIME_NAME.test(column.heading));
  if (columns.length === 0) {
    throw new LimitlineError(
      `${file.name} has times but no values beside them. Save it again with a channel.`,
    );
  }
  const pair = iqPair(file, columns, options);
  const channels = pair ? 1 : columns.length;
  const index = chosenChannel(file, channels, options);
  const values = pair ?? [columns[index]];
  const envelope = /^env/i.test(table.settings.text('point format|pt fmt'));
  if (envelope || /peak detect|\b(min|max|envelope)\b/i.test(values[0].heading))
    throw notSamples(file, ENVELOPE);
  if (channels > 1 && !time && !counter && !values[0].heading && options.channel === undefined) {
    options.onWarning?.(
      `${file.name} has ${channels} columns and no headings; reading the first as a channel. Give --channel N, or --layout iq.`,
    );
  }
  return {
    time,
    secondsPerUnit: time && secondsPerUnitOf(file, table, time),
    values,
    unit:
      values[0].unit ||
      table.settings.text('vertical units?|y ?units?', index).replace(/^CH\d+$/i, ''),
    channels,
  };
}

/** The time step that the settings state, in seconds. */
export function statedStepSeconds({ settings, headings, dialect }: Table): number | undefined {
  // Rigol puts it under a heading of its own.
  const at = headings.names.findIndex((cell) => /^increment$/i.test(cell));
  const under = parseNumber(headings.units[at] ?? '', dialect.decimalMark);
  if (under > 0) return under;
  const rateHz = settings.quantity('sampl(?:e|ing) ?rate', 'Hz');
  return (
    settings.quantity('sampl(?:e|ing) ?(?:interval|period)|[tx]inc|increment', 's') ??
    (rateHz && 1 / rateHz)
  );
}
