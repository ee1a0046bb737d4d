import { writeResult } from '../../sinks/write-result.js';
import type { Result } from '../../src/model/result.js';
import { EXIT_STATUS } from '../exit.js';
import { fileStamp } from '../file-stamp.js';
import type { Output } from '../measurement/finish.js';
import { tell } from './serve.js';

/** Makes sure that there is a file to go on from, and that no script takes half a run for a pass. */
export async function keepUnfinished(
  kind: 'sweep' | 'turn',
  results: readonly Result[],
  { out = [] }: Output,
): Promise<void> {
  if (process.exitCode === EXIT_STATUS.pass) process.exitCode = EXIT_STATUS.inconclusive;
  if (!results[0]?.traces.length) return;
  const given = out.find((path) => /\.json$/i.test(path));
  const path = given ?? `${kind}-${fileStamp(new Date())}.json`;
  if (!given) await writeResult(path, results);
  tell(`The ${kind} did not finish. To go on, run it again with --resume ${path}`);
}
