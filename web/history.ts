import uPlot from 'uplot';
import { levelAt } from './curves.js';
import { byId, onResize } from './dom.js';
import { limitsFor } from './limit-lines.js';
import { worstCheck } from './margins.js';
import type { State } from './state.js';
import { axisStyle, colour } from './theme.js';

const STEP_SECONDS = 0.25;
const SHORTEST_SECONDS = 30;
const LONGEST_SECONDS = 600;
/** A longer silence breaks the lines. */
const BREAK_SECONDS = 2.5;

interface Moment {
  readonly seconds: number;
  held: number | null;
  live: number | null;
}

/** The worst margin of the live curves, which shows that a change helped even before a reset. */
function liveMargin({ live, held, limits }: State): number | null {
  // The first picture may lack the detector that is worst off.
  const shown = new Set(live.map(({ detector }) => detector));
  if (held.some(({ detector }) => detector !== 'peak' && !shown.has(detector))) return null;
  let worstDb = Infinity;
  for (const curve of live) {
    for (const limit of limitsFor(curve, limits)) {
      for (const hz of limit.onlyAt ? [limit.onlyAt.frequencyHz ?? 0] : curve.frequenciesHz) {
        const marginDb = (levelAt(limit, hz) ?? NaN) - (levelAt(curve, hz) ?? NaN);
        if (marginDb < worstDb) worstDb = marginDb;
      }
    }
  }
  return worstDb < Infinity ? worstDb : null;
}

function age(seconds: number): string {
  if (seconds === 0) return 'now';
  return seconds <= -60 && seconds % 60 === 0 ? `${-seconds / 60} min` : `${-seconds} s`;
}

function shadeBelowZero(plot: uPlot): void {
  const { left, top, width, height } = plot.bbox;
  const y = plot.valToPos(0, 'y', true);
  plot.ctx.save();
  plot.ctx.fillStyle = `${colour('fail')}24`;
  plot.ctx.fillRect(left, y, width, top + height - y);
  plot.ctx.fillStyle = colour('limit');
  plot.ctx.fillRect(left, y, width, devicePixelRatio);
  plot.ctx.restore();
}

/** The worst margin over the last ten minutes. */
export class History {
  private readonly plot: uPlot;
  private readonly moments: Moment[] = [];

  constructor(private readonly state: State) {
    const line = (name: string, width: number): uPlot.Series => ({
      stroke: () => colour(name),
      width,
      points: { show: false },
    });
    const options: uPlot.Options = {
      width: 300,
      height: 100,
      padding: [8, 18, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: (_, least) => [Math.min(least ?? 0, -SHORTEST_SECONDS), 0] },
        y: { range: (_, least, most) => [Math.min(0, least ?? 0) - 2, Math.max(0, most ?? 0) + 2] },
      },
      series: [{}, line('accent', 1), line('text', 2)],
      axes: [
        { ...axisStyle(), size: 26, incrs: [10, 30, 60, 120, 300], values: (_, at) => at.map(age) },
        {
          ...axisStyle(),
          size: 42,
          space: 22,
          incrs: [1, 2, 5, 10, 20, 50, 100],
          values: (_, splits) =>
            splits.map((db) => (db > 0 ? `+${db}` : `${db}`.replace('-', '−'))),
        },
      ],
      hooks: { drawAxes: [shadeBelowZero] },
    };
    this.plot = new uPlot(options, [[], [], []], byId('history'));
    onResize(byId('history'), (width, height) => this.plot.setSize({ width, height }));
  }

  /** Notes the margins as they stand. Within one step the worse is kept. */
  note(): void {
    const seconds = performance.now() / 1000;
    const held = worstCheck(this.state.result)?.marginDb ?? null;
    const live = liveMargin(this.state);
    const last = this.moments.at(-1);
    if (last && seconds - last.seconds < STEP_SECONDS) {
      last.held = held;
      last.live = live === null ? last.live : Math.min(live, last.live ?? live);
      return;
    }
    if (last && seconds - last.seconds > BREAK_SECONDS) {
      this.moments.push({ seconds: last.seconds + STEP_SECONDS, held: null, live: null });
    }
    this.moments.push({ seconds, held, live });
    while (this.moments[0].seconds < seconds - LONGEST_SECONDS) this.moments.shift();
  }

  show(): void {
    const moments = this.moments;
    const ended = this.state.health.state === 'ended';
    const now = (ended ? moments.at(-1)?.seconds : undefined) ?? performance.now() / 1000;
    this.plot.setData([
      moments.map(({ seconds }) => seconds - now),
      moments.map(({ live }) => live),
      moments.map(({ held }) => held),
    ]);
  }
}
