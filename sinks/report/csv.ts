import type { Check, RankedEmission, Result, ResultTrace } from '../../src/model/result.js';
import { angleCheck, verdictWord } from '../wording.js';

const COLUMNS = [
  'kind',
  'class',
  'check',
  'status',
  'detector',
  'rbw_hz',
  'frequency_hz',
  'level',
  'unit',
  'limit',
  'margin_db',
  'reading',
  'correction_db',
  'field_dbuv_per_m',
  'capture',
  'label',
  'simulated',
  'remark',
  'level_bound',
  'lower_bound',
  'upper_bound',
  'bounds_limit',
  'device_seen',
] as const;

/** Only a result with azimuths has the last. */
const TURNED_COLUMNS = [...COLUMNS, 'azimuth_deg'] as const;

type Column = (typeof TURNED_COLUMNS)[number];
type Cell = string | number | boolean | null | undefined;
type Row = Partial<Record<Column, Cell>>;

const ROWS_A_CHUNK = 8192;

/**
 * A spreadsheet runs a cell that starts with `=`, `+`, `-` or `@`, so such text gets an apostrophe.
 * So does text after a semicolon, which is where a cell starts in half of Europe.
 */
function cellText(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? `${Number(cell.toFixed(3))}` : '';
  if (typeof cell !== 'string') return `${cell ?? ''}`;
  const inert = cell.replace(/\p{Cc}/gu, ' ').replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function cellsOf(row: Row, columns: readonly Column[]): string[] {
  return columns.map((name) => cellText(row[name]));
}

function sourceOf({ captures, simulated, unit }: Result, capture: number | null): Row {
  const source = capture === null ? undefined : captures[capture];
  return {
    unit,
    simulated,
    capture: source?.name,
    label: source?.label,
    azimuth_deg: source?.azimuthDeg,
  };
}

function readingOf(result: Result, found: Check | RankedEmission): Row {
  return {
    ...sourceOf(result, found.capture),
    rbw_hz: found.rbwHz,
    frequency_hz: found.frequencyHz,
    level: found.level,
    limit: found.limit,
    margin_db: found.marginDb,
    reading: found.correction?.reading,
    correction_db: found.correction?.totalDb,
    field_dbuv_per_m: found.correction?.fieldStrengthDbuvPerM,
  };
}

function checkRow(result: Result, check: Check): Row {
  return {
    ...readingOf(result, check),
    kind: 'check',
    check: check.id,
    status: check.status,
    remark: [check.finding ?? [], check.reasons.map(({ code }) => code)].flat().join(' '),
    level_bound: check.levelBound,
    lower_bound: check.bounds?.lower,
    upper_bound: check.bounds?.upper,
    bounds_limit: check.bounds?.limit,
  };
}

function angleRows(result: Result): Row[] {
  return (result.azimuths?.checks ?? []).flatMap(({ id, worst, angles }) =>
    angles.map((angle) => ({
      ...checkRow(result, angleCheck(angle)),
      kind: 'angle',
      check: id,
      remark: angle.capture === worst.capture ? 'worst' : '',
    })),
  );
}

function judgedRows(result: Result): Row[] {
  const common = sourceOf(result, null);
  return [
    {
      ...common,
      kind: 'verdict',
      status: result.verdict,
      remark: verdictWord(result),
      device_seen: result.deviceSeen,
      azimuth_deg: result.azimuths?.worst?.azimuthDeg,
    },
    ...result.checks.map((check) => checkRow(result, check)),
    ...angleRows(result),
    ...result.rankedEmissions.map((emission) => ({
      ...readingOf(result, emission),
      kind: 'emission',
      check: emission.check,
      detector: emission.detector,
      remark: emission.ambient ? 'ambient' : '',
    })),
    ...result.limitLines.flatMap(({ check, detector, rbwHz, runs }) =>
      runs.flat().map(([hz, limit]) => {
        return {
          ...common,
          kind: 'limit',
          check,
          detector,
          rbw_hz: rbwHz,
          frequency_hz: hz,
          limit,
        };
      }),
    ),
  ].map((row) => ({ ...row, class: result.class }));
}

/** The channels differ in two neighbouring cells, so the rest of the line is made once. */
function* traceLines(
  result: Result,
  trace: ResultTrace,
  kind: string,
  columns: readonly Column[],
): Generator<string> {
  const { detector, rbwHz, startHz, stepHz, fromHz, toHz, settled, levels } = trace;
  const remark = settled === false ? 'unsettled' : '';
  const row: Row = { ...sourceOf(result, trace.capture), kind, detector, rbw_hz: rbwHz, remark };
  const cells = cellsOf(row, columns);
  const at = columns.indexOf('frequency_hz');
  const [before, after] = [cells.slice(0, at).join(), cells.slice(at + 2).join()];
  for (const [channel, level] of levels.entries()) {
    const hz = startHz + channel * stepHz;
    if (hz >= fromHz && hz <= toHz) yield `${before},${cellText(hz)},${cellText(level)},${after}\n`;
  }
}

/** One table, whose `kind` tells verdicts, checks, angles, emissions, limits and traces apart. */
export function* csvTable(results: readonly Result[]): Generator<string> {
  const columns = results[0].azimuths ? TURNED_COLUMNS : COLUMNS;
  const rows = results.flatMap(judgedRows).map((row) => cellsOf(row, columns));
  yield [columns, ...rows].map((cells) => `${cells.join()}\n`).join('');
  // The results are of one measurement, and so share their traces.
  const [result] = results;
  const chunk: string[] = [];
  for (const trace of [...result.traces, ...result.ambientTraces]) {
    const kind = result.captures[trace.capture].ambient ? 'ambient' : 'trace';
    for (const line of traceLines(result, trace, kind, columns)) {
      if (chunk.push(line) === ROWS_A_CHUNK) yield chunk.splice(0).join('');
    }
  }
  yield chunk.join('');
}
