import type { Result, ResultTrace } from '../../src/model/result.js';
import { verdictWord } from '../wording.js';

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

type Cell = string | number | boolean | null | undefined;
type Row = Partial<Record<(typeof COLUMNS)[number], Cell>>;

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

const lineOf = (row: Row): string => `${COLUMNS.map((name) => cellText(row[name])).join(',')}\n`;

function sourceOf({ captures, simulated, unit }: Result, capture: number | null): Row {
  const source = capture === null ? undefined : captures[capture];
  return { unit, simulated, capture: source?.name, label: source?.label };
}

function readingOf(
  result: Result,
  found: Result['checks'][number] | Result['rankedEmissions'][number],
): Row {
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

function judgedRows(result: Result): Row[] {
  const common = sourceOf(result, null);
  return [
    {
      ...common,
      kind: 'verdict',
      status: result.verdict,
      remark: verdictWord(result),
      device_seen: result.deviceSeen,
    },
    ...result.checks.map((check) => ({
      ...readingOf(result, check),
      kind: 'check',
      check: check.id,
      status: check.status,
      remark: [check.finding ?? [], check.reasons.map(({ code }) => code)].flat().join(' '),
      level_bound: check.levelBound,
      lower_bound: check.bounds?.lower,
      upper_bound: check.bounds?.upper,
      bounds_limit: check.bounds?.limit,
    })),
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
function* traceLines(result: Result, trace: ResultTrace, kind: string): Generator<string> {
  const { detector, rbwHz, startHz, stepHz, fromHz, toHz, settled, levels } = trace;
  const remark = settled === false ? 'unsettled' : '';
  const row: Row = { ...sourceOf(result, trace.capture), kind, detector, rbw_hz: rbwHz, remark };
  const cells = COLUMNS.map((name) => cellText(row[name]));
  const at = COLUMNS.indexOf('frequency_hz');
  const [before, after] = [cells.slice(0, at).join(), cells.slice(at + 2).join()];
  for (const [channel, level] of levels.entries()) {
    const hz = startHz + channel * stepHz;
    if (hz >= fromHz && hz <= toHz) yield `${before},${cellText(hz)},${cellText(level)},${after}\n`;
  }
}

/** One table, whose `kind` tells verdicts, checks, emissions, limits and traces apart. */
export function* csvTable(results: readonly Result[]): Generator<string> {
  yield `${COLUMNS.join(',')}\n${results.flatMap(judgedRows).map(lineOf).join('')}`;
  // The results are of one measurement, and so share their traces.
  const [result] = results;
  const chunk: string[] = [];
  for (const trace of [...result.traces, ...result.ambientTraces]) {
    const kind = result.captures[trace.capture].ambient ? 'ambient' : 'trace';
    for (const line of traceLines(result, trace, kind)) {
      if (chunk.push(line) === ROWS_A_CHUNK) yield chunk.splice(0).join('');
    }
  }
  yield chunk.join('');
}
