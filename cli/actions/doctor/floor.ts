import { firstValueFrom, of } from 'rxjs';
import { calibrate } from '../../../operators/calibrate.js';
import { limitAt } from '../../../src/limits/limit-at.js';
import { SURVEY_RBW_HZ } from '../../../src/limits/requests.js';
import type { LimitClass } from '../../../src/model/limit-class.js';
import { receiverHz } from '../../../src/model/mixer.js';
import type { Trace } from '../../../src/model/trace.js';
import { formatHz, powerToDb } from '../../../src/units.js';
import { finding, type Finding, type Visit } from './visit.js';

/** Noise this far below a signal at the limit adds 1 dB to it. */
const CLEAR_DB = 6;

function quantile(values: readonly number[], share: number): number {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[Math.floor(share * sorted.length)] ?? NaN;
}

/** An oscilloscope's noise falls away above its bandwidth, so only the channels below count. */
function isBelow({ mixer, startHz, stepHz }: Trace, channel: number, topHz: number): boolean {
  return receiverHz(mixer, startHz + channel * stepHz) <= topHz;
}

function levelsBelow(trace: Trace, topHz: number): number[] {
  return [...trace.levels].filter((_, i) => isBelow(trace, i, topHz));
}

/** The median across frequency passes over lines, and the lower quartile in time over frames. */
function floorOf(traces: readonly Trace[], topHz: number): number {
  const medians = traces.map(
    (trace) => quantile(levelsBelow(trace, topHz), 0.5) + powerToDb(SURVEY_RBW_HZ / trace.rbwHz),
  );
  return quantile(medians, 0.25);
}

/** The channel where a level comes nearest to the class's limit for the RMS average in 1 MHz. */
function tightest(
  trace: Trace,
  limits: LimitClass,
): { hz: number; level: number; limit: number } | undefined {
  const masks = limits.masks.filter(
    (mask) =>
      mask.detector === 'rms' && mask.rbwHz === SURVEY_RBW_HZ && mask.minElevationDeg === undefined,
  );
  let worst: ReturnType<typeof tightest>;
  for (const [i, level] of trace.levels.entries()) {
    const hz = trace.startHz + i * trace.stepHz;
    for (const limit of masks.map((mask) => limitAt(limits, mask, hz)))
      if (limit - level < (worst ? worst.limit - worst.level : Infinity))
        worst = { hz, level, limit };
  }
  return worst;
}

/** From `rms` traces that are not yet calibrated. */
export async function floorFinding(
  traces: readonly Trace[],
  { setup, limits }: Visit,
): Promise<Finding> {
  const say = (status: Finding['status'], message: string): Finding =>
    finding('floor', status, message);
  const measured = traces.filter(({ levels }) => levels.length > 0);
  const [first] = measured;
  if (!first) return say('skipped', 'The record is shorter than the filter. Take a longer one.');
  const { origin, levels } = first;
  const givenHz = setup.bandwidthHz ?? setup.receiver?.bandwidthHz;
  const topHz =
    (origin?.oscilloscope && Math.min(origin.bandwidthHz ?? Infinity, givenHz ?? Infinity)) ||
    Infinity;
  const floorLevel = floorOf(measured, topHz);
  if (Number.isNaN(floorLevel)) return say('skipped', 'There is no noise to measure.');

  const flat = levels.map((_, i) => (isBelow(first, i, topHz) ? floorLevel : NaN));
  const floor = await firstValueFrom(of({ ...first, levels: flat }).pipe(calibrate(setup)));
  const reading = `${floorLevel.toFixed(1)} ${first.unit} in 1 MHz`;
  if (floor.unit === 'dBFS')
    return say(
      'ok',
      `${reading}. To hold it against the limit, give --full-scale-dbm or a --setup that has it.`,
    );
  const level = quantile([...floor.levels], 0.5);
  if (Number.isNaN(level))
    return say(
      'problem',
      `${reading}, but the set-up's tables do not reach this frequency. Extend them, or give another --center.`,
    );
  const both = `${reading}, which is ${level.toFixed(1)} ${floor.unit}`;
  if (!limits)
    return say(
      'ok',
      `${both} with no antenna or path. To hold it against the limit, give --setup.`,
    );
  const worst = limits.unit === floor.unit ? tightest(floor, limits) : undefined;
  if (!worst)
    return say('ok', `${both}. ${limits.id} has no limit in 1 MHz to hold it against here.`);
  const marginDb = worst.limit - worst.level;
  const against = `${both}. That is ${Math.abs(marginDb).toFixed(1)} dB ${marginDb < 0 ? 'over' : 'under'} the limit of ${Number(worst.limit.toFixed(1))} at ${formatHz(worst.hz, 5)} (${limits.id}).`;
  if (marginDb >= CLEAR_DB) return say('ok', against);
  return say(
    'problem',
    `${against} It should be ${CLEAR_DB} dB under: switch the device off, raise the gain, add an amplifier or move the antenna closer.`,
  );
}
