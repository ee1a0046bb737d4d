import { descriptionOf } from '../../src/model/detectors/table.js';
import type { Result } from '../../src/model/result.js';
import type { Curve } from '../../src/protocol/messages.js';
import { heldTraceOf } from '../../src/stored/stored-traces.js';
import { formatHz } from '../../src/units.js';
import { thin } from '../websocket/thin.js';

const BARS = ' ▁▂▃▄▅▆▇█';
const ROWS = 5;
const LABEL_WIDTH = 8;
const LEAST_RANGE_DB = 12;
const MOST_RANGE_DB = 60;

function spanOf({ frequenciesHz }: Curve): number {
  return frequenciesHz[frequenciesHz.length - 1] - frequenciesHz[0];
}

/** The highest level in each column; −∞ where nothing was measured. */
function columnsOf(curve: Curve, width: number): number[] {
  const { frequenciesHz, levels } = curve;
  const columns = new Array<number>(width).fill(-Infinity);
  const columnOf = (i: number): number =>
    Math.round(((frequenciesHz[i] - frequenciesHz[0]) / spanOf(curve)) * (width - 1));
  levels.forEach((level, i) => {
    if (level === null) return;
    const next = typeof levels[i + 1] === 'number' ? columnOf(i + 1) : 0;
    for (let x = columnOf(i); x < Math.max(columnOf(i) + 1, next); x++) {
      columns[x] = Math.max(columns[x], level);
    }
  });
  return columns;
}

function axisOf(curve: Curve, unit: string, width: number): string {
  const [fromHz] = curve.frequenciesHz;
  const [from, to] = [formatHz(fromHz, 5), formatHz(fromHz + spanOf(curve), 5)];
  const title = ` ${descriptionOf(curve.detector).title}, held, ${unit} `;
  const room = width - from.length - to.length;
  const middle = title.length > room ? '' : title.padStart((room + title.length) / 2);
  return from + middle.padEnd(room) + to;
}

/** The widest held curve that is not a peak's, in block characters. */
export function textPlot({ traces, unit }: Result, lineWidth: number): string[] {
  const width = lineWidth - LABEL_WIDTH;
  const held = traces.filter(({ detector }) => detector !== 'peak').map(heldTraceOf);
  const [curve] = thin(held)
    .filter((each) => spanOf(each) > 0)
    .sort((a, b) => spanOf(b) - spanOf(a));
  if (!curve || width < 30) return [];
  const columns = columnsOf(curve, width);
  const top = Math.max(...columns);
  const depthDb = top - Math.min(...columns.filter(Number.isFinite));
  const rangeDb = Math.min(MOST_RANGE_DB, Math.max(LEAST_RANGE_DB, depthDb));
  const eighths = columns.map((level) =>
    level === -Infinity ? 0 : Math.max(1, Math.round(8 * ROWS * (1 + (level - top) / rangeDb))),
  );
  const labels = { 0: top.toFixed(1), [ROWS - 1]: (top - rangeDb).toFixed(1) };
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const bars = eighths.map((n) => BARS[Math.min(8, Math.max(0, n - 8 * (ROWS - 1 - row)))]);
    return `${labels[row] ?? ''} `.padStart(LABEL_WIDTH) + bars.join('');
  });
  return [...rows, ' '.repeat(LABEL_WIDTH) + axisOf(curve, unit, width)];
}
