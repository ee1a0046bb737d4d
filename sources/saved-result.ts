import { open, stat } from 'node:fs/promises';
import { LimitlineError, messageOf } from '../src/errors.js';
import type { Result } from '../src/model/result.js';
import { judgeSaved } from '../src/verdict/merge.js';
import { decodeText } from './text/decode.js';
import { naming, readTextFile } from './text/small-file.js';

/** Just under the longest string that Node can hold. */
const MAX_RESULT_BYTES = 500 * 2 ** 20;

/** Tells a saved result from a capture, by its first bytes or its name. */
export async function isSavedResult(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  if (/\.json$/i.test(path)) return true;
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(256));
    return /^[\s[]*\{\s*"format"\s*:\s*"limitline-result"/.test(
      decodeText(buffer.subarray(0, bytesRead)),
    );
  } finally {
    await file.close();
  }
}

/** For a command that needs a capture, to which a saved result would only be an unknown format. */
export async function refuseSavedResult(path: string): Promise<void> {
  if (await isSavedResult(path)) {
    throw new LimitlineError(
      `${path} looks like a saved result, not a capture. Give it to limitline report.`,
    );
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!/^\s*([[{]|$)/.test(text)) {
      throw new LimitlineError('it is not a saved result. Make one with analyze --out FILE.json.');
    }
    const cause = messageOf(error).replace(/\s+/g, ' ').slice(0, 80);
    throw new LimitlineError(`it is not whole JSON (${cause}). Save the result again.`);
  }
}

/**
 * Reads a saved result, or the several that `--class A,B` writes. Each is judged again from its
 * readings, so that a verdict never rests on a file's word.
 */
export async function loadResults(path: string): Promise<Result[]> {
  const [text, { RESULT_EVIDENCE }] = await Promise.all([
    readTextFile(path, MAX_RESULT_BYTES),
    import('../src/stored/result-schema.js'),
  ]);
  return naming(path, () => {
    const value = parseJson(text);
    return (Array.isArray(value) && value.length > 0 ? value : [value]).map((item) => {
      const { data, error } = RESULT_EVIDENCE.safeParse(item);
      if (data) return judgeSaved([data])[0];
      const [{ path: where, message }] = error.issues;
      throw new LimitlineError(
        `it is not a whole limitline result (${[where.join('.'), message].join(' ').trim()}). Give a file that --out or --json wrote.`,
      );
    });
  });
}
