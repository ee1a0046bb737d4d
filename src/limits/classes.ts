import { LimitlineError } from '../errors.js';
import type { LimitClass } from '../model/limit-class.js';
import { CISPR_32_CLASSES } from './cispr-32.js';
import { EU_CLASSES } from './eu.js';
import { FCC_CLASSES } from './fcc.js';
import { rss220 } from './rss-220.js';

/** Every built-in class. A new standard is one file and one line here. */
export const CLASSES: readonly LimitClass[] = [
  ...Object.values(rss220),
  ...FCC_CLASSES,
  ...EU_CLASSES,
  ...CISPR_32_CLASSES,
];

/** A built-in class by its id, such as `fcc/15.517`. */
export function findClass(id: string): LimitClass {
  const found = CLASSES.find((limitClass) => limitClass.id === id.toLowerCase());
  if (found) return found;
  const ids = CLASSES.map((limitClass) => limitClass.id);
  const family = ids.filter((known) => known.split('/')[0] === id.toLowerCase().split('/')[0]);
  throw new LimitlineError(
    `There is no class or limit file ${JSON.stringify(id)}.\nGive one of ${(family.length ? family : ids).join(', ')}.`,
  );
}
