import type { Detector } from '../../src/model/detectors/table.js';
import type { FrequencyRange } from '../../src/model/range.js';
import type { Trace } from '../../src/model/trace.js';
import type { Curve } from '../../src/protocol/messages.js';

/** What a live trace and a held one share. */
export type Channels = Pick<
  Trace,
  'detector' | 'rbwHz' | 'fromHz' | 'toHz' | 'startHz' | 'stepHz' | 'levels'
>;

/** About one for each pixel. */
const CELLS_ACROSS = 1200;
/** Enough for the part outside a zoomed view, which shows only for a moment on zooming out. */
const CELLS_OUTSIDE_VIEW = 300;
/** Silence reads −∞ dB, which JSON cannot carry. */
const FLOOR_DB = -300;

/** The width of a cell at each frequency, fine enough for a linear and for a logarithmic axis. */
function cellWidths({ fromHz, toHz }: FrequencyRange, cells: number): (hz: number) => number {
  const lowestHz = Math.max(fromHz, toHz / 1e7);
  const ratio = Math.log(toHz / lowestHz) / cells;
  return (hz) => Math.max(1, Math.min((toHz - fromHz) / cells, Math.max(hz, lowestHz) * ratio));
}

/** The upper edge of each cell. The last cell has none. */
function cellEdges(extent: FrequencyRange, view?: FrequencyRange): number[] {
  const outside = cellWidths(extent, view ? CELLS_OUTSIDE_VIEW : CELLS_ACROSS);
  const inside = view && cellWidths(view, CELLS_ACROSS);
  const edges: number[] = [];
  for (let hz = extent.fromHz; hz < extent.toHz; edges.push(hz)) {
    if (!view || !inside || hz >= view.toHz) hz += outside(hz);
    else hz = hz >= view.fromHz ? hz + inside(hz) : Math.min(hz + outside(hz), view.fromHz);
  }
  edges.push(Infinity);
  return edges;
}

/** The highest reading in each cell, over all the traces of one detector and bandwidth. */
class Cells {
  private readonly level: Float64Array;
  private readonly atHz: Float64Array;
  /** A cell holds the upper end of a line that came unbroken from this frequency. */
  private readonly joinedFromHz: Float64Array;

  constructor(private readonly edges: readonly number[]) {
    this.level = new Float64Array(edges.length).fill(-Infinity);
    this.atHz = new Float64Array(edges.length);
    this.joinedFromHz = new Float64Array(edges.length).fill(Infinity);
  }

  add(trace: Channels): void {
    const { fromHz, toHz, startHz, stepHz, levels } = trace;
    const first = Math.max(0, Math.ceil((fromHz - startHz) / stepHz));
    const last = Math.min(levels.length - 1, Math.floor((toHz - startHz) / stepHz));
    let cell = 0;
    // Reaching back half a step joins the neighbouring steps of a sweep into one line.
    let runFromHz = fromHz - stepHz / 2;
    const put = (hz: number, level: number): void => {
      if (Number.isNaN(level)) return void (runFromHz = hz + stepHz);
      while (hz >= this.edges[cell]) cell++;
      if (runFromHz < this.joinedFromHz[cell]) this.joinedFromHz[cell] = runFromHz;
      if (level <= this.level[cell] && this.level[cell] > -Infinity) return;
      this.level[cell] = Math.max(level, FLOOR_DB);
      this.atHz[cell] = hz;
    };
    put(fromHz, levelAtEdge(trace, fromHz));
    for (let i = first; i <= last; i++) put(startHz + i * stepHz, levels[i]);
    put(toHz, levelAtEdge(trace, toHz));
  }

  toPoints(): Pick<Curve, 'frequenciesHz' | 'levels'> {
    const frequenciesHz: number[] = [];
    const levels: (number | null)[] = [];
    let before = -1;
    for (let cell = 0; cell < this.edges.length; cell++) {
      if (this.level[cell] === -Infinity) continue;
      if (before >= 0 && this.joinedFromHz[cell] > this.edges[before]) {
        frequenciesHz.push(Math.round((this.atHz[before] + this.atHz[cell]) / 2));
        levels.push(null);
      }
      frequenciesHz.push(Math.round(this.atHz[cell]));
      levels.push(Math.round(this.level[cell] * 100) / 100);
      before = cell;
    }
    return { frequenciesHz, levels };
  }
}

/** A trace answers up to its edges, which lie between channels: a 50 MHz one may have none inside. */
function levelAtEdge({ startHz, stepHz, levels }: Channels, hz: number): number {
  const place = Math.min(Math.max((hz - startHz) / stepHz, 0), levels.length - 1);
  const [below, above] = [levels[Math.floor(place)], levels[Math.ceil(place)]];
  return below === above ? below : below + (above - below) * (place % 1);
}

/**
 * Merges traces into one curve for each detector and bandwidth, of a few thousand points at most.
 * Every maximum is kept, at its own frequency. `view` is a range that is wanted in more detail.
 */
export function thin(traces: readonly Channels[], view?: FrequencyRange): Curve[] {
  const measured = traces.filter(({ levels }) => levels.length > 0);
  const extent = {
    fromHz: measured.reduce((hz, { fromHz }) => Math.min(hz, fromHz), Infinity),
    toHz: measured.reduce((hz, { toHz }) => Math.max(hz, toHz), 0),
  };
  const edges = cellEdges(extent, view);
  const curves = new Map<string, { detector: Detector; rbwHz: number; cells: Cells }>();
  for (const trace of measured) {
    const { detector, rbwHz } = trace;
    const key = `${detector} ${rbwHz}`;
    const curve = curves.get(key) ?? { detector, rbwHz, cells: new Cells(edges) };
    curves.set(key, curve);
    curve.cells.add(trace);
  }
  return [...curves.values()].map(({ cells, ...name }) => ({ ...name, ...cells.toPoints() }));
}
