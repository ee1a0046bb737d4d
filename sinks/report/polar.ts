import { shareOf, ticksOf, type Axis } from './axis.js';
import { framed, INK, rounded } from './chart.js';
import { markup, type Content, type Markup } from './markup.js';
import { LIMIT_COLOR } from './spectrum-charts.js';

export interface PolarPoint {
  readonly azimuthDeg: number;
  /** Null where nothing was measured. */
  readonly value: number | null;
  /** The true value is at least, or at most, this one; or may be either. */
  readonly bound?: 'lower' | 'upper' | 'either';
  readonly worst?: boolean;
}

export interface PolarSeries {
  readonly label: string;
  readonly color: string;
  readonly points: readonly PolarPoint[];
}

export interface PolarChart {
  readonly title: string;
  readonly remark?: string;
  /** From the centre to the rim. */
  readonly radius: Axis;
  readonly limit?: { readonly value: number; readonly label: string };
  readonly series: readonly PolarSeries[];
  /** Lines that stand beside the ring round the worst point in the legend. */
  readonly worst: readonly string[];
}

export const POLAR_HEIGHT = 380;

const CENTER = { x: 236, y: 203 };
const RIM = 146;
const LEGEND = { x: 450, y: 70, step: 17 };
const GRID = '#d3d8de';

/** Neighbours further apart than this many usual steps, or than a quarter turn, are not joined. */
const WIDEST_STEPS = 1.5;

/** Grey prints tell the labels apart by these. */
const DASHES = ['none', '7 3', '2 3', '9 3 2 3'];

/** Each is drawn with the rim above it. */
const MARKS = {
  exact: 'M-2.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0 -5.2 0',
  lower: 'M0 -5.5l4.2 8h-8.4z',
  upper: 'M0 5.5l4.2 -8h-8.4z',
  either: 'M0 -4.5l4 4.5l-4 4.5l-4 -4.5z',
  none: 'M-3.5 -3.5l7 7m0 -7l-7 7',
};

type Mark = keyof typeof MARKS;

const MEANINGS: Partial<Record<Mark, string>> = {
  lower: 'At least this (points outward)',
  upper: 'At most this (points inward)',
  either: 'As read, within wider bounds',
  none: 'Not measured',
};

const markOf = ({ value, bound }: PolarPoint): Mark =>
  value === null ? 'none' : (bound ?? 'exact');
const bearingOf = ({ azimuthDeg }: PolarPoint): number => ((azimuthDeg % 360) + 360) % 360;

function lengthOf({ radius }: PolarChart, value: number): number {
  return rounded(RIM * Math.min(1, Math.max(0, shareOf(radius, value))));
}

/** From the centre: 0° is up, and angles rise clockwise. */
function placeOf(degrees: number, length: number): [x: number, y: number] {
  const radians = (degrees * Math.PI) / 180;
  return [rounded(length * Math.sin(radians)), rounded(-length * Math.cos(radians))];
}

function grid(chart: PolarChart): Markup {
  const rings = ticksOf(chart.radius, 6).filter(({ value }) => value > chart.radius.from);
  const spokes = Array.from({ length: 12 }, (_, i) => 30 * i).map((degrees) => {
    const [x, y] = placeOf(degrees, RIM + 17);
    return markup`<path d="M0 0L${placeOf(degrees, RIM).join()}" stroke="${GRID}"/><text x="${x}" y="${y + 4}" text-anchor="middle">${degrees}°</text>`;
  });
  return markup`<g stroke-width="0.6">${spokes}${rings.map(({ value }) => markup`<circle r="${lengthOf(chart, value)}" fill="none" stroke="${GRID}"/>`)}</g>
<circle r="${RIM}" fill="none" stroke="${INK}" stroke-width="0.8"/>
${rings.map(({ value, label }) => markup`<text x="-4" y="${3.5 - lengthOf(chart, value)}" text-anchor="end" font-size="10" fill="#56616e" stroke="#fff" stroke-width="3" paint-order="stroke">${label}</text>`)}`;
}

