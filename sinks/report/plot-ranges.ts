import { wasTakenFor } from '../../src/evidence/view.js';
import { groupBy } from '../../src/memo.js';
import { isLiveAnalyser } from '../../src/model/hold.js';
import type { Mask } from '../../src/model/limit-class.js';
import { intersect, subtract, unite, type FrequencyRange } from '../../src/model/range.js';
import type { Result, ResultTrace } from '../../src/model/result.js';
import { heldTraceOf } from '../../src/stored/stored-traces.js';
import type { Stretch } from './envelope.js';

/** Where test labs part their plots. */
const BAND_EDGES_HZ = [150e3, 30e6, 3.1e9, 10.6e9];
/** Beyond this ratio of its ends, a range is parted at those edges. */
const WIDE_RATIO = 4;
const MAX_CLUSTERS = 4;
const NARROWEST_PEAK_HZ = 1e6;
const WIDEST_CISPR_HZ = 120e3;

/** Whether a trace is of the detector and a bandwidth that `mask` takes, or stood in for one. */
export function servesMask(result: Result, mask: Mask, trace: ResultTrace): boolean {
  const { elevationDeg = -Infinity } = result.captures[trace.capture];
  if (elevationDeg < (mask.minElevationDeg ?? -Infinity)) return false;
  if (!mask.segments.some((segment) => intersect(segment, trace))) return false;
  if (isLiveAnalyser(trace))
    return wasTakenFor(trace, mask, mask.rbwHz ?? Math.min(trace.rbwHz, WIDEST_CISPR_HZ));
  if (trace.analyser) {
    const judged = result.rankedEmissions.find(({ check }) => check === mask.id) ?? mask;
    return (
      trace.analyser.detector === judged.detector && trace.rbwHz === (judged.rbwHz ?? trace.rbwHz)
    );
  }
  if (trace.detector !== mask.detector) return false;
  if (mask.rbwHz === undefined || mask.rbwHz === trace.rbwHz) return true;
  return mask.otherRbw === 'narrower'
    ? trace.rbwHz < mask.rbwHz && trace.rbwHz >= NARROWEST_PEAK_HZ
    : mask.otherRbw === 'wider' && trace.rbwHz > mask.rbwHz;
}

/** Those of rising, separate `ranges` that reach into `range`. A sweep has thousands. */
function reaching(ranges: readonly FrequencyRange[], range: FrequencyRange): FrequencyRange[] {
  let [first, end] = [0, ranges.length];
  while (first < end) {
    const middle = (first + end) >>> 1;
    if (ranges[middle].toHz < range.fromHz) first = middle + 1;
    else end = middle;
  }
  while (ranges[end]?.fromHz < range.toHz) end++;
  return ranges.slice(first, end);
}

/** At each frequency, the traces whose bandwidth is nearest to `rbwHz`. */
export function stretchesOf(traces: readonly ResultTrace[], rbwHz = 1): Stretch[] {
  const distance = (hz: number): number => Math.abs(Math.log(hz / rbwHz));
  const read = traces
    .map((trace) => ({ trace, levels: heldTraceOf(trace).levels }))
    .filter(({ levels }) => levels.length > 0);
  let taken: FrequencyRange[] = [];
  return [...groupBy(read, ({ trace }) => trace.rbwHz)]
    .sort(([a], [b]) => distance(a) - distance(b))
    .flatMap(([, group]) => {
      const better = taken;
      taken = unite([...taken, ...group.map(({ trace }) => trace)]);
      return group.flatMap((one) =>
        subtract(one.trace, reaching(better, one.trace)).map((r) => ({ ...one, ...r })),
      );
    });
}

function spanOf(ranges: readonly FrequencyRange[]): FrequencyRange {
  const united = unite(ranges);
  return { fromHz: united[0].fromHz, toHz: united[united.length - 1].toHz };
}

/** Captures far apart get a plot each, or they would be slivers. */
function clustersOf(measured: readonly FrequencyRange[]): FrequencyRange[] {
  const width = ({ fromHz, toHz }: FrequencyRange): number => toHz - fromHz;
  const clusters: FrequencyRange[] = [];
  for (const range of measured) {
    const last = clusters.at(-1);
    if (last && range.fromHz - last.toHz < 2 * (width(last) + width(range))) {
      clusters[clusters.length - 1] = spanOf([last, range]);
    } else clusters.push(range);
  }
  return clusters.length > MAX_CLUSTERS ? [spanOf(clusters)] : clusters;
}

function byBand(range: FrequencyRange): FrequencyRange[] {
  if (range.toHz < WIDE_RATIO * range.fromHz) return [range];
  const inner = BAND_EDGES_HZ.filter((hz) => hz > 1.2 * range.fromHz && 1.2 * hz < range.toHz);
  const edges = [range.fromHz, ...inner, range.toHz];
  return edges.slice(1).map((toHz, i) => ({ fromHz: edges[i], toHz }));
}

/** The ranges to plot, so that all that was `measured` inside `spans` is shown. */
export function plotRanges(
  measured: readonly FrequencyRange[],
  spans: readonly FrequencyRange[],
): FrequencyRange[] {
  const all = unite(measured);
  return unite(spans)
    .flatMap((span) => clustersOf(all.flatMap((range) => intersect(range, span) ?? [])))
    .flatMap(byBand)
    .filter((range) => all.some((part) => intersect(part, range)));
}
