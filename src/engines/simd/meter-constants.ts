import { chargeStep, steadyRatio, type CisprBand } from '../../model/cispr.js';

/** The `Meters` of src/kernels/meters.h. */
export type MeterConstants = Record<
  `${'charge' | 'halfCharge'}${0 | 1 | 2}` | 'discharge' | 'pole' | 'quasiPeakGain' | 'averageGain',
  number
>;

/**
 * One sample's charge is d^1.5 times a slowly changing factor, with d = 1 − U/A. This is the
 * parabola through that factor at three points: near 0 where sines settle, midway, and near 1
 * where lone pulses start.
 */
function chargeParabola(band: CisprBand, outputSeconds: number): [number, number, number] {
  const [a, b, c] = [0.04, 0.5, 0.96];
  const [fa, fb, fc] = [a, b, c].map((d) => chargeStep(band, 1 - d, outputSeconds) / d ** 1.5);
  const slope = (fb - fa) / (b - a);
  const bend = ((fc - fb) / (c - b) - slope) / (c - a);
  return [fa - a * slope + a * b * bend, slope - (a + b) * bend, bend];
}

export function meterConstants(
  band: CisprBand,
  outputSeconds: number,
  tickOutputs: number,
): MeterConstants {
  const tickSeconds = outputSeconds * tickOutputs;
  const [charge0, charge1, charge2] = chargeParabola(band, outputSeconds);
  const [halfCharge0, halfCharge1, halfCharge2] = chargeParabola(band, outputSeconds / 2);
  const discharge = Math.exp(-tickSeconds / band.dischargeSeconds);
  return {
    charge0,
    charge1,
    charge2,
    halfCharge0,
    halfCharge1,
    halfCharge2,
    discharge,
    pole: 1 - Math.exp(-tickSeconds / band.meterSeconds),
    // The meter sees the capacitor before the tick's discharge; half of that gives its mean.
    quasiPeakGain: Math.sqrt(discharge) / steadyRatio(band),
    averageGain: 1 / tickOutputs,
  };
}
