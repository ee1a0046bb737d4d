import { LimitlineError, requireFinite } from '../errors.js';
import { canonical, groupBy, memo } from '../memo.js';
import type { LimitClass } from '../model/limit-class.js';
import { withoutDistanceRules } from './distance.js';
import { withSafetyMargin } from './safety-margin.js';

const WORDING = ['title', 'standard', 'clause', 'notes', 'requirement'];

/** Equal for classes that judge alike, whatever their wording and safety margin. */
export const rulesOf = memo((limitClass: LimitClass) =>
  JSON.stringify(JSON.parse(canonical(withSafetyMargin(limitClass, 0))), (key, value: unknown) => {
    if (WORDING.includes(key)) return undefined;
    return typeof value === 'number' ? value.toFixed(6) : value;
  }),
);

/** A range may reach infinity, but a limit that is NaN would never be exceeded. */
const refuseNan = memo(({ id, masks }: LimitClass) =>
  requireFinite(id, masks, (n) => !Number.isNaN(n)),
);

const hasDistanceRule = ({ masks }: LimitClass): boolean => masks.some((m) => m.distanceRule);

/** The first results hold their class without its distance rule. It is still the same class. */
function isSuperseded(old: LimitClass, all: readonly LimitClass[]): boolean {
  const isNewer = (each: LimitClass): boolean =>
    each.id === old.id &&
    hasDistanceRule(each) &&
    rulesOf(withoutDistanceRules(each)) === rulesOf(old);
  return all.some(isNewer);
}

/** Each class once, in the order given. It refuses those that one measurement cannot serve. */
export function classSet(limits: LimitClass | readonly LimitClass[]): LimitClass[] {
  const classes = [limits].flat();
  if (classes.length === 0 || !classes.every((each) => Array.isArray(each?.masks))) {
    throw new LimitlineError(
      "The limits must be a class, or a list of them. Give rss220.indoor, findClass('fcc/15.517') or what loadLimits reads.",
    );
  }
  classes.forEach(refuseNan);
  const [first] = classes;
  const other = classes.find(({ unit }) => unit !== first.unit);
  if (other) {
    throw new LimitlineError(
      `${first.id} is in ${first.unit} and ${other.id} in ${other.unit}, which one measurement cannot serve. Measure them apart.`,
    );
  }
  if (classes.length === 1) return classes;
  // Of two wordings the same one is kept, whichever came first.
  const wording = (each: LimitClass): string => canonical(withSafetyMargin(each, 0));
  const current = classes.filter((each) => hasDistanceRule(each) || !isSuperseded(each, classes));
  return [...groupBy(current, rulesOf).values()].map((alike) =>
    alike.reduce((kept, each) => (wording(each) < wording(kept) ? each : kept)),
  );
}
