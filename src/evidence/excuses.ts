import { highestReading, levelAt, worse, type Reading } from '../hold/reading.js';
import { alike } from '../hold/trace-index.js';
import { memo } from '../memo.js';
import { clippedCount } from '../model/health.js';
import { boundingLevels, type HeldTrace } from '../model/hold.js';
import type { Mask } from '../model/limit-class.js';
import { contains } from '../model/range.js';
import type { Reason } from '../model/result.js';
import * as reasons from './reasons.js';

/** A reason to think that an excess is the bench's and not the device's. */
export interface Excuse {
  holds(reading: Reading): boolean;
  reason(hz: number): Reason;
}

/** What a trace is judged among. */
export interface Surroundings {
  /** Of the same capture. */
  readonly siblings: readonly HeldTrace[];
  readonly ambient: readonly HeldTrace[];
  readonly mask: Mask;
  /** The capture is a sweep that has steps left. */
  readonly sweeping: boolean;
}

const AMBIENT_DB = 3;
const TUNING_DB = 6;
const STRONGEST_DB = 3;
const SAME_PEAK_DB = 6;

function readingIn(trace: HeldTrace, hz: number, levels = trace.levels): number {
  return contains(trace, hz) ? levelAt(trace, levels, hz) : NaN;
}

/** Tells whether a level is within 3 dB of that with the device off. */
export function ambientTest(
  trace: HeldTrace,
  ambient: readonly HeldTrace[],
): (reading: Omit<Reading, 'limit'>) => boolean {
  const rooms = alike(trace, ambient);
  return ({ frequencyHz, level }) =>
    rooms.some((room) => level - readingIn(room, frequencyHz, boundingLevels(room)) <= AMBIENT_DB);
}

function otherTunings(trace: HeldTrace, siblings: readonly HeldTrace[]): HeldTrace[] {
  return alike(trace, siblings).filter(({ centerHz }) => centerHz !== trace.centerHz);
}

function confirms(others: readonly HeldTrace[], { frequencyHz, level, limit }: Reading): boolean {
  return others.some((other) => readingIn(other, frequencyHz) > Math.max(limit, level - TUNING_DB));
}

function tuningTest(
  trace: HeldTrace,
  siblings: readonly HeldTrace[],
): (reading: Reading) => boolean {
  const others = otherTunings(trace, siblings);
  const patient = others.filter((other) => other.watchedSeconds >= 0.9 * trace.watchedSeconds);
  return (reading) => {
    const quiet = Math.min(reading.limit, reading.level - TUNING_DB);
    return (
      patient.some((other) => readingIn(other, reading.frequencyHz) < quiet) &&
      !confirms(others, reading)
    );
  };
}

/** A sweep goes back to every excess, and may yet find it to be the radio's, or its narrow window's. */
function sweepTest(
  trace: HeldTrace,
  { siblings, mask, sweeping }: Surroundings,
): (reading: Reading) => boolean {
  if (!sweeping || mask.otherRbw === 'narrower' || mask.atMaximum) return () => sweeping;
  const others = otherTunings(trace, siblings);
  return (reading) => !confirms(others, reading);
}

const strongestLevel = memo((traces: readonly HeldTrace[]) => {
  const narrow = traces.filter(({ detector }) => detector !== 'peak');
  return narrow.map((trace) => highestReading(trace)).reduce(worse, undefined)?.level ?? NaN;
});

/** Clipping makes spurs, but it only ever lowers the signal that caused it. */
function clippingTest(
  trace: HeldTrace,
  siblings: readonly HeldTrace[],
): (reading: Reading) => boolean {
  const { health, unclippedLevels = new Float32Array() } = trace;
  if (clippedCount(health) === 0) return () => false;
  return ({ frequencyHz, level, limit }) =>
    level < strongestLevel(siblings) - STRONGEST_DB &&
    !(readingIn(trace, frequencyHz, unclippedLevels) > limit);
}

/** At a step of the limit, an analyser's nearest point may lie well on the other side. */
function isBetweenPoints({ analyser, startHz, stepHz, rbwHz }: HeldTrace, hz: number): boolean {
  const position = (hz - startHz) / stepHz;
  return Boolean(analyser) && Math.abs(position - Math.round(position)) * stepHz > rbwHz / 4;
}

export function excusesFor(trace: HeldTrace, around: Surroundings): Excuse[] {
  const { siblings, ambient } = around;
  const clipped = (): Reason => reasons.clipped(clippedCount(trace.health));
  return [
    { holds: () => !trace.health.varied, reason: () => reasons.DEAD_INPUT },
    {
      holds: ({ frequencyHz }) => isBetweenPoints(trace, frequencyHz),
      reason: reasons.betweenPoints,
    },
    { holds: ambientTest(trace, ambient), reason: reasons.ambient },
    { holds: tuningTest(trace, siblings), reason: reasons.movesWithTuning },
    { holds: clippingTest(trace, siblings), reason: clipped },
    { holds: sweepTest(trace, around), reason: reasons.sweepUnfinished },
  ];
}

/**
 * Tells whether a settled record of the same capture answers for a short one's peak. It must have
 * seen about the same peak, and its meter must pass even when raised by the difference.
 */
export function settledTest(
  trace: HeldTrace,
  siblings: readonly HeldTrace[],
): (peak: Reading) => boolean {
  const dwells = alike(trace, siblings).filter(({ settled }) => settled);
  return ({ frequencyHz, level, limit }) =>
    dwells.some((dwell) => {
      const meter = readingIn(dwell, frequencyHz);
      const peak = readingIn(dwell, frequencyHz, dwell.settledPeakLevels);
      const shortfallDb = Math.max(0, level - Math.max(meter, peak));
      return shortfallDb <= SAME_PEAK_DB && meter + shortfallDb <= limit;
    });
}
