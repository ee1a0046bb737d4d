import type { TimedLevel } from '../model/result.js';

const MAX_ENTRIES = 2048;

/** Stretches this close in level tell the same story. */
const ALIKE_DB = 1;

export function restLevelOf({ level, restLevel = level }: TimedLevel): number {
  return restLevel;
}

function joined(a: TimedLevel, b: TimedLevel): TimedLevel {
  return {
    ...(b.level > a.level ? b : a),
    ...((a.restLevel ?? b.restLevel) !== undefined && {
      restLevel: Math.max(restLevelOf(a), restLevelOf(b)),
    }),
    fromSeconds: a.fromSeconds,
    toSeconds: Math.max(a.toSeconds, b.toSeconds),
  };
}

function joinAlike(entries: readonly TimedLevel[]): TimedLevel[] {
  const kept: TimedLevel[] = [];
  let [lowest, lowestRest] = [NaN, NaN];
  for (const entry of entries) {
    const last = kept.at(-1);
    lowest = Math.min(lowest, entry.level);
    lowestRest = Math.min(lowestRest, restLevelOf(entry));
    const both = last && joined(last, entry);
    if (both && Math.max(both.level - lowest, restLevelOf(both) - lowestRest) < ALIKE_DB) {
      kept[kept.length - 1] = both;
    } else {
      kept.push(entry);
      [lowest, lowestRest] = [entry.level, restLevelOf(entry)];
    }
  }
  return kept;
}

function joinPairs(entries: readonly TimedLevel[]): TimedLevel[] {
  return entries.flatMap((entry, i) => (i % 2 ? [] : [joined(entry, entries[i + 1] ?? entry)]));
}

/**
 * Adds a stretch to a series of bounded length. When that is full, its older half is thinned:
 * first where the level stands still, so that the moment a transmission ended stays sharp.
 */
export function withLevel(series: readonly TimedLevel[], entry: TimedLevel): readonly TimedLevel[] {
  const last = series.at(-1);
  if (last && entry.fromSeconds <= last.fromSeconds) return series.with(-1, joined(last, entry));
  if (series.length < MAX_ENTRIES) return [...series, entry];
  const older = joinAlike(series.slice(0, MAX_ENTRIES / 2));
  const thinned = older.length > MAX_ENTRIES * 0.45 ? joinPairs(older) : older;
  return [...thinned, ...series.slice(MAX_ENTRIES / 2), entry];
}
