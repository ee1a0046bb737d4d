import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import { LimitlineError } from '../../src/errors.js';
import { mergeByClass } from '../../src/index.js';
import { captureConditionsIn } from '../../src/model/conditions.js';
import type { Result } from '../../src/model/result.js';
import { finish } from '../measurement/finish.js';
import { measureToEnd } from '../measurement/measure-to-end.js';
import { prepareJob } from '../measurement/prepare.js';
import type { MeasurementFlags } from '../options/measurement-options.js';

/** These act on a capture, so they would silently do nothing to a saved result. */
const NEED_CAPTURE = {
  format: '--format',
  rate: '--rate',
  center: '--center',
  gain: '--gain',
  channel: '--channel',
  layout: '--layout',
  spectrumDetector: '--spectrum-detector',
  spectrumRbw: '--spectrum-rbw',
  spectrumUnit: '--spectrum-unit',
  spectrumDistance: '--spectrum-distance',
  spectrumSweepTime: '--spectrum-sweep-time',
  bandwidth: '--bandwidth',
  setup: '--setup',
  fullScaleDbm: '--full-scale-dbm',
  from: '--from',
  to: '--to',
  usable: '--usable',
  detector: '--detector',
  periodic: '--periodic',
};

function checkFlags(flags: MeasurementFlags, inputs: number, onlySaved: boolean): void {
  const labels = flags.label?.length ?? 0;
  if (labels > 1 && labels !== inputs) {
    throw new LimitlineError(
      `There are ${labels} labels for ${inputs} inputs. Give one --label, or one for each.`,
    );
  }
  const idle = Object.entries(NEED_CAPTURE).find(([key]) => flags[key] !== undefined);
  if (onlySaved && idle && !flags.ambient) {
    throw new LimitlineError(
      `${idle[1]} cannot change a saved result. Leave it out, or analyze the capture again.`,
    );
  }
}

/** Measures captures one after another, and merges them with saved results. */
export async function analyze(
  addresses: readonly string[],
  flags: MeasurementFlags,
): Promise<void> {
  const saved: Result[][] = [];
  for (const address of addresses)
    saved.push((await isSavedResult(address)) ? await loadResults(address) : []);
  const onlySaved = saved.every((results) => results.length > 0);
  checkFlags(flags, addresses.length, onlySaved);
  const { label: labels = [] } = flags;
  const job = await prepareJob(flags, { saved: saved.flat(), inputs: addresses });

  const parts: Result[] = [];
  for (const [i, address] of addresses.entries()) {
    const label = labels.length > 1 ? labels[i] : undefined;
    const capture = { ...job.capture, ...(label && { label }) };
    // Beside new captures, a saved one keeps what was said of it then.
    const said = captureConditionsIn(onlySaved ? capture : { label });
    if (saved[i].length === 0) parts.push(...(await measureToEnd(address, { ...job, capture })));
    else parts.push(...(Object.keys(said).length > 0 ? mergeByClass(saved[i], said) : saved[i]));
  }
  const isOneCapture = addresses.length === 1 && !onlySaved;
  await finish(isOneCapture ? parts : mergeByClass(parts, job.judging), job.output);
}
