import type { Origin } from '../../../src/model/block.js';
import type { Reason } from '../../../src/model/result.js';
import { formatHz, powerToDb } from '../../../src/units.js';
import type { Recording } from '../format.js';
import { calibrationOf, type Vertical } from '../samples/volts.js';

/** What an oscilloscope says of its input. */
export interface FrontEnd {
  /** With no limiter. */
  readonly bandwidthHz?: number;
  /** Its bandwidth limiter is on: at so many hertz, or at no stated frequency. */
  readonly limited?: boolean | number;
  readonly megohm?: boolean;
  /** It is in the samples already. */
  readonly probeFactor?: number;
}

/** The lowest that is common, and so the safest to assume. */
export const LIMITER_HZ = 20e6;

/** The facts that any oscilloscope's real samples carry. */
export function frontEndFacts(
  name: string,
  { bandwidthHz = Infinity, limited, megohm, probeFactor = 1 }: FrontEnd = {},
): Pick<Origin, 'oscilloscope' | 'bandwidthHz' | 'limiterHz' | 'applied' | 'warnings'> {
  const warnings: Reason[] = [];
  const lowestHz = Math.min(bandwidthHz, limited === true ? LIMITER_HZ : limited || Infinity);
  if (limited) {
    const message =
      limited === true
        ? `${name} was taken with the bandwidth limiter on, which counts as ${formatHz(LIMITER_HZ)} unless a bandwidth is given. Switch it off, or give its frequency with --bandwidth.`
        : `${name} has its bandwidth limiter at ${formatHz(limited)}, and reads low above that, whatever bandwidth is given. Switch it off to measure higher.`;
    warnings.push({ code: 'bandwidth-limiter', message });
  }
  if (megohm) {
    const message = `${name} was taken at a 1 MΩ input, where a 50 Ω source reads up to 6 dB high and the bandwidth is lower. Use the 50 Ω input, or a 50 Ω terminator.`;
    warnings.push({ code: 'input-impedance', message });
  }
  const hasProbe = probeFactor > 0 && probeFactor < Infinity && probeFactor !== 1;
  const probe = `probe factor of ${Number(probeFactor.toPrecision(6))}`;
  return {
    oscilloscope: true,
    ...(lowestHz < Infinity && { bandwidthHz: lowestHz }),
    ...(typeof limited === 'number' && { limiterHz: limited }),
    ...(hasProbe && { applied: [{ name: probe, db: powerToDb(probeFactor ** 2) }] }),
    ...(warnings.length > 0 && { warnings }),
  };
}

/** `calibrationOf` for an oscilloscope's file. Its I/Q has been through a tuner, and is like a radio's. */
export function scopeCalibrationOf(
  file: { readonly name: string },
  vertical: Vertical,
  frontEnd?: FrontEnd,
): Pick<Recording, 'unit' | 'origin'> {
  const { unit, origin } = calibrationOf(file, vertical);
  const isReal = vertical.magnitude === undefined;
  return { unit, origin: { ...origin, ...(isReal && frontEndFacts(file.name, frontEnd)) } };
}
