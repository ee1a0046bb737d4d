import { groupBy, memo } from '../memo.js';
import { isLiveAnalyser, type HeldTrace } from '../model/hold.js';
import type { FrequencyRange } from '../model/range.js';

/** Finds what overlaps a range among a sweep's thousands of traces, without looking at them all. */
export class RangeIndex<T extends FrequencyRange> {
  private readonly items: T[];
  /** The highest `toHz` of the items up to each one. */
  private readonly reach: number[];

  constructor(items: readonly T[]) {
    this.items = items.toSorted((a, b) => a.fromHz - b.fromHz);
    let reachHz = -Infinity;
    this.reach = this.items.map(({ toHz }) => (reachHz = Math.max(reachHz, toHz)));
  }

  /** Those that overlap or touch. */
  over({ fromHz, toHz }: FrequencyRange): T[] {
    let [low, high] = [0, this.items.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.reach[middle] < fromHz) low = middle + 1;
      else high = middle;
    }
    const found: T[] = [];
    for (let i = low; i < this.items.length && this.items[i].fromHz <= toHz; i++) {
      if (this.items[i].toHz >= fromHz) found.push(this.items[i]);
    }
    return found;
  }
}

export function filterOf({ detector, rbwHz, analyser }: HeldTrace): string {
  return analyser ? `${analyser.detector} ${analyser.rbwHz}` : `${detector} ${rbwHz}`;
}

const indexOf = memo((traces: readonly HeldTrace[]) => {
  const groups = [...groupBy(traces, filterOf)];
  return new Map(groups.map(([filter, group]) => [filter, new RangeIndex(group)]));
});

/** Those of `traces` that look at some of a trace's range through the same detector and filter. */
export function alike(trace: HeldTrace, traces: readonly HeldTrace[]): HeldTrace[] {
  return indexOf(traces).get(filterOf(trace))?.over(trace) ?? [];
}

const byTuning = memo((traces: readonly HeldTrace[]) => groupBy(traces, (t) => t.centerHz));

/** Those of `traces` that were taken at a trace's tuning, through the same or another filter. */
export function tunedAlike({ centerHz }: HeldTrace, traces: readonly HeldTrace[]): HeldTrace[] {
  return byTuning(traces).get(centerHz) ?? [];
}

/** An analyser's scans that may have led to one of its final readings or closer looks. */
export function scansBehind(trace: HeldTrace, traces: readonly HeldTrace[]): HeldTrace[] {
  return traces.filter((scan) => {
    const { analyser, fromHz, toHz } = scan;
    // A live analyser's wide window is no scan, and its noise says nothing of a narrow filter's.
    const isWindow = isLiveAnalyser(scan) && scan.rbwHz > 3 * trace.rbwHz;
    const findsAll =
      !isWindow && (analyser?.detector === 'peak' || analyser?.detector === 'sample');
    const isOver = scan !== trace && fromHz <= trace.toHz && trace.fromHz <= toHz;
    return isOver && analyser && (findsAll || filterOf(scan) === filterOf(trace));
  });
}
