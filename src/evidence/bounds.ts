import { levelAt, type Reading } from '../hold/reading.js';
import { once } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import type { Reason } from '../model/result.js';
import type { Surroundings } from './evidence.js';
import type { Limitation, Lower, Upper } from './limitation.js';
import { LIMITATIONS } from './limitations/list.js';
import type { Sending } from './sending.js';
import { sightOf, type Sight } from './view.js';

const isGiven = <T>(bound: T | undefined): bound is T => bound !== undefined;

function uppersOf(
  sight: Sight,
  sending: Sending,
  limitations: readonly Limitation[] = LIMITATIONS,
): Upper[] {
  return limitations.map(({ upper }) => upper?.(sight, sending)).filter(isGiven);
}

/** Why some limitations leave a trace with no upper bound, for a check that judges no level. */
export function obstaclesOf(
  trace: HeldTrace,
  limitations: readonly Limitation[],
  sending: Sending = { stepped: false },
): Reason[] {
  return uppersOf(sightOf(trace), sending, limitations)
    .filter(({ aboveDb }) => aboveDb === Infinity)
    .map(({ reason }) => reason(trace.fromHz));
}

export function causesOf(
  sight: Sight,
  around: Surroundings,
  limitations: readonly Limitation[] = LIMITATIONS,
): Lower[] {
  return limitations.map(({ cause }) => cause?.(sight, around)).filter(isGiven);
}

/** The lowest of some lower bounds, or the reading if there are none. */
export function lowestOf(lowers: readonly Lower[], reading: Reading): number {
  let lowest = reading.level;
  for (let i = 0; i < lowers.length && lowest > -Infinity; i++) {
    lowest = Math.min(lowest, lowers[i].at(reading));
  }
  return lowest;
}

/** Readings under this level have no lower bound. */
export function noneUnder(lowers: readonly Lower[]): number {
  return Math.max(...lowers.map((lower) => lower.noneUnder ?? -Infinity));
}

const sumDb = (uppers: readonly Upper[]): number =>
  uppers.reduce((sum, { aboveDb = 0 }) => sum + aboveDb, 0);

/** Where a trace puts the level that is asked of it, whatever made that level. */
export class Bounds<S extends Sight = Sight> {
  readonly uppers: readonly Upper[];
  /** Throughout the trace, the upper bound is `aboveDb` over these. */
  readonly upperLevels: Float32Array;
  readonly aboveDb: number;
  readonly lowers: () => readonly Lower[];

  constructor(
    readonly view: S,
    readonly sending: Sending,
  ) {
    this.uppers = uppersOf(view, sending);
    this.upperLevels = this.uppers.find(({ levels }) => levels)?.levels ?? view.trace.levels;
    this.aboveDb = sumDb(this.uppers);
    this.lowers = once(() =>
      LIMITATIONS.map(({ lower }) => lower?.(view, sending)).filter(isGiven),
    );
  }

  /** It has an upper bound at every frequency. */
  get isBounded(): boolean {
    return this.aboveDb < Infinity;
  }

  /** It has one near its points only. */
  get isPointwise(): boolean {
    return !this.isBounded && sumDb(this.uppers.filter(({ near }) => !near)) < Infinity;
  }

  upperAt(hz: number, asker: HeldTrace = this.view.trace): number {
    const apart = this.uppers.find(({ near }) => near);
    const level = apart?.near?.(hz, asker) ?? levelAt(this.view.trace, this.upperLevels, hz);
    const upper = level + sumDb(this.uppers.filter((each) => each !== apart));
    return Number.isNaN(upper) ? Infinity : upper;
  }

  /** What the way of reading added, and what `causes` did, both come off. */
  lowerAt(reading: Reading, causes: readonly Lower[] = []): number {
    const own = lowestOf(this.lowers(), reading);
    return own > -Infinity ? own - reading.level + lowestOf(causes, reading) : own;
  }
}
