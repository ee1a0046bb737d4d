import type { Result } from '../../src/model/result.js';
import { headline, verdictWord } from '../wording.js';
import { ceaseChart } from './cease-chart.js';
import { CHART_HEIGHT, CHART_WIDTH, drawChart } from './chart.js';
import { markup } from './markup.js';
import { drawPolar, POLAR_HEIGHT } from './polar.js';
import { polarCharts } from './polar-charts.js';
import { maskCharts, unjudgedCharts } from './spectrum-charts.js';

/** Every plot of the results, one under the other. */
export function svgPlots(results: readonly Result[]): string {
  const charts = results.flatMap((result) => [
    ...result.limits.masks.flatMap((mask) => maskCharts(result, mask)),
    ...unjudgedCharts(result),
    ...[ceaseChart(result) ?? []].flat(),
  ]);
  const polars = results.flatMap(polarCharts);
  const polarTop = (i: number): number => charts.length * CHART_HEIGHT + i * POLAR_HEIGHT;
  const height = Math.max(40, polarTop(polars.length));
  const verdicts = results.map((r) => `${r.class}: ${verdictWord(r)}. ${headline(r).join(' ')}\n`);
  const empty = markup`<text x="16" y="24" font-family="sans-serif">Nothing was measured.</text>`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="${CHART_WIDTH}" height="${height}" viewBox="0 0 ${CHART_WIDTH} ${height}">
<desc>${verdicts}</desc>
${charts.length > 0 ? charts.map((chart, i) => drawChart(chart, i * CHART_HEIGHT)) : empty}${polars.map((chart, i) => drawPolar(chart, polarTop(i)))}
</svg>
`.text;
}
