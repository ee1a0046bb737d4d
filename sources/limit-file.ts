import { basename } from 'node:path';
import { LIMIT_CLASS } from '../src/limits/schema.js';
import type { LimitClass } from '../src/model/limit-class.js';
import { parseLimitTable } from './limit-table.js';
import { parseYaml } from './setup/parse-yaml.js';
import { naming, readTextFile } from './text/small-file.js';

const MAX_LIMIT_FILE_BYTES = 2 ** 20;

/** Reads a user's limits: a class in YAML or JSON, or a table of two columns. */
export async function loadLimits(path: string): Promise<LimitClass> {
  const text = await readTextFile(path, MAX_LIMIT_FILE_BYTES);
  const isClass = /\.(ya?ml|json)$/i.test(path) || text.includes('limitline-limits');
  if (!isClass) return parseLimitTable(text, basename(path));
  return naming(path, () =>
    parseYaml(text, LIMIT_CLASS, 'the limit file', ['id', 'title', 'standard', 'clause']),
  );
}
