import { ambientOf, type Evidence } from '../evidence/evidence.js';
import { faultsOf } from '../evidence/faults.js';
import { viewsOf, without, worstIn, type View } from '../evidence/view.js';
import type { Reading } from '../hold/reading.js';
import { RangeIndex } from '../hold/trace-index.js';
import { segmentsOn } from '../limits/limit-at.js';
import { groupBy, memo } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import type { Mask, Segment } from '../model/limit-class.js';
import { unite, type FrequencyRange } from '../model/range.js';
import type { Finding } from './finding.js';
import { judgeView, type Context } from './judge-view.js';

export interface CapturedView {
  readonly view: View;
  readonly capture: number;
}

export interface MaskOutcome {
  readonly mask: Mask;
  readonly findings: readonly Finding[];
  /** The readings that were judged. */
  readonly views: readonly CapturedView[];
}

/** Judges one mask again and again, and looks only at the levels that changed in between. */
export class MaskJudge {
  readonly segments: readonly Segment[];
  readonly viewsOf = memo((trace: HeldTrace) => viewsOf(trace, this.mask, this.segments));
  /** By the levels, which a held trace keeps for as long as none of them rises. */
  private readonly worstOf = memo<Float32Array, Map<string, Reading | undefined>>(() => new Map());
  /** These rest on their own trace alone, so no other trace can change them. */
  private readonly plainPasses = new WeakMap<View, Finding>();

  constructor(
    readonly mask: Mask,
    day: string,
  ) {
    this.segments = segmentsOn(mask, day);
  }

  judge(evidence: Evidence): MaskOutcome {
    const { minElevationDeg } = this.mask;
    const views = evidence.captures.flatMap(({ traces, elevationDeg }, capture) => {
      if (minElevationDeg !== undefined && !(Number(elevationDeg) >= minElevationDeg)) return [];
      return this.bestViews(traces).map((view) => ({ view, capture }));
    });
    return { mask: this.mask, views, findings: views.map((v) => this.findingOf(v, evidence)) };
  }

  findingOf({ view, capture }: CapturedView, evidence: Evidence): Finding {
    const known = this.plainPasses.get(view);
    if (known?.capture === capture) return known;
    const held = evidence.captures[capture];
    const benchDb = view.trace.calibration?.uncertaintyDb ?? 0;
    const context: Context = {
      mask: this.mask,
      siblings: held.traces,
      ambient: ambientOf(held),
      sweeping: held.phase === 'sweeping',
      uncertaintyDb: Math.max(benchDb, evidence.uncertaintyDb),
      failUncertaintyDb: Math.max(benchDb, held.uncertaintyDb ?? evidence.uncertaintyDb),
    };
    const finding = { ...judgeView(view, this.worstIn(view), context), capture };
    if (finding.status === 'pass' && !view.trace.peakLevels) this.plainPasses.set(view, finding);
    return finding;
  }

  private worstIn(view: View): Reading | undefined {
    if (view.pieces.length === 0) return undefined;
    const known = this.worstOf(view.trace.levels);
    const key = view.pieces.map(({ fromHz, toHz, level }) => `${fromHz} ${toHz} ${level}`).join();
    if (!known.has(key)) known.set(key, worstIn(view, view.trace.levels));
    return known.get(key);
  }

  /** Lower is nearer to what the standard asks for. */
  private rankOf({ trace, pieces, holes, canPass, canFail }: View): number {
    if (pieces.length === 0) return holes.length > 0 ? 0 : Infinity;
    const distance = Math.abs(Math.log10(trace.rbwHz / (this.mask.rbwHz ?? trace.rbwHz)));
    return distance + (canPass ? 0 : 200) + (canFail ? 0 : 100);
  }

  /**
   * Within a capture, a second-best reading counts only where there is no better one: a widened
   * filter, a narrower peak window, a peak trace beside a quasi-peak one, a record too short.
   */
  bestViews(traces: readonly HeldTrace[]): View[] {
    const ranks = groupBy(traces.flatMap(this.viewsOf), (view) => this.rankOf(view));
    if (ranks.size <= 1) return [...ranks.values()].flat();
    const best: View[] = [];
    let covered: FrequencyRange[] = [];
    for (const [, views] of [...ranks].sort(([a], [b]) => a - b)) {
      const better = new RangeIndex(covered);
      for (const view of views) best.push(...beside(view, better.over(view)));
      covered = unite([...covered, ...views.flatMap((v) => (v.canPass ? v.pieces : []))]);
    }
    return best;
  }
}

/** What is left of a view where `better` ones reach. Its faults count even if nothing is. */
function beside(view: View, better: readonly FrequencyRange[]): View[] {
  if (better.length === 0) return [view];
  const limits = without(view.limits, better);
  if (limits.length === 0 && faultsOf(view.trace).length === 0) return [];
  return [{ ...view, limits, pieces: without(view.pieces, better) }];
}
