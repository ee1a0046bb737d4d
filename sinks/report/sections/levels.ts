import type { Mask } from '../../../src/model/limit-class.js';
import type { RankedEmission, Result } from '../../../src/model/result.js';
import { markup, type Content } from '../markup.js';
import { maskCharts, unjudgedCharts } from '../spectrum-charts.js';
import { table, titled, type Column } from '../tables.js';
import { aside, checkStatus, figure, megahertz } from './parts.js';
import * as words from '../../wording.js';

type Row = RankedEmission & { readonly marker: number };

/** The full scale, the bench and the changes of unit, which sum to the whole correction. */
function correctionColumns(rows: readonly Row[]): Column<Row>[] {
  const groups = [
    ['Full scale', 'dBm', ['full-scale']],
    ['Path', 'dB', ['path']],
    ['Antenna factor', 'dB/m', ['antenna']],
    ['Device antenna', 'dBi', ['device-antenna']],
    ['LISN', 'dB', ['lisn']],
    ['Units, distance', 'dB', ['dbuv', 'distance']],
  ] as const;
  return groups.flatMap(([title, unit, kinds]) => {
    const sumOf = ({ correction }: Row): number | null => {
      const terms = correction?.terms.filter(({ kind }) => kinds.some((k) => k === kind)) ?? [];
      return terms.length > 0 ? terms.reduce((sum, { db }) => sum + db, 0) : null;
    };
    const cell = (row: Row): string => words.signedDecibels(sumOf(row));
    return rows.some((row) => sumOf(row) !== null) ? [{ title, unit, kind: 'number', cell }] : [];
  });
}

function footnotes(rows: readonly Row[], mask: Mask, result: Result): string[] {
  const markersOf = (test: (row: Row) => boolean): string =>
    rows
      .filter(test)
      .map(({ marker }) => marker)
      .join(', ');
  const sources = [...new Set(rows.map(({ capture }) => capture))].map((capture) => [
    markersOf((row) => row.capture === capture),
    `capture ${capture + 1}, ${words.captureName(result.captures[capture])}`,
  ]);
  return [
    [
      markersOf(({ detector }) => detector !== mask.detector),
      'a peak reading, in place of the detector',
    ],
    [markersOf(({ ambient }) => ambient), 'within 3 dB of the level with the device off'],
    ...(result.captures.length > 1 ? sources : []),
  ].flatMap(([markers, text]) => (markers ? [`No. ${markers}: ${text}. `] : []));
}

function emissionTable(result: Result, mask: Mask): Content {
  const rows = result.rankedEmissions
    .filter(({ check }) => check === mask.id)
    .map((emission, i) => ({ ...emission, marker: i + 1 }));
  const shared = <T>(valueOf: (row: Row) => T): T | undefined =>
    new Set(rows.map(valueOf)).size === 1 ? valueOf(rows[0]) : undefined;
  const figures = (title: string, unit: string, of: (row: Row) => number | null | undefined) =>
    ({ title, unit, kind: 'number', cell: (row: Row) => words.decibels(of(row)) }) as const;
  const [levelName, unit] = result.unit === 'dBuV' ? ['Level', 'dBµV'] : ['EIRP', 'dBm'];
  const distanceM = shared(({ correction }) => correction?.distanceM);
  const field = ({ correction }: Row): Content => [
    words.decibels(correction?.fieldStrengthDbuvPerM),
    !distanceM && correction && ` (${correction.distanceM} m)`,
  ];
  const margin = (row: Row): Content =>
    markup`<b class="${row.marginDb < 0 && 'fail'}">${words.emissionFigures(row, result).margin}</b>`;
  const corrected = rows.some(({ correction }) => correction);
  const readingUnit = shared(({ correction }) => correction?.readingUnit) ?? 'dBFS or dBm';
  const notes = footnotes(rows, mask, result);
  return [
    table<Row>(rows, [
      { title: 'No.', kind: 'number', cell: ({ marker }) => marker },
      { title: 'Frequency', unit: 'MHz', kind: 'number', cell: (r) => megahertz(r.frequencyHz) },
      { title: 'RBW', kind: 'number', cell: ({ rbwHz }) => words.frequencyText(rbwHz) },
      corrected && figures('Reading', readingUnit, ({ correction }) => correction?.reading),
      ...correctionColumns(rows),
      {
        title: levelName,
        unit,
        kind: 'number',
        cell: (r) => words.emissionFigures(r, result).level,
      },
      figures('Limit', unit, ({ limit }) => limit),
      { title: 'Margin', unit: 'dB', kind: 'number', cell: margin },
      corrected &&
        result.unit !== 'dBuV' && {
          title: distanceM ? `Field at ${distanceM}\u00a0m` : 'Field',
          unit: 'dBµV/m',
          kind: 'number',
          cell: field,
        },
    ]),
    notes.length > 0 && aside(notes),
  ];
}

function maskLevels(result: Result, mask: Mask): Content {
  const charts = maskCharts(result, mask);
  const check = result.checks.find(({ id }) => id === mask.id);
  if (!check || (check.status === 'not-measured' && charts.length === 0)) return null;
  const bounds = words.boundsSentence(check, result);
  return [
    markup`<div class="short"><h3>${mask.title}, ${mask.clause}: ${checkStatus(check, result)}</h3>\n`,
    mask.atMaximum &&
      aside(
        markup`Judged only at f<sub>M</sub>, the frequency of the highest average level. Elsewhere the trace may cross the line, above all where a narrower window is scaled up.`,
      ),
    emissionTable(result, mask),
    bounds && aside(`At ${words.frequencyText(check.frequencyHz)}: ${bounds}`),
    figure(charts[0]),
    markup`</div>`,
    charts.slice(1).map(figure),
  ];
}

/** For each limit, the emissions nearest to it and its plots. */
export function levels(result: Result): Content {
  const unjudged = unjudgedCharts(result).map(figure);
  const parts = [
    ...result.limits.masks.map((mask) => maskLevels(result, mask)),
    titled('Other readings', unjudged.length > 0 && unjudged),
  ].filter(Boolean);
  return parts.length > 0 && parts;
}
