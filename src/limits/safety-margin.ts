import type { LimitClass } from '../model/limit-class.js';
import { shifted } from './segments.js';

/** A class says in its title how far it was lowered. In the first results, only the title does. */
const SUFFIX = /, less a safety margin of ([\d.e+-]+) dB/g;

export function safetyMarginOf({ title }: LimitClass): number {
  return [...title.matchAll(SUFFIX)].reduce((sum, [, db]) => sum + (Number(db) || 0), 0);
}

/** The same class with every limit `marginDb` under the standard's, whatever margin it had. */
export function withSafetyMargin(limitClass: LimitClass, marginDb = 0): LimitClass {
  const shiftDb = safetyMarginOf(limitClass) - marginDb;
  if (shiftDb === 0) return limitClass;
  const title = limitClass.title.replaceAll(SUFFIX, '');
  return {
    ...limitClass,
    title: marginDb === 0 ? title : `${title}, less a safety margin of ${marginDb} dB`,
    masks: limitClass.masks.map((mask) => ({ ...mask, segments: shifted(mask.segments, shiftDb) })),
  };
}
