import { lowestOf, noneUnder } from '../evidence/bounds.js';
import type { Lower, Upper } from '../evidence/limitation.js';
import type { Ceiling, Witnesses } from '../evidence/narrowing.js';
import { searchIn, worstIn } from '../evidence/view.js';
import type { Witness } from '../evidence/witness.js';
import { levelAt, marginOf, type Reading } from '../hold/reading.js';
import type { FrequencyRange } from '../model/range.js';
import type { Reason, Verdict } from '../model/result.js';
import { formatHz, formatRange } from '../units.js';
import type { Finding } from './finding.js';

/** Where the true level lies at one frequency, and its limit there. */
export interface Interval {
  readonly lower: number;
  readonly upper: number;
  readonly limit: number;
}

/** Bounds this near each other are one level. */
const SAME_DB = 0.1;

/** The one rule. A level that is exactly on the limit is within it. */
export function statusOf({ lower, upper, limit }: Interval): Verdict {
  const isWithin = (level: number): boolean => marginOf({ frequencyHz: 0, level, limit }) >= 0;
  if (!isWithin(lower)) return 'fail';
  return isWithin(upper) ? 'pass' : 'inconclusive';
}

export function tooShort(range: FrequencyRange, rbwHz: number): Reason {
  return {
    code: 'too-short',
    message: `The record is too short for the ${formatHz(rbwHz)} filter from ${formatRange(range)}. Record for longer, or give --periodic if it repeats.`,
  };
}

function uncertain(uncertaintyDb: number): Reason {
  return {
    code: 'uncertainty',
    message: `The margin is within the measurement uncertainty of ${uncertaintyDb} dB. Lower the emission, or the uncertainty.`,
  };
}

/** What a witness reads at one frequency, and all that it allows there. */
class Point {
  readonly read: Reading;
  /** Only an excess is asked for its cause. */
  private readonly causes: readonly Lower[];
  readonly lower: number;

  constructor(
    readonly witness: Witness,
    { frequencyHz, limit }: Reading,
  ) {
    const { trace } = witness.bounds.view;
    this.read = { frequencyHz, limit, level: levelAt(trace, trace.levels, frequencyHz) };
    this.causes = marginOf(this.read) < 0 ? witness.causes() : [];
    this.lower = witness.bounds.lowerAt(this.read, this.causes);
  }

  /** The reading, unless that means nothing by itself. */
  get level(): number {
    const shown = this.witness.bounds.lowers().filter(({ isShown }) => isShown);
    return lowestOf(shown, this.read);
  }

  /** Those that raise the upper bound here. */
  get uppers(): Upper[] {
    const { view, uppers } = this.witness.bounds;
    const { level } = this;
    return uppers.filter(
      ({ levels }) => !levels || levelAt(view.trace, levels, this.read.frequencyHz) > level,
    );
  }

  /** Why an excess here is not proven. Empty if it is, or if there is none. */
  get excuse(): Reason[] {
    const { read, lower } = this;
    if (marginOf(read) >= 0 || marginOf({ ...read, level: lower }) < 0) return [];
    const all = [...this.witness.bounds.lowers(), ...this.causes];
    const lowest = lowestOf(all, read);
    const found = all.find((each) => each.at(read) <= Math.max(lowest, read.limit));
    return found ? [found.reason(read.frequencyHz)] : [];
  }

  get doubts(): Reason[] {
    return [...this.excuse, ...this.uppers.map(({ reason }) => reason(this.read.frequencyHz))];
  }
}

function reasonsAt(point: Point, own: Point, status: Verdict, open: Interval): Reason[] {
  if (status === 'pass') return point.uppers.flatMap(({ onPass }) => onPass ?? []);
  if (status === 'fail') {
    const worst = worstIn(own.witness.bounds.view);
    // A final reading that fails is exact where it stands.
    const raising = point.uppers.filter(({ near }) => !near);
    return [
      ...raising.map(({ reason }) => reason(point.read.frequencyHz)),
      ...(worst ? new Point(own.witness, worst).excuse : []),
    ];
  }
  // A view that has a bound of its own adds nothing to the doubts about a better one.
  const isSecond = own.witness.bounds.isBounded && point.doubts.length > 0;
  const doubts = [...(isSecond ? [] : own.doubts), ...point.doubts];
  const { uncertaintyDb } = point.witness;
  // It is the uncertainty that leaves this open, if the bounds alone would decide it.
  const isClose = uncertaintyDb > 0 && statusOf(open) !== 'inconclusive';
  return isClose ? [uncertain(uncertaintyDb), ...doubts] : doubts;
}

