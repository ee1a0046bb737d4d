import { rbwCorrectionDb } from '../../src/limits/limit-at.js';
import { groupBy } from '../../src/memo.js';
import { givenLabelOf } from '../../src/model/azimuth.js';
import type { Mask } from '../../src/model/limit-class.js';
import { contains, intersect, subtract, type FrequencyRange } from '../../src/model/range.js';
import type { Result, ResultTrace } from '../../src/model/result.js';
import { heldTraceOf } from '../../src/stored/stored-traces.js';
import { formatHz } from '../../src/units.js';
import { detectorName, unitName, verdictWord } from '../wording.js';
import { levelAxis, type Axis } from './axis.js';
import type { Chart, Point, Series } from './chart.js';
import { envelopeOf, type Stretch } from './envelope.js';
import { plotRanges, servesMask, stretchesOf } from './plot-ranges.js';

export const TRACE_COLORS = ['#12459c', '#2fa84f', '#a03fb5', '#1cb0c4'];
export const LIMIT_COLOR = '#c62828';
const AMBIENT_COLOR = '#8b949e';
const STAND_IN_COLOR = '#d9822b';
const LOGARITHMIC_RATIO = 8;

export function remarkOf(result: Result): string {
  return `${result.simulated ? 'SIMULATED · ' : ''}${result.class}, overall ${verdictWord(result)}`;
}

export function frequencyAxis({ fromHz: from, toHz: to }: FrequencyRange): Axis {
  if (from > 0 && to > LOGARITHMIC_RATIO * from) {
    return { from, to, title: 'Frequency', logarithmic: true, format: (hz) => formatHz(hz) };
  }
  const [scale, unit] = to < 2e6 ? [1e3, 'kHz'] : [1e6, 'MHz'];
  const format = (hz: number): string => String(Number((hz / scale).toPrecision(11)));
  return { from, to, title: `Frequency (${unit})`, format };
}

function filterName(stretches: readonly Stretch[]): string {
  const widths = [...new Set(stretches.map(({ trace }) => trace.rbwHz))].sort((a, b) => a - b);
  const ends = new Set([widths[0], widths[widths.length - 1]].map((hz) => formatHz(hz)));
  return `${detectorName(stretches[0].trace)}, ${[...ends].join(' to ')}`;
}

/** A line for each label while there are colours for them, and otherwise the highest of all. */
function traceSeries({ captures }: Result, stretches: readonly Stretch[], x: Axis): Series[] {
  const labels = [...new Set(captures.filter((c) => !c.ambient).map(givenLabelOf))];
  const apart = labels.length <= TRACE_COLORS.length;
  const groups = [
    ...groupBy(stretches, ({ trace }) =>
      apart ? givenLabelOf(captures[trace.capture]) : 'highest of all',
    ),
  ];
  const standIns = stretches.flatMap((stretch) => {
    const { settled, peakLevels } = heldTraceOf(stretch.trace);
    return settled === false && peakLevels?.length ? [{ ...stretch, levels: peakLevels }] : [];
  });
  return [
    {
      label: 'Peak, as the meter had not settled',
      color: STAND_IN_COLOR,
      runs: envelopeOf(standIns, x),
    },
    ...groups.map(([label, group]) => ({
      label: label ? `${filterName(group)}: ${label.slice(0, 24)}` : filterName(group),
      color: TRACE_COLORS[apart ? labels.indexOf(label) : 0],
      runs: envelopeOf(group, x),
    })),
  ];
}

/** The part of a run inside `range`. */
function clip(run: readonly Point[], { fromHz, toHz }: FrequencyRange): Point[] {
  return run.slice(1).flatMap(([endHz, endLevel], i): Point[] => {
    const [hz, level] = run[i];
    const part = intersect({ fromHz: hz, toHz: endHz }, { fromHz, toHz });
    const at = (f: number): Point => [f, level + ((endLevel - level) * (f - hz)) / (endHz - hz)];
    return part ? [at(part.fromHz), at(part.toHz)] : [];
  });
}

/** The limit as it applies to a filter of `rbwHz`. */
function limitSeries(result: Result, mask: Mask, range: FrequencyRange, rbwHz: number): Series {
  const runs = result.limitLines.find(({ check }) => check === mask.id)?.runs ?? [];
  const db = rbwCorrectionDb(mask, rbwHz);
  return {
    label: `Limit, ${mask.clause}${db < 0 ? `, for ${formatHz(rbwHz)}` : ''}`,
    color: LIMIT_COLOR,
    limit: true,
    runs: runs
      .map((run) => clip(run, range).map(([hz, level]): Point => [hz, level + db]))
      .filter((run) => run.length > 0),
  };
}

interface Plot {
  readonly title: string;
  readonly range: FrequencyRange;
  readonly stretches: readonly Stretch[];
  readonly ambient?: readonly Stretch[];
  readonly lines?: readonly Series[];
}

