import { addedDbAt } from '../../../src/calibration/correction.js';
import { levelIn } from '../../../src/hold/reading.js';
import type { Result } from '../../../src/model/result.js';
import { heldTraceOf } from '../../../src/stored/stored-traces.js';
import { heldTracesOf } from '../timing.js';
import { maximaIn } from './follow-up.js';
import { tracesOf } from './held.js';
import type { Need } from './needs.js';

export interface ListeningPlace {
  readonly hz: number;
  /** What a scan read there, at the analyser's input. */
  readonly seenDbm: number;
}

/** A point that later sweeps raised by this much met a burst. */
const BURST_DB = 6;

function placeAt(result: Result, hz: number): ListeningPlace | undefined {
  const readings = heldTracesOf(result).map((trace) => levelIn(trace, hz) - addedDbAt(trace, hz));
  const seenDbm = Math.min(...readings.filter((level) => !Number.isNaN(level)));
  return Number.isFinite(seenDbm) ? { hz, seenDbm } : undefined;
}

/**
 * Where the device's period may show: at the strongest emission, and at the strongest
 * that later sweeps raised, since the first may be a steady carrier.
 */
export function listeningPlaces(
  before: Result,
  now: Result,
  need: Need,
): Partial<Record<'strongest' | 'burst', ListeningPlace>> {
  const everywhere = { ...need, fromHz: 0, toHz: Infinity };
  const earlier = tracesOf(before, everywhere);
  const [top, burst] = [0, 1].map(() => ({ hz: NaN, level: -Infinity }));
  for (const trace of tracesOf(now, everywhere)) {
    const { levels, startHz, stepHz } = heldTraceOf(trace);
    const twin = earlier.find((each) => each.startHz === startHz && each.stepHz === stepHz);
    const old = twin ? heldTraceOf(twin).levels : levels;
    levels.forEach((level, i) => {
      const point = { hz: startHz + i * stepHz, level };
      if (level > top.level) Object.assign(top, point);
      if (level > burst.level && level >= old[i] + BURST_DB) Object.assign(burst, point);
    });
  }
  const [strongestHz = top.hz] = maximaIn(now, everywhere);
  return { strongest: placeAt(now, strongestHz), burst: placeAt(now, burst.hz) };
}
