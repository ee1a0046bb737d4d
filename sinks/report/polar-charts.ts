import { groupBy } from '../../src/memo.js';
import type { AngleLevel, Azimuths, Result } from '../../src/model/result.js';
import { marginBound } from '../bounds-wording.js';
import * as words from '../wording.js';
import type { Axis } from './axis.js';
import type { PolarChart, PolarPoint } from './polar.js';
import { remarkOf, TRACE_COLORS } from './spectrum-charts.js';

/** Deeper nulls are drawn at the centre, so that the lobes keep their shape. */
const MAX_SPAN_DB = 60;
const MAX_LABEL = 30;

const OPPOSITE = { lower: 'upper', upper: 'lower' } as const;

/** Whole tens of decibels, with the limit inside the rim. */
function radiusOf(values: readonly number[], limit: number | undefined, title: string): Axis {
  const all = [...values, ...(limit === undefined ? [] : [limit])];
  const to = 10 * Math.ceil((Math.max(...all) + 2) / 10);
  const lowest = 10 * Math.floor((Math.min(...all) - 5) / 10);
  // The limit and the highest reading are always drawn in their places.
  const needed = 10 * Math.floor((Math.min(Math.max(...values), limit ?? Infinity) - 15) / 10);
  return { from: Math.min(needed, Math.max(to - MAX_SPAN_DB, lowest)), to, title };
}

function chartsOf(result: Result, { id, worst, angles }: Azimuths['checks'][number]): PolarChart[] {
  const { title = id, clause = '' } = result.checks.find((check) => check.id === id) ?? {};
  const limits = new Set(angles.flatMap(({ limit }) => limit?.toFixed(2) ?? []));
  // Each angle's worst frequency may have another limit. Then one circle serves only for margins.
  const isRelative = limits.size > 1;
  const pointOf = (angle: AngleLevel): PolarPoint => {
    const { azimuthDeg, level, limit, bounds, levelBound } = angle;
    // Against a scaled limit, the margin has a bound that the level has not.
    const side = marginBound(words.angleCheck(angle));
    return {
      azimuthDeg,
      value: level === null ? null : level - (isRelative ? Number(limit) : 0),
      bound: side ? OPPOSITE[side] : (levelBound ?? (bounds && 'either')),
      worst: angle.capture === worst.capture,
    };
  };
  const unit = words.unitName(result.unit);
  const limit = isRelative ? 0 : (worst.limit ?? undefined);
  const values = angles.flatMap((angle) => pointOf(angle).value ?? []);
  const radius = radiusOf(
    values,
    limit,
    isRelative ? 'Level over its limit (dB)' : `Level (${unit})`,
  );
  const check = words.angleCheck(worst);
  const margin = words.marginText(check, result);
  const worstLines = [
    `Worst: ${words.angleName({ ...worst, label: worst.label?.slice(0, MAX_LABEL - 8) })}`,
    `${words.levelText(check, result)} ${unit} at ${words.frequencyText(worst.frequencyHz)}`,
    ...(margin ? [`Margin ${margin} dB`] : []),
  ];
  const turns = [...groupBy(angles, ({ label }) => label)];
  const most = TRACE_COLORS.length;
  return Array.from({ length: Math.ceil(turns.length / most) }, (_, sheet) => {
    const series = turns.slice(sheet * most, (sheet + 1) * most).map(([label, own], i) => ({
      label:
        label?.slice(0, MAX_LABEL) ??
        (turns.length > 1 ? 'No label' : 'At the worst frequency of each angle'),
      color: TRACE_COLORS[i],
      points: own.map(pointOf),
    }));
    return {
      title: `${title}, by angle`,
      remark: remarkOf(result),
      radius,
      limit: limit === undefined ? undefined : { value: limit, label: `Limit, ${clause}` },
      series,
      worst: series.some(({ points }) => points.some((point) => point.worst)) ? worstLines : [],
    };
  });
}

/** For each level check, a plot of its angles; more than one if the labels outnumber the colours. */
export function polarCharts(result: Result): PolarChart[] {
  const checks = result.azimuths?.checks.filter(({ angles }) => angles.length > 1) ?? [];
  return checks.flatMap((check) => chartsOf(result, check));
}
