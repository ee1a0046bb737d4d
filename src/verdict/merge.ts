import { LimitlineError } from '../errors.js';
import { groupBy } from '../memo.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Conditions, Result } from '../model/result.js';
import { capturesOf } from '../stored/stored-traces.js';
import { Judge } from './judge.js';

export interface MergeOptions extends Conditions {
  /** Default: the class that the results share. */
  readonly limitClass?: LimitClass;
}

function levelsOf({ id, masks }: LimitClass): string {
  return JSON.stringify([id, masks.map((m) => m.segments.map((s) => [s.fromHz, s.toHz, s.level]))]);
}

/** The classes that the results were judged under, provided that every capture was under each. */
export function sharedClasses(results: readonly Result[]): LimitClass[] {
  const groups = [...groupBy(results, ({ limits }) => levelsOf(limits)).values()];
  const inputsOf = (group: Result[]): string =>
    JSON.stringify(group.flatMap((r) => r.captures.map((c) => `${c.name} ${c.measuredAt}`)).sort());
  const other = groups.find((group) => inputsOf(group) !== inputsOf(groups[0]));
  if (!other) return groups.map(([{ limits }]) => limits);
  const [a, b] = [groups[0], other].map(([{ limits }]) => `${limits.id} (${limits.title})`);
  throw new LimitlineError(
    `The results are under different limits, ${a} and ${b}. Choose with --class.`,
  );
}

/** What `given` says, and otherwise the strictest of what the results were judged with. */
export function sharedConditions(results: readonly Result[], given: Conditions): Conditions {
  const sorted = <K extends keyof Conditions>(key: K): NonNullable<Conditions[K]>[] =>
    results
      .flatMap(({ conditions }) => conditions[key] ?? [])
      .sort((a, b) => (a < b ? -1 : 1)) as NonNullable<Conditions[K]>[];
  const conditions: Conditions = {
    certified: given.certified ?? sorted('certified').at(-1),
    pulseWidthSeconds: given.pulseWidthSeconds ?? sorted('pulseWidthSeconds')[0],
    lowestHz: given.lowestHz ?? sorted('lowestHz')[0],
    uncertaintyDb: given.uncertaintyDb ?? sorted('uncertaintyDb').at(-1),
    requireComplete: given.requireComplete ?? sorted('requireComplete').at(-1),
  };
  return Object.fromEntries(Object.entries(conditions).filter(([, value]) => value !== undefined));
}

/**
 * Judges the readings of several results as one, in any order, or those of one result under
 * another class. It refuses results of different units or devices, and simulated with real ones.
 */
export function mergeResults(results: readonly Result[], options: MergeOptions = {}): Result {
  if (results.length === 0)
    throw new LimitlineError('There is no result to merge. Give one or more.');
  const judge = new Judge(
    options.limitClass ?? sharedClasses(results)[0],
    sharedConditions(results, options),
  );
  return judge.judge(results.flatMap(capturesOf));
}
