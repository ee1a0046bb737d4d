import { stat } from 'node:fs/promises';
import { CLASSES, findClass } from '../../src/limits/classes.js';
import type { LimitClass } from '../../src/model/limit-class.js';

/** A built-in class by its id, or the user's own by its path. */
export async function classNamed(name: string): Promise<LimitClass> {
  const isFile = !CLASSES.some(({ id }) => id === name) && (await stat(name).catch(() => false));
  if (!isFile) return findClass(name);
  const { loadLimits } = await import('../../sources/limit-file.js');
  return loadLimits(name);
}

/** Undefined if `--class` was not given. */
export async function classesNamed(names?: readonly string[]): Promise<LimitClass[] | undefined> {
  return names && Promise.all(names.map(classNamed));
}
