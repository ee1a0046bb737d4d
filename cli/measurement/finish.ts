import type { Result } from '../../src/model/result.js';
import { worstOf } from '../../src/model/status.js';
import { EXIT_STATUS } from '../exit.js';

export interface Output {
  readonly json?: boolean;
  readonly out?: readonly string[];
  /** A stored result has the SHA-256 of each capture. */
  readonly checksum?: boolean;
}

/** Refuses an `--out` that cannot be written, before anything is measured. */
export async function checkOutputs({ out }: Output, inputs: readonly string[]): Promise<void> {
  if (out) await (await import('../../sinks/write-result.js')).checkOutputPaths(out, inputs);
}

/** Prints first, so that a full disk does not lose the verdict. The worst class sets the status. */
export async function finish(
  results: readonly Result[],
  { json, out = [] }: Output,
): Promise<void> {
  if (json) console.log(JSON.stringify(results.length === 1 ? results[0] : results));
  else console.log((await import('../../sinks/terminal/summary.js')).formatSummary([...results]));
  for (const path of out)
    await (await import('../../sinks/write-result.js')).writeResult(path, [...results]);
  process.exitCode = EXIT_STATUS[worstOf(results).verdict];
}
