import { LimitlineError } from '../errors.js';
import { segmentsOn, today } from '../limits/limit-at.js';
import { safetyMarginOf } from '../limits/safety-margin.js';
import { defined } from '../memo.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Conditions } from '../model/result.js';
import type { Saved } from '../stored/stored-captures.js';

function rising<T>(values: readonly T[]): NonNullable<T>[] {
  return values
    .filter((value) => value !== undefined && value !== null)
    .sort((a, b) => (a < b ? -1 : 1));
}

function isLooser({ masks }: LimitClass, day: string, before: string): boolean {
  return masks.some((mask) => {
    const earlier = new Map(segmentsOn(mask, before).map((s) => [`${s.fromHz} ${s.toHz}`, s]));
    return segmentsOn(mask, day).some(({ fromHz, toHz, level, toLevel = level }) => {
      const old = earlier.get(`${fromHz} ${toHz}`);
      return old && (level > old.level || toLevel > (old.toLevel ?? old.level));
    });
  });
}

/** The latest day, where none is today. Limits mostly tighten; under one that does not, no day is the strictest. */
function latestDay(saved: readonly Saved[], classes: readonly LimitClass[]): string | undefined {
  const given = saved.map(({ conditions }) => conditions.certified);
  const days = rising([...new Set(given.map((day) => day ?? today()))]);
  const latest = days.at(-1) ?? today();
  for (const day of days.slice(0, -1)) {
    const loosened = classes.find((each) => isLooser(each, latest, day));
    if (!loosened) continue;
    throw new LimitlineError(
      `The results are for ${day} and ${latest}, and ${loosened.id} was loosened in between. Choose with --certified.`,
    );
  }
  return given.includes(undefined) && latest === today() ? undefined : days.at(-1);
}

/** What `given` says, and otherwise the strictest of what `saved` results were judged with. */
export function conditionsOver(
  saved: readonly Saved[],
  given: Conditions,
  classes: readonly LimitClass[],
): Conditions {
  const all = <K extends keyof Conditions>(key: K): NonNullable<Conditions[K]>[] =>
    rising(saved.map(({ conditions }) => conditions[key]));
  const marginsDb = [...saved.map(({ limits }) => limits), ...classes].map(safetyMarginOf);
  return defined({
    certified: given.certified ?? latestDay(saved, classes),
    pulseWidthSeconds: given.pulseWidthSeconds ?? all('pulseWidthSeconds')[0],
    lowestHz: given.lowestHz ?? all('lowestHz')[0],
    uncertaintyDb: given.uncertaintyDb ?? all('uncertaintyDb').at(-1),
    safetyMarginDb: (given.safetyMarginDb ?? rising(marginsDb).at(-1)) || undefined,
    requireComplete: given.requireComplete ?? all('requireComplete').at(-1),
  });
}