/** A pass shows the most that the level can be. Anything else shows what was read. */
function figuresAt(point: Point, status: Verdict, { lower, upper }: Interval): Partial<Finding> {
  const { frequencyHz, limit } = point.read;
  const scaleDb = status === 'fail' ? 0 : (point.uppers.find((u) => u.scalesLimit)?.aboveDb ?? 0);
  const isRemote = point.uppers.length === 1 && point.uppers[0].isRemote;
  if (status !== 'inconclusive' && isRemote) return { reading: point.read };
  const level = status === 'pass' ? upper - scaleDb : point.level;
  const [isAbove, isBelow] = [upper - scaleDb > level + SAME_DB, lower < level - SAME_DB];
  const mayBeLower = isBelow && status !== 'fail';
  const levelBound = isAbove === mayBeLower ? undefined : isAbove ? 'lower' : 'upper';
  return { reading: { frequencyHz, level, limit: limit - scaleDb }, levelBound };
}

function findingAt(witness: Witness, { by, ...ceiling }: Ceiling): Finding {
  const own = new Point(witness, ceiling);
  const point = by === witness ? own : new Point(by, ceiling);
  const { level: upper, limit } = ceiling;
  // Only its own capture can fail a view, so that no merge changes a fail.
  const widened = { lower: own.lower - witness.failUncertaintyDb, upper: upper + by.uncertaintyDb };
  const status = statusOf({ ...widened, limit });
  const open = { lower: Math.min(upper, Math.max(own.lower, point.lower)), upper, limit };
  const lower = open.lower - witness.failUncertaintyDb;
  const { trace, rolledOff } = by.bounds.view;
  return {
    ...figuresAt(point, status, open),
    // Beyond the bandwidth only an excess counts.
    ...(rolledOff && status !== 'fail'
      ? { status: 'not-measured', reading: undefined }
      : { status }),
    reasons: reasonsAt(point, own, status, open),
    bounds: widened.upper - lower > SAME_DB ? { lower, upper: widened.upper, limit } : undefined,
    capture: by.capture,
    trace,
    borrowed: by !== witness,
  };
}

/** The lower bound that is furthest over the limit, if any is over. */
function provenExcess(witness: Witness): Reading | undefined {
  const { bounds, failUncertaintyDb } = witness;
  const worst = worstIn(bounds.view);
  if (!worst || marginOf(worst) >= -failUncertaintyDb) return undefined;
  const causes = witness.causes();
  const lowered = (reading: Reading): number => bounds.lowerAt(reading, causes);
  if (lowered(worst) > worst.level - 1e-3) return worst;
  const ignoredLevel = noneUnder([...bounds.lowers(), ...causes]);
  const search = { belowDb: -failUncertaintyDb, lowered, ignoredLevel };
  return searchIn(bounds.view, bounds.view.trace.levels, search);
}

/** A view with no readings says only why, and nothing where another has some. */
function withoutReadings(witness: Witness, peers: Witnesses): Finding | undefined {
  const { view, uppers } = witness.bounds;
  const [open] = peers.unanswered(witness);
  if (!open) return undefined;
  const faults = uppers.filter(({ ofStream }) => ofStream || view.unreached);
  const reasons = faults.map(({ reason }) => reason(open.fromHz));
  const status = faults.length > 0 && !view.rolledOff ? 'inconclusive' : 'not-measured';
  return {
    status,
    reasons: view.unreached ? reasons : [...reasons, tooShort(open, view.trace.rbwHz)],
  };
}

/** What one view says about its mask, narrowed by the others of its state. */
export function decide(witness: Witness, peers: Witnesses): Finding | undefined {
  const excess = provenExcess(witness);
  const upper = excess && witness.bounds.upperAt(excess.frequencyHz);
  const ceiling = excess
    ? { ...excess, level: Number(upper), by: witness }
    : peers.ceilingOf(witness);
  return ceiling ? findingAt(witness, ceiling) : withoutReadings(witness, peers);
}