/** Joins neighbours only, so that no line claims a side that was not measured. */
function outline(chart: PolarChart, points: readonly PolarPoint[]): string {
  const round = points.toSorted((a, b) => bearingOf(a) - bearingOf(b));
  const after = (i: number): PolarPoint => round[(i + 1) % round.length];
  const gaps = round.map((point, i) => (bearingOf(after(i)) - bearingOf(point) + 360) % 360);
  const usualDeg = gaps.toSorted((a, b) => a - b)[Math.floor((gaps.length - 1) / 2)];
  const widestDeg = Math.min(95, WIDEST_STEPS * usualDeg);
  const place = ({ azimuthDeg, value }: PolarPoint): string =>
    placeOf(azimuthDeg, lengthOf(chart, Number(value))).join();
  const isJoined = (point: PolarPoint, i: number): boolean =>
    gaps[i] <= widestDeg && point.value !== null && after(i).value !== null;
  return round
    .map((point, i) => (isJoined(point, i) ? `M${place(point)}L${place(after(i))}` : ''))
    .join('');
}

function stroke({ color }: PolarSeries, index: number): Markup {
  return markup`fill="none" stroke="${color}" stroke-width="1.3" stroke-dasharray="${DASHES[index % DASHES.length]}"`;
}

function mark(kind: Mark, color: string): Markup {
  return markup`<path class="${kind}" d="${MARKS[kind]}" fill="${kind === 'exact' ? color : '#fff'}" stroke="${color}" stroke-width="1.2"/>`;
}

const WORST = markup`<circle class="worst" r="8" fill="none" stroke="${INK}" stroke-width="1.4"/>`;

function drawSeries(chart: PolarChart, series: PolarSeries, index: number): Markup {
  const marks = series.points.map((point) => {
    const length = point.value === null ? RIM - 9 * index : lengthOf(chart, point.value);
    const upright = point.value === null && ` rotate(${-point.azimuthDeg})`;
    return markup`<g transform="rotate(${point.azimuthDeg}) translate(0 ${-length})${upright}">${mark(markOf(point), series.color)}${point.worst && WORST}</g>`;
  });
  return markup`<path d="${outline(chart, series.points)}" ${stroke(series, index)}/>${marks}\n`;
}

function legend({ radius, limit, series, worst }: PolarChart): Markup[] {
  const used = new Set(series.flatMap(({ points }) => points.map(markOf)));
  const keys: [key: Content, label: string][] = [
    ...series.map((one, i): [Content, string] => [
      markup`<path d="M-12 0h24" ${stroke(one, i)}/>${mark('exact', one.color)}`,
      one.label,
    ]),
    ...(limit
      ? [
          [
            markup`<path d="M-12 0h24" stroke="${LIMIT_COLOR}" stroke-width="1.8"/>`,
            limit.label,
          ] as [Content, string],
        ]
      : []),
    ...(Object.entries(MEANINGS) as [Mark, string][])
      .filter(([kind]) => used.has(kind))
      .map(([kind, meaning]): [Content, string] => [mark(kind, INK), meaning]),
    [null, ''],
    ...worst.map((text, i): [Content, string] => [i === 0 && WORST, text]),
  ];
  return [
    markup`<text x="${LEGEND.x - 12}" y="${LEGEND.y - LEGEND.step}" font-weight="bold">${radius.title}</text>`,
    ...keys.map(
      ([key, label], i) =>
        markup`<g transform="translate(${LEGEND.x} ${LEGEND.y + i * LEGEND.step})">${key}<text x="19" y="3.5">${label}</text></g>`,
    ),
  ];
}

/** Draws levels round the device as SVG, with the limit as a circle. */
export function drawPolar(chart: PolarChart, top = 0): Markup {
  const { limit, series } = chart;
  const circle =
    limit &&
    markup`<circle class="limit" r="${lengthOf(chart, limit.value)}" fill="none" stroke="${LIMIT_COLOR}" stroke-width="1.8"/>`;
  const drawing = markup`<g class="polar" transform="translate(${CENTER.x} ${CENTER.y})">${grid(chart)}${circle}
${series.map((one, i) => drawSeries(chart, one, i))}</g>${legend(chart)}`;
  return framed(chart, top, drawing, POLAR_HEIGHT);
}
