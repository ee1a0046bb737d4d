import type { Result } from '../../src/model/result.js';
import * as words from '../wording.js';
import { penFor, type Pen, type TerminalOptions } from './paint.js';
import { padCells, plainText, wrap } from './text.js';

const MAX_EMISSIONS = 5;
/** An emission farther under its limit than this is of no interest at a glance. */
const NEAR_DB = 20;

const line = (cells: readonly string[]): string => `  ${cells.join('  ')}`.trimEnd();

function lead(result: Result, pen: Pen): string[] {
  const { title, standard } = result.limits;
  const verdict = pen.paint(result.verdict, words.verdictWord(result));
  const simulated = result.simulated ? `  ${pen.paint('simulated', '[SIMULATED]')}` : '';
  const power = words.powerText(result);
  return [
    `${verdict}  ${plainText(result.class)}${simulated}`,
    ...[...words.headline(result), ...(power ? [`Transmit power: ${power}.`] : [])].flatMap(
      (sentence) => wrap('  ', sentence, pen.width),
    ),
    ...wrap('  ', `${title}; ${standard}.`, pen.width),
  ];
}

function checkTable(result: Result, pen: Pen): string[] {
  const { checks, unit } = result;
  const shown = checks.filter(({ status }) => status !== 'not-measured');
  if (shown.length === 0) return [];
  const [head, ...rows] = padCells(
    [
      ['Check', 'Clause', 'Status', 'Frequency', 'RBW', words.unitName(unit), 'Limit', 'Margin'],
      ...shown.map((check) => [
        check.id,
        check.clause,
        words.statusWord(check.status),
        words.frequencyText(check.frequencyHz),
        words.frequencyText(check.rbwHz),
        words.levelText(check, result),
        words.decibels(check.limit),
        words.marginText(check, result),
      ]),
    ],
    [3, 4, 5, 6, 7],
  );
  const body = rows.flatMap(([id, clause, status, ...figures], i) => {
    const start = [id, clause, pen.paint(shown[i].status, status)];
    const { finding } = shown[i];
    const bounds = words.boundsSentence(shown[i], result);
    if (!finding)
      return [line([...start, ...figures]), ...(bounds ? wrap('    ', bounds, pen.width) : [])];
    const indent = ' '.repeat(`  ${id}  ${clause}  ${status}  `.length);
    const [first, ...rest] = wrap(indent, finding, pen.width);
    return [line([...start, first.trimStart()]), ...rest];
  });
  return [line(head), ...body];
}

/** Left out if it would only repeat the checks. */
function emissionTable(result: Result): string[] {
  const { rankedEmissions, captures } = result;
  const near = rankedEmissions.filter(({ marginDb }) => marginDb < NEAR_DB).slice(0, MAX_EMISSIONS);
  if (new Set(near.map(({ check }) => check)).size === near.length && captures.length < 2)
    return [];
  const rows = near.map((emission) => [
    emission.check,
    words.frequencyText(emission.frequencyHz),
    words.emissionFigures(emission, result).level,
    words.emissionFigures(emission, result).margin,
    [
      ...(captures.length > 1 ? [words.captureName(captures[emission.capture])] : []),
      ...(emission.ambient ? ['ambient'] : []),
    ].join(', '),
  ]);
  if (rows.length === 0) return [];
  const head = ['Nearest the limit', 'Frequency', 'Level', 'Margin', ''];
  return padCells([head, ...rows], [1, 2, 3]).map(line);
}

/** The worst angle of each level check. */
function angleTable(result: Result): string[] {
  const checks = result.azimuths?.checks.filter(({ angles }) => angles.length > 1) ?? [];
  if (checks.length === 0) return [];
  const rows = checks.map(({ id, worst, angles }) => {
    const check = words.angleCheck(worst);
    const over = angles.filter(({ status }) => status === 'fail').length;
    return [
      id,
      words.angleName(worst),
      words.frequencyText(worst.frequencyHz),
      words.levelText(check, result),
      words.marginText(check, result),
      over > 0 ? `fails at ${over} of ${angles.length}` : '',
    ];
  });
  const head = ['Check', 'Worst angle', 'Frequency', 'Level', 'Margin', ''];
  return padCells([head, ...rows], [2, 3, 4]).map(line);
}

function watchedText({ watched, stable }: Result): string {
  const known = watched.map(({ seconds }) => seconds).filter((seconds) => seconds > 0);
  if (known.length === 0) return '';
  const times = words.timesText(known);
  return `${times}; the max hold ${stable ? 'is stable' : 'has not been shown to be stable'}.`;
}

function missingText(result: Result): string {
  // The rest of what is missing stands among the warnings.
  const ids = result.checks
    .map(({ id }) => id)
    .filter((id) => result.missing.some(({ check }) => check === id));
  const entries = ids.map((id) => {
    const ranges = words.missingRanges(result, id);
    return ranges.length > 0 ? `${id} (${words.rangesText(ranges, 3)})` : id;
  });
  return entries.length > 0 ? `${entries.join('; ')}.` : '';
}

function remarks(result: Result): [label: string, text: string][] {
  const open = result.declarations.filter(({ status }) => status === 'not-declared');
  return [
    ...words.distinctReasons(result.checks).map(({ code, message, checks }): [string, string] => {
      return ['Reason', `${code} (${checks.map(({ id }) => id).join(', ')}): ${message}`];
    }),
    ...result.warnings.map(({ message }): [string, string] => ['Warning', message]),
    ['Emission', words.emissionText(result)],
    ['Watched', watchedText(result)],
    ['Not measured', missingText(result)],
    ['Not declared', open.map(({ key }) => key).join(', ')],
    ...result.notes.map((note): [string, string] => ['Note', note]),
  ];
}

function marketTable(results: readonly Result[], pen: Pen): string[] {
  const [head, ...rows] = padCells(
    [
      ['Verdict', 'Class', 'Margin', 'Transmit power'],
      ...results.map((result) => [
        words.verdictWord(result),
        result.class,
        words.marginText(words.worstCheck(result), result),
        words.powerText(result),
      ]),
    ],
    [2],
  );
  const body = rows.map(([verdict, ...rest], i) => [
    pen.paint(results[i].verdict, verdict),
    ...rest,
  ]);
  const simulated = results.some((result) => result.simulated) ? [words.SIMULATED] : [];
  return [...[head, ...body].map((cells) => cells.join('  ').trimEnd()), ...simulated];
}

/**
 * A result for a terminal. It leads with the verdict, the worst margin and what was covered.
 * Several results, one for each market, get a line each and then a block each.
 */
export function formatSummary(
  given: Result | readonly Result[],
  options: TerminalOptions = {},
): string {
  const results = [given].flat();
  const pen = penFor(options);
  const said = new Set<string>();
  const paragraphs = results.flatMap((result) => {
    const fresh = remarks(result).filter(([label, text]) => {
      const repeated = ['Note', 'Emission', 'Watched'].includes(label) && said.has(text);
      said.add(text);
      return text !== '' && !repeated;
    });
    return [
      lead(result, pen),
      checkTable(result, pen),
      angleTable(result),
      emissionTable(result),
      fresh.flatMap(([label, text]) => wrap(`  ${label.padEnd(14)}`, text, pen.width)),
    ];
  });
  return [results.length > 1 ? marketTable(results, pen) : [], ...paragraphs]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
