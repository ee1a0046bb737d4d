import type { Result } from '../../src/model/result.js';
import { RESULT_EVIDENCE } from '../../src/stored/result-schema.js';
import { judgeSaved } from '../../src/verdict/merge.js';

export const plain = <T>(value: T): T => JSON.parse(JSON.stringify(value));

/** What `writeResult` and `loadResults` make of a result, without the disk. */
export const reloaded = (result: Result) => judgeSaved([RESULT_EVIDENCE.parse(plain(result))])[0];
