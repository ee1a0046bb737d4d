import { clipSegment, levelAt, marginOf, worse, type Reading } from '../hold/reading.js';
import { RangeIndex } from '../hold/trace-index.js';
import { segmentLevel } from '../limits/limit-at.js';
import { memo, once } from '../memo.js';
import { isLiveAnalyser } from '../model/hold.js';
import type { Segment } from '../model/limit-class.js';
import { contains, intersect, unite, type FrequencyRange } from '../model/range.js';
import { provenAt, sawTheSame } from './same-state.js';
import { searchIn, without, worstIn } from './view.js';
import type { Witness } from './witness.js';

/** An upper bound against its limit. */
export interface Ceiling extends Reading {
  /** Whose bound it is. */
  readonly by: Witness;
}

/** Two readings of one steady level differ by less than this. */
const SAME_LEVEL_DB = 1;

/** Stands in for no bound during a search, so that the highest reading is still the worst. */
const FAR_DB = 1e4;

/** Two views meet over some width, or where one is a single frequency. */
function shared(a: FrequencyRange, b: FrequencyRange): FrequencyRange | undefined {
  const point = [a, b].find(({ fromHz, toHz }) => fromHz === toHz);
  return point ?? intersect(a, b);
}

/** A live analyser went back with a narrower filter, which shows where in the wider one a line lies. */
function supersedes(lender: Witness, asker: Witness): boolean {
  const [narrow, wide] = [lender, asker].map(({ bounds }) => bounds.view.trace);
  const isOneRun =
    lender.capture === asker.capture && isLiveAnalyser(narrow) && isLiveAnalyser(wide);
  return isOneRun && asker.bounds.view.mask.otherRbw === 'wider' && narrow.rbwHz < wide.rbwHz;
}

function mayLend(asker: Witness, lender: Witness): boolean {
  if (lender === asker) return false;
  if (lender.capture === asker.capture && asker.bounds.uppers.some((u) => u.ofStream)) return false;
  if (lender.bounds.isPointwise || supersedes(lender, asker)) return true;
  const range = shared(asker.bounds.view, lender.bounds.view);
  return range !== undefined && sawTheSame(asker, lender, range);
}

type Reach = FrequencyRange & { readonly witness: Witness };

function reachesOf(witness: Witness): Reach[] {
  const { view, isBounded, isPointwise } = witness.bounds;
  if (!isBounded && !isPointwise) return [];
  const extraHz = isPointwise ? view.trace.rbwHz : 0;
  return unite(view.pieces).map(({ fromHz, toHz }) => ({
    fromHz: fromHz - extraHz,
    toHz: toHz + extraHz,
    witness,
  }));
}

/** The lowest upper bound at one frequency. Bounds that cross are of two states, and the higher stands. */
function narrowed(asker: Witness, at: Omit<Reading, 'level'>, lenders: RangeIndex<Reach>): Ceiling {
  const { frequencyHz: hz, limit } = at;
  const { view, uppers } = asker.bounds;
  const read = { frequencyHz: hz, limit, level: levelAt(view.trace, view.trace.levels, hz) };
  let best = { ...read, level: asker.bounds.upperAt(hz), by: asker };
  for (const { witness: by } of lenders.over({ fromHz: hz, toHz: hz })) {
    const lent = uppers.reduce(
      (level, { missedDb }) => level + (missedDb?.(hz, by.bounds.view.trace) ?? 0),
      by.bounds.upperAt(hz, view.trace),
    );
    const proven = lent < read.level && !supersedes(by, asker) ? provenAt(asker, read) : -Infinity;
    const level = Math.max(lent, proven);
    const isLower = level + by.uncertaintyDb < best.level + best.by.uncertaintyDb;
    // An analyser's point may have missed the top of what this has proven.
    const isOwn = lent < proven && by.bounds.view.trace.analyser !== undefined;
    if (isLower && lent >= proven - SAME_LEVEL_DB)
      best = { ...read, level, by: isOwn ? asker : by };
  }
  return best;
}

/** The least margin that is left in some pieces of a view. */
function ceilingIn(
  asker: Witness,
  pieces: readonly Segment[],
  reaches: readonly Reach[],
): Ceiling | undefined {
  const { view, upperLevels, aboveDb } = asker.bounds;
  const { trace } = view;
  if (reaches.length === 0) {
    const worst = worstIn({ trace, pieces }, upperLevels);
    return worst && { ...worst, level: worst.level + aboveDb, by: asker };
  }
  const lenders = new RangeIndex(reaches);
  // The search runs on the trace's own levels, so the limit moves instead.
  const shiftDb = Math.min(aboveDb, FAR_DB);
  const ceilingAt = (reading: Reading): Ceiling =>
    narrowed(asker, { ...reading, limit: reading.limit + shiftDb }, lenders);
  const lowered = (reading: Reading): number =>
    Math.min(reading.level, ceilingAt(reading).level - shiftDb);
  const moved = pieces.map((piece) => clipSegment(piece, piece, -shiftDb));
  const hz = searchIn({ trace, pieces: moved }, upperLevels, { lowered })?.frequencyHz;
  if (hz === undefined) return undefined;
  const limits = pieces.filter((piece) => contains(piece, hz)).map((p) => segmentLevel(p, hz));
  return narrowed(asker, { frequencyHz: hz, limit: Math.min(...limits) }, lenders);
}

/** Both bounds are the reading, and that is within the limit. */
export function passesExactly({ bounds, uncertaintyDb }: Witness): boolean {
  const worst = bounds.uppers.length === 0 ? worstIn(bounds.view) : undefined;
  if (!worst || marginOf(worst) < uncertaintyDb) return false;
  return bounds.lowerAt(worst) === worst.level;
}

/** The witnesses of one state of the device, which narrow each other's upper bounds. */
export class Witnesses {
  private readonly index = once(() => new RangeIndex(this.all.flatMap(reachesOf)));
  private readonly reachesFor = memo((asker: Witness) =>
    this.index()
      .over(asker.bounds.view)
      .filter(({ witness }) => mayLend(asker, witness)),
  );

  constructor(private readonly all: readonly Witness[]) {}

  /** The parts of a view's range in which no other has an upper bound. */
  unanswered(asker: Witness): readonly Segment[] {
    const throughout = this.reachesFor(asker).filter(({ witness }) => witness.bounds.isBounded);
    return without(asker.bounds.view.limits, throughout);
  }

  /** No other can lower its upper bound, or it is exact and within the limit. */
  isAlone(asker: Witness): boolean {
    return passesExactly(asker) || this.reachesFor(asker).length === 0;
  }

  /** The upper bound with the least margin. Undefined if the view has no reading. */
  ceilingOf(asker: Witness): Ceiling | undefined {
    const { view, isBounded } = asker.bounds;
    if (view.pieces.length === 0) return undefined;
    if (this.isAlone(asker)) return ceilingIn(asker, view.pieces, []);
    const reaches = this.reachesFor(asker);
    const open = this.unanswered(asker);
    const points = isBounded ? reaches.filter(({ witness }) => witness.bounds.isPointwise) : [];
    const answered = without(view.pieces, open);
    return worse(ceilingIn(asker, open, points), ceilingIn(asker, answered, reaches));
  }
}
