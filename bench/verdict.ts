/** What holding and judging cost. `tsx bench/verdict.ts [scale]`; a scale under 1 is a quick run. */
import { MaxHold } from '../src/hold/max-hold.js';
import { rss220 } from '../src/limits/rss-220.js';
import { captureOf } from '../src/model/hold.js';
import type { Trace } from '../src/model/trace.js';
import { Judge } from '../src/verdict/judge.js';
import { seeded } from '../test/support/signal.js';
import { toneTrace } from '../test/support/traces.js';
import { reportBudgets } from './support/budgets.js';
import { median } from './support/statistics.js';

const scale = Number(process.argv[2] ?? 1);
const random = seeded(1);

function noise(fromHz: number, spanHz: number, rbwHz = 1e6): Trace {
  return toneTrace({ fromHz, toHz: fromHz + spanHz, rbwHz, floor: () => -100 + 3 * random() });
}

function medianMs(runs: number, work: (run: number) => void): number {
  const times = Array.from({ length: runs }, (_, run) => {
    const start = performance.now();
    work(run);
    return performance.now() - start;
  });
  return median(times);
}

/** One update of a hold that starts with `held`. Each update lifts some channel, the dearest case. */
function updateMs(held: Trace[], changing: Trace, runs: number): number {
  const [hold, judge] = [new MaxHold(), new Judge(rss220.indoor)];
  for (const trace of held) hold.add(trace);
  const levels = changing.levels.slice();
  return medianMs(runs, (run) => {
    levels[run % levels.length] += 4;
    hold.add({ ...changing, levels: levels.slice(), startSeconds: run / 100 });
    judge.judge([captureOf(hold.snapshot())]);
  });
}

function sweepMs(steps: number): number {
  const traces = Array.from({ length: Math.ceil(steps * scale) }, (_, i) =>
    noise(2e9 + i * 2e6, 2e6),
  );
  return updateMs(traces, traces[0], 21);
}

const [small, large] = [sweepMs(1000), sweepMs(10_000)];
const rows = [
  ['Update, 50 MHz in 1 MHz bins (ms)', updateMs([], noise(6.5e9, 50e6), 1001), 0.5],
  ['Update, 76 MHz in 1 kHz bins (ms)', updateMs([], noise(1164e6, 76e6 * scale, 1e3), 51), 5],
  ['Update, 10,000 steps held (ms)', large, 150],
  ['10,000 steps over 1,000 (ratio)', large / small, 25],
] as const;

reportBudgets(
  rows.map(([what, value, most]) => [what, value.toPrecision(3), `at most ${most}`, value <= most]),
);
