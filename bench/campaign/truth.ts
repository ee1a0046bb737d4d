// What the standard's detectors would read of a device, on a perfect bench.
import type { FrequencyRange } from '../../src/index.js';
import { dB } from '../../test/support/signal.js';
import { worstShare, type Frames } from './frames.js';
import {
  AVERAGE_RBW_HZ,
  AVERAGE_SECONDS,
  CISPR_RBW_HZ,
  isMetered,
  limitMilliwatts,
  PEAK_RBW_HZ,
  peakLimitMilliwatts,
  type CheckId,
} from './limits.js';
import { gaussian, meanMilliwatts, peakMilliwatts, strongestHz, type Signal } from './signal.js';

export interface Emitter {
  readonly signal: Signal;
  readonly frames?: Frames;
  /** A steady line beside the signal. */
  readonly spur?: Signal;
  /** At or below 960 MHz: the quasi-peak reading over the signal's `strength`. */
  readonly meterGain: number;
}

/** The highest of n looks at noise is about ln n times its mean: one look to 10⁷, with room for luck. */
export const NOISE_CREST = { least: 1, usual: 10, most: 24 };

/** The detectors' stated accuracy. */
export const ACCURACY_DB = 0.35;

/** Half of a filter at the very edge of the coverage looks beyond it. */
const EDGE_HZ = AVERAGE_RBW_HZ / 2;

export const checksOf = ({ signal }: Emitter): CheckId[] =>
  isMetered(signal.hz) ? ['quasi-peak'] : ['average', 'peak'];

export const partsOf = ({ signal, spur }: Emitter): Signal[] => (spur ? [signal, spur] : [signal]);

/** The mean power in a filter, with the signal on for `share` of the time. */
export function rmsMilliwatts(emitter: Emitter, hz: number, rbwHz: number, share: number): number {
  const { signal, spur } = emitter;
  return share * meanMilliwatts(signal, hz, rbwHz) + (spur ? meanMilliwatts(spur, hz, rbwHz) : 0);
}

/** The quasi-peak at or below 960 MHz, and the worst millisecond in 1 MHz above. */
export function levelMilliwatts(emitter: Emitter, hz: number): number {
  const { signal, frames, meterGain } = emitter;
  if (!isMetered(hz))
    return rmsMilliwatts(emitter, hz, AVERAGE_RBW_HZ, worstShare(frames, AVERAGE_SECONDS));
  const response = signal.kind === 'tone' ? gaussian(hz - signal.hz, CISPR_RBW_HZ) : 1;
  return signal.strength * meterGain * response;
}

/** When the parts are in phase, their amplitudes add. */
export function crestMilliwatts(
  emitter: Emitter,
  hz: number,
  rbwHz: number,
  noiseCrest: number,
): number {
  const powers = partsOf(emitter).map((part) => peakMilliwatts(part, hz, rbwHz, noiseCrest));
  return powers.reduce((sum, power) => sum + Math.sqrt(power), 0) ** 2;
}

/** Where each part is strongest in each range. A tone outside a range is not covered by it. */
function candidatesHz(emitter: Emitter, ranges: readonly FrequencyRange[]): number[] {
  return ranges.flatMap(({ fromHz, toHz }) =>
    partsOf(emitter).flatMap((part) => {
      if (part.kind === 'tone') return fromHz <= part.hz && part.hz <= toHz ? [part.hz] : [];
      const edgeHz = Math.min(EDGE_HZ, (toHz - fromHz) / 2);
      const [lowHz, highHz] = [fromHz + edgeHz, toHz - edgeHz];
      const hz = strongestHz(part, lowHz, highHz, AVERAGE_RBW_HZ);
      const slope =
        meanMilliwatts(part, hz + 1e3, AVERAGE_RBW_HZ) /
        meanMilliwatts(part, hz - 1e3, AVERAGE_RBW_HZ);
      // On the skirt of a line that lies outside, the level moves by over 2 dB a megahertz.
      return part.kind === 'pulses' && !(Math.abs(dB(slope)) < 0.004) ? [] : [hz];
    }),
  );
}

/** The least that a check's quantity is over its limit within `ranges`. The peak is at their f_M. */
export function leastExcessDb(
  emitter: Emitter,
  check: CheckId,
  ranges: readonly FrequencyRange[],
  peakRbwHz = PEAK_RBW_HZ,
): number {
  const places = candidatesHz(emitter, ranges).map((hz) => ({
    hz,
    level: levelMilliwatts(emitter, hz),
  }));
  if (check !== 'peak')
    return Math.max(...places.map(({ hz, level }) => dB(level / limitMilliwatts(hz))));
  // Either of two maxima within 1 dB may be taken for f_M.
  const highest = Math.max(...places.map(({ level }) => level));
  const excessesDb = places
    .filter(({ level }) => dB(highest / level) < 1)
    .map(({ hz }) => {
      const crest = peakMilliwatts(emitter.signal, hz, peakRbwHz, NOISE_CREST.least);
      return dB(crest / peakLimitMilliwatts(hz));
    });
  return excessesDb.length > 0 ? Math.min(...excessesDb) : -Infinity;
}

/** The most that a check's quantity is over its limit, anywhere. */
export function mostExcessDb(emitter: Emitter, check: CheckId): number {
  const excessDb = ({ hz }: Signal): number =>
    check === 'peak'
      ? dB(crestMilliwatts(emitter, hz, PEAK_RBW_HZ, NOISE_CREST.most) / peakLimitMilliwatts(hz))
      : dB(levelMilliwatts(emitter, hz) / limitMilliwatts(hz));
  return Math.max(...partsOf(emitter).map(excessDb));
}
