import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import { LimitlineError } from '../../src/errors.js';
import type { HeldCapture } from '../../src/hold/held-trace.js';
import type { Result } from '../../src/model/result.js';
import { capturesOf } from '../../src/stored/stored-traces.js';
import { prepareMeasurement } from '../measurement/measurement.js';
import { captureConditionsOf } from '../measurement/plan.js';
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

/** Measures captures one after another, merges saved results in, and judges once. */
export async function analyze(
  addresses: readonly string[],
  flags: MeasurementFlags,
): Promise<void> {
  const saved: Result[][] = [];
  for (const address of addresses)
    saved.push((await isSavedResult(address)) ? await loadResults(address) : []);
  const onlySaved = saved.every((results) => results.length > 0);
  checkFlags(flags, addresses.length, onlySaved);
  const measurement = await prepareMeasurement(flags, { saved: saved.flat(), inputs: addresses });

  const { label: labels = [] } = flags;
  const captures: HeldCapture[] = [];
  for (const [i, address] of addresses.entries()) {
    const isSaved = saved[i].length > 0;
    const held = isSaved ? saved[i].flatMap(capturesOf) : [await measurement.capture(address)];
    // Beside new captures, a saved one keeps what was said of it then.
    const isMeant = !isSaved || onlySaved;
    const label = labels.length > 1 ? labels[i] : isMeant ? labels[0] : undefined;
    const said = { ...(isMeant && captureConditionsOf(flags)), ...(label && { label }) };
    captures.push(...held.map((capture) => (capture.ambient ? capture : { ...capture, ...said })));
  }
  await measurement.finish(measurement.judge(captures));
}