function chartOf(
  result: Result,
  { title, range, stretches, ambient = [], lines = [] }: Plot,
): Chart {
  const x = frequencyAxis(range);
  const shown = stretches.filter((stretch) => intersect(stretch, range));
  const series = [
    { label: 'Device off', color: AMBIENT_COLOR, runs: envelopeOf(ambient, x) },
    ...traceSeries(result, shown, x),
    ...lines,
  ].filter(({ runs }) => runs.length > 0);
  const levels = series.flatMap(({ runs }) => runs.flat().map(([, level]) => level));
  const spans = subtract(range, shown).map(({ fromHz, toHz }): Point => [fromHz, toHz]);
  return {
    title: `${title}: ${formatHz(range.fromHz, 5)} to ${formatHz(range.toHz, 5)}`,
    remark: remarkOf(result),
    x,
    y: levelAxis(levels, `Level (${unitName(result.unit)})`),
    series,
    shaded: { label: 'Not measured', spans },
  };
}

/**
 * One check's plots, a range each, with markers numbered as its ranked emissions are. Narrower peak
 * windows have lower limits; their levels are raised as much instead, so that one line serves all.
 */
export function maskCharts(result: Result, mask: Mask): Chart[] {
  const [all, allAmbient] = [result.traces, result.ambientTraces].map((traces) =>
    stretchesOf(
      traces.filter((trace) => servesMask(result, mask, trace)),
      mask.rbwHz,
    ),
  );
  const ranked = result.rankedEmissions.filter(({ check }) => check === mask.id);
  return plotRanges(all, mask.segments).map((range) => {
    const inside = all.filter((stretch) => intersect(stretch, range));
    const widestHz = inside.reduce((hz, { trace }) => Math.max(hz, trace.rbwHz), 0);
    const raiseDb = (rbwHz: number): number =>
      rbwCorrectionDb(mask, widestHz) - rbwCorrectionDb(mask, rbwHz);
    const raised = (stretch: Stretch): Stretch => ({
      ...stretch,
      raiseDb: raiseDb(stretch.trace.rbwHz),
    });
    const chart = chartOf(result, {
      title: mask.title,
      range,
      stretches: inside.map(raised),
      ambient: allAmbient.map(raised),
      lines: [limitSeries(result, mask, range, widestHz)],
    });
    const scaled = inside.some(({ trace }) => raiseDb(trace.rbwHz) !== 0);
    const title = `${unitName(result.unit)}, scaled to ${formatHz(widestHz)}`;
    return {
      ...chart,
      y: scaled ? { ...chart.y, title } : chart.y,
      markers: ranked.flatMap(({ frequencyHz, level, rbwHz }, i) =>
        contains(range, frequencyHz)
          ? [{ at: [frequencyHz, level + raiseDb(rbwHz)] as const, label: `${i + 1}` }]
          : [],
      ),
    };
  });
}

/** Plots of the traces that no limit of the class applies to. */
export function unjudgedCharts(result: Result): Chart[] {
  const unjudged = (trace: ResultTrace): boolean =>
    !result.limits.masks.some((mask) => servesMask(result, mask, trace));
  return [...groupBy(result.traces.filter(unjudged), detectorName)].flatMap(([name, traces]) => {
    const stretches = stretchesOf(traces, traces[0].detector === 'peak' ? 50e6 : 1e6);
    const title = `${name}, not judged`;
    return plotRanges(stretches, [{ fromHz: 0, toHz: Infinity }]).map((range) =>
      chartOf(result, { title, range, stretches }),
    );
  });
}

/** The main emission, with its −10 dB points. */
export function bandwidthChart(result: Result): Chart | undefined {
  if (!result.emission) return undefined;
  const { lowHz, highHz, maxHz, bandwidthHz } = result.emission;
  const range = { fromHz: Math.max(0, lowHz - bandwidthHz / 2), toHz: highHz + bandwidthHz / 2 };
  const rms = result.traces.filter((trace) => trace.detector === 'rms' && trace.rbwHz === 1e6);
  const stretches = stretchesOf(rms);
  const inside = envelopeOf(stretches, { from: lowHz, to: highHz, title: '' }).flat();
  if (inside.length === 0) return undefined;
  const edgeLevel = Math.max(...inside.map(([, level]) => level)) - 10;
  const run = [range.fromHz, range.toHz].map((hz): Point => [hz, edgeLevel]);
  const lines = [
    { label: '10 dB under the maximum', color: LIMIT_COLOR, dashed: true, runs: [run] },
  ];
  return {
    ...chartOf(result, { title: '', range, stretches, lines }),
    title: `−10 dB bandwidth: ${formatHz(lowHz, 5)} to ${formatHz(highHz, 5)}`,
    verticals: [
      { x: lowHz, label: 'fL' },
      { x: maxHz, label: 'fM' },
      { x: highHz, label: 'fH' },
    ],
  };
}
