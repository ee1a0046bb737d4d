import type { LimitClass, Mask, Segment } from '../model/limit-class.js';
import { contains } from '../model/range.js';
import { powerToDb } from '../units.js';

/** The day here, as YYYY-MM-DD. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60e3).toISOString().slice(0, 10);
}

export function segmentLevel({ fromHz, toHz, level, toLevel }: Segment, hz: number): number {
  if (toLevel === undefined) return level;
  return level + ((toLevel - level) * Math.log(hz / fromHz)) / Math.log(toHz / fromHz);
}

/** The segments that apply on a day. A dated one replaces an older one of the same range. */
export function segmentsOn({ segments }: Mask, day: string): Segment[] {
  const latest = new Map<string, Segment>();
  const due = segments.filter(({ since = '' }) => since <= day);
  // Not localeCompare, whose tables take 10 ms to load.
  const dayOf = ({ since }: Segment): number => (since ? Date.parse(since) : -Number.MAX_VALUE);
  for (const segment of due.sort((a, b) => dayOf(a) - dayOf(b))) {
    latest.set(`${segment.fromHz} ${segment.toHz}`, segment);
  }
  return [...latest.values()].sort((a, b) => a.fromHz - b.fromHz);
}

/** The limit among rising segments; NaN where there is none. */
export function levelAmong(
  segments: readonly Segment[],
  hz: number,
  edgeRule?: LimitClass['edgeRule'],
): number {
  const levels = segments.filter((s) => contains(s, hz)).map((s) => segmentLevel(s, hz));
  if (levels.length === 0) return NaN;
  return edgeRule === 'below' ? levels[0] : Math.min(...levels);
}

/** The limit of one of a class's masks at a frequency; NaN where it has none. */
export function limitAt(limitClass: LimitClass, mask: Mask, hz: number, day = today()): number {
  return levelAmong(segmentsOn(mask, day), hz, limitClass.edgeRule);
}

/** What a narrower filter takes off the limit: 20 log(RBW / 50 MHz), RSS-220 Annex 4(c). */
export function rbwCorrectionDb(mask: Mask, rbwHz: number): number {
  if (mask.otherRbw !== 'narrower' || mask.rbwHz === undefined) return 0;
  return Math.min(0, powerToDb((rbwHz / mask.rbwHz) ** 2));
}
