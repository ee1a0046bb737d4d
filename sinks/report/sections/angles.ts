import { groupBy } from '../../../src/memo.js';
import { formatDegrees } from '../../../src/model/azimuth.js';
import type { AngleLevel, Azimuths, Result } from '../../../src/model/result.js';
import * as words from '../../wording.js';
import { markup, type Content } from '../markup.js';
import { polarCharts } from '../polar-charts.js';
import { drawPolar } from '../polar.js';
import { table, withUnits, type Column } from '../tables.js';
import { aside } from './parts.js';

/** A row is an index into the angles, which are the same for every check. */
function columnsOf(
  result: Result,
  { id, worst, angles }: Azimuths['checks'][number],
): Column<number>[] {
  const margin = (angle: AngleLevel): Content => {
    const text = withUnits(words.marginText(words.angleCheck(angle), result));
    const doubt = angle.status === 'inconclusive' && '\u00a0?';
    const figure = markup`<span class="${angle.status !== 'pass' && angle.status}">${text}${doubt}</span>`;
    return angle.capture === worst.capture ? markup`<b>${figure}</b>` : figure;
  };
  const level = (angle: AngleLevel): string =>
    angle.level === null ? '–' : words.levelText(words.angleCheck(angle), result);
  const title = result.checks.find((check) => check.id === id)?.title;
  return [
    { title, unit: words.unitName(result.unit), kind: 'number', cell: (i) => level(angles[i]) },
    { title: 'Margin', unit: 'dB', kind: 'number', cell: (i) => margin(angles[i]) },
  ];
}

/** The polar plots, and the figures behind them. */
export function angles(result: Result): Content {
  const charts = polarCharts(result);
  const checks = result.azimuths?.checks ?? [];
  if (charts.length === 0) return null;
  const rows = checks[0].angles;
  return [
    markup`<p>Each angle is shown at its own worst margin. The angles are the turntable’s, and nothing between them was measured.</p>\n`,
    charts.map((chart) => markup`<figure>${drawPolar(chart)}</figure>\n`),
    [...groupBy(rows.keys(), (i) => rows[i].label)].map(([label, own]) => [
      label && markup`<h3>${label}</h3>\n`,
      table(own, [
        { title: 'Azimuth', kind: 'number', cell: (i) => formatDegrees(rows[i].azimuthDeg) },
        ...checks.flatMap((check) => columnsOf(result, check)),
      ]),
    ]),
    aside(
      'The worst angle is in bold. A negative margin is over the limit, ? is inconclusive, and – was not measured.',
    ),
  ];
}
