import { shareOf, ticksOf, type Axis } from './axis.js';
import { markup, type Markup } from './markup.js';

export type Point = readonly [x: number, y: number];

export interface Series {
  readonly label: string;
  readonly color: string;
  /** A limit is drawn heavier than a trace. */
  readonly limit?: boolean;
  readonly dashed?: boolean;
  /** Each run is one unbroken line, with x rising. */
  readonly runs: readonly (readonly Point[])[];
}

export interface Chart {
  readonly title: string;
  /** Stands opposite the title, so that a plot which is copied out alone still says it. */
  readonly remark?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly shaded?: { readonly label: string; readonly spans: readonly Point[] };
  readonly verticals?: readonly { readonly x: number; readonly label: string }[];
  readonly markers?: readonly { readonly at: Point; readonly label: string }[];
}

export const CHART_WIDTH = 720;
export const CHART_HEIGHT = 310;

const AREA = { left: 50, right: 704, top: 26, bottom: 244 };
export const INK = '#1d2733';
export const SHADE = '#e9ebee';

const clamped = (share: number): number => Math.min(1, Math.max(0, share));
export const rounded = (position: number): number => Math.round(position * 10) / 10;

function xOf({ x }: Chart, value: number): number {
  return rounded(AREA.left + clamped(shareOf(x, value)) * (AREA.right - AREA.left));
}

function yOf({ y }: Chart, value: number): number {
  return rounded(AREA.bottom - clamped(shareOf(y, value)) * (AREA.bottom - AREA.top));
}

/** The closing `h0` makes a dot of a run that is a single point. */
function pathOf(chart: Chart, run: readonly Point[]): string {
  return `M${run.map(([x, y]) => `${xOf(chart, x)},${yOf(chart, y)}`).join(' ')}h0`;
}

function stroke({ color, limit, dashed }: Series): Markup {
  return markup`fill="none" stroke="${color}" stroke-width="${limit ? 1.8 : 1}" stroke-linejoin="round" stroke-linecap="round"${dashed && markup` stroke-dasharray="6 5"`}`;
}

function axes(chart: Chart): Markup {
  const { left, right, top, bottom } = AREA;
  const across = ticksOf(chart.x, 10).map(({ value, label }) => {
    const x = xOf(chart, value);
    return markup`<path d="M${x} ${top}V${bottom}" stroke="${label ? '#d3d8de' : '#e6e9ed'}"/>${
      label && markup`<text x="${x}" y="${bottom + 14}" text-anchor="middle">${label}</text>`
    }`;
  });
  const up = ticksOf(chart.y, 10).map(({ value, label }) => {
    const y = yOf(chart, value);
    return markup`<path d="M${left} ${y}H${right}" stroke="#d3d8de"/><text x="${left - 6}" y="${y + 3.5}" text-anchor="end">${label}</text>`;
  });
  return markup`<g stroke-width="0.6">${across}${up}</g>
<path d="M${left} ${top}H${right}V${bottom}H${left}Z" fill="none" stroke="${INK}" stroke-width="0.8"/>
<text x="${(left + right) / 2}" y="${bottom + 30}" text-anchor="middle">${chart.x.title}</text>
<text transform="translate(13 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${chart.y.title}</text>`;
}

function shading(chart: Chart): Markup[] {
  return (chart.shaded?.spans ?? []).map(
    ([from, to]) =>
      markup`<path d="M${xOf(chart, from)} ${AREA.top}H${xOf(chart, to)}V${AREA.bottom}H${xOf(chart, from)}Z" fill="${SHADE}"/>`,
  );
}

function annotations(chart: Chart): Markup {
  const verticals = (chart.verticals ?? []).map(({ x: value, label }, i) => {
    const x = xOf(chart, value);
    const side = x > AREA.right - 90 ? -1 : 1;
    return markup`<path d="M${x} ${AREA.top}V${AREA.bottom}" stroke="${INK}" stroke-width="0.8" stroke-dasharray="2 3"/><text x="${x + 4 * side}" y="${AREA.top + 13 + (i % 2) * 12}" text-anchor="${side > 0 ? 'start' : 'end'}">${label}</text>`;
  });
  const markers = (chart.markers ?? []).map(
    ({ at, label }) =>
      markup`<g transform="translate(${xOf(chart, at[0])} ${yOf(chart, at[1])})"><path d="M0 -1l-4 -7h8z"/><text y="-11" text-anchor="middle" font-weight="bold">${label}</text></g>`,
  );
  return markup`${verticals}${markers}`;
}

function legend({ series, shaded }: Chart): Markup[] {
  const keys = series.map((one) => ({
    label: one.label,
    key: markup`<path d="M0 -3.5h20" ${stroke(one)}/>`,
  }));
  if (shaded?.spans.length) {
    keys.push({ label: shaded.label, key: markup`<path d="M0 -9h20v11h-20z" fill="${SHADE}"/>` });
  }
  let [x, y] = [AREA.left, AREA.bottom + 46];
  return keys.map(({ label, key }) => {
    const width = 42 + 6.2 * label.length;
    if (x + width > CHART_WIDTH) [x, y] = [AREA.left, y + 14];
    x += width;
    return markup`<g transform="translate(${rounded(x - width)} ${y})">${key}<text x="25">${label}</text></g>`;
  });
}

/** Draws a chart as SVG that needs no style sheet, font file or script. */
export function drawChart(chart: Chart, top = 0): Markup {
  const lines = chart.series.map(
    (one) => markup`<path d="${one.runs.map((run) => pathOf(chart, run))}" ${stroke(one)}/>\n`,
  );
  return framed(
    chart,
    top,
    markup`${shading(chart)}${axes(chart)}
${lines}${annotations(chart)}${legend(chart)}`,
  );
}

/** The sheet that every plot is drawn on, with its title. */
export function framed(
  { title, remark }: Pick<Chart, 'title' | 'remark'>,
  top: number,
  drawing: Markup,
  height = CHART_HEIGHT,
): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" y="${top}" width="${CHART_WIDTH}" height="${height}" viewBox="0 0 ${CHART_WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="11" fill="${INK}">
<title>${title}</title>
<rect width="${CHART_WIDTH}" height="${height}" fill="#fff"/>
<text x="${AREA.left}" y="16" font-size="12" font-weight="bold">${title}</text>
<text x="${AREA.right}" y="16" text-anchor="end">${remark}</text>
${drawing}
</svg>`;
}
