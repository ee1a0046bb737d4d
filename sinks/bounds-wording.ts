import type { Check } from '../src/model/result.js';
import type { LevelUnit } from '../src/model/trace.js';
import type { BoundsWording } from '../src/protocol/messages.js';

type Side = Check['levelBound'];

const SIGNS = { lower: '≥', upper: '≤' } as const;
const OPPOSITE = { lower: 'upper', upper: 'lower' } as const;
/** Figures this near each other are one figure, rounded twice. */
const SAME_DB = 0.05;

/** Which bound of the true margin `marginDb` is. A margin to a scaled limit is the worst that it can be. */
export function marginBound({ bounds, levelBound, limit, marginDb }: Check): Side {
  if (marginDb === null) return undefined;
  const isScaled = bounds && Math.abs(bounds.limit - Number(limit)) > SAME_DB;
  if (isScaled && Math.abs(bounds.limit - (bounds.upper ?? NaN) - marginDb) <= SAME_DB)
    return 'lower';
  return levelBound && OPPOSITE[levelBound];
}

function rangeText({ bounds, levelBound, status }: Check, unit: string): string {
  if (!bounds || (status === 'pass' && levelBound === 'upper')) return '';
  const [lower, upper] = [bounds.lower, bounds.upper].map(
    (db) => db !== null && `${db > 0 ? '+' : ''}${db.toFixed(2)}`,
  );
  const limit = `limit ${bounds.limit.toFixed(2)}`;
  if (lower && upper) return `between ${lower} and ${upper} ${unit}; ${limit}`;
  if (lower) return `at least ${lower} ${unit}, with no upper bound; ${limit}`;
  if (upper) return `at most ${upper} ${unit}, with no lower bound; ${limit}`;
  return `unknown, with no bound either way; ${limit}`;
}

/** How every view, the dashboard too, tells a bound from a fact. */
export function boundsWording(check: Check, unit: LevelUnit): BoundsWording {
  const signOf = (side: Side): string => (side ? `${SIGNS[side]} ` : '');
  return {
    levelPrefix: signOf(check.level === null ? undefined : check.levelBound),
    marginPrefix: signOf(marginBound(check)),
    range: rangeText(check, unit.replace(' EIRP', '').replace('uV', 'µV')),
  };
}
