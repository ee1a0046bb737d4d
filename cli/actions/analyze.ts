import { basename } from 'node:path';
import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import { LimitlineError } from '../../src/errors.js';
import { mergeByClass } from '../../src/index.js';
import { captureConditionsIn, checkConditions } from '../../src/model/conditions.js';
import { distinctWarnings } from '../../src/model/hold.js';
import type { Capture, CaptureConditions, Reason, Result } from '../../src/model/result.js';
import { finish } from '../measurement/finish.js';
import { measureToEnd } from '../measurement/measure-to-end.js';
import { prepareJob } from '../measurement/prepare.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import { checkTurntableFlags, type TurntableFlags } from '../options/turntable-options.js';

function checkLabels({ label: labels = [] }: MeasurementFlags, inputs: number): void {
  if (labels.length <= 1 || labels.length === inputs) return;
  throw new LimitlineError(
    `There are ${labels.length} labels for ${inputs} inputs. Give one --label, or one for each.`,
  );
}

/** Saved results with what is now said of their captures, in place of what was said then. */
function restated(
  results: Result[],
  said: CaptureConditions,
  warnings: readonly Reason[],
): Result[] {
  if (Object.keys(said).length === 0) return results;
  const anglesDeg = new Set(
    results[0].captures.flatMap((c) => (c.ambient ? [] : (c.azimuthDeg ?? []))),
  );
  if (said.azimuthDeg !== undefined && anglesDeg.size > 1) {
    throw new LimitlineError(
      `--azimuth-deg would make one angle of the ${anglesDeg.size} that the result has. Leave it out.`,
    );
  }
  const restate = (capture: Capture): Capture => {
    if (capture.ambient) return capture;
    const now = {
      ...capture,
      ...(said.spurious && { fundamental: undefined }),
      ...(said.fundamental && { spurious: undefined }),
      ...(warnings.length > 0 && {
        warnings: distinctWarnings([...(capture.warnings ?? []), ...warnings]),
      }),
      ...said,
    };
    checkConditions(now);
    return now;
  };
  return mergeByClass(
    results.map((result) => ({ ...result, captures: result.captures.map(restate) })),
  );
}

/** Measures captures one after another, and merges them with saved results. */
export async function analyze(addresses: readonly string[], flags: TurntableFlags): Promise<void> {
  checkTurntableFlags(flags);
  if (flags.turntable !== undefined) {
    const { analyzeTurning } = await import('./analyze-turning.js');
    return analyzeTurning(addresses, flags.turntable, flags);
  }
  if (flags.resume !== undefined) {
    throw new LimitlineError(
      '--resume goes on with a turn, and needs its --turntable. To merge a saved result, give it as an input.',
    );
  }
  const saved: Result[][] = [];
  for (const address of addresses)
    saved.push((await isSavedResult(address)) ? await loadResults(address) : []);
  const onlySaved = saved.every((results) => results.length > 0);
  checkLabels(flags, addresses.length);
  const { label: labels = [] } = flags;
  const savedNames = addresses.filter((_, i) => saved[i].length > 0).map((path) => basename(path));
  const job = await prepareJob(flags, { saved: saved.flat(), inputs: addresses, savedNames });
  // With nothing measured, no new capture can carry these.
  const warnings = job.unused.measuresNothing ? job.unused.warnings() : [];

  const parts: Result[] = [];
  for (const [i, address] of addresses.entries()) {
    const label = labels.length > 1 ? labels[i] : undefined;
    const capture = { ...job.capture, ...(label && { label }) };
    // Beside new captures, a saved one keeps what was said of it then.
    const said = captureConditionsIn(onlySaved ? capture : { label });
    if (saved[i].length === 0) parts.push(...(await measureToEnd(address, { ...job, capture })));
    else parts.push(...restated(saved[i], said, warnings));
  }
  const isOneCapture = addresses.length === 1 && !onlySaved;
  await finish(isOneCapture ? parts : mergeByClass(parts, job.judging), job.output);
}
