import { DBUV_PER_DBM } from '../units.js';

export const LIGHT_M_PER_S = 299_792_458;
export const MU_0_H_PER_M = 4e-7 * Math.PI;

/** dBµV/m = dBµA/m + this, in a plane wave: 377 Ω, as loops' certificates round it. */
export const WAVE_IMPEDANCE_DB = 51.5;

/** RSS-220 Annex 4(l). */
export const STANDARD_DISTANCE_M = 3;

/** Below this a test site is in the near field, which a radiated power does not predict. */
export const LOWEST_FAR_FIELD_HZ = 30e6;

/** 104.77 dB, from P = (E·d)² / 30 with P in mW and E in µV/m. */
const FIELD_TO_EIRP_DB = 10 * Math.log10(30) + 90;

/**
 * −29.77 dB: AF (dB/m) = 20 log f(MHz) − G (dBi) + this, in 50 Ω. It is what is left of the
 * free-space loss, 20 log(4πdf/c), once the two changes of unit are taken out.
 */
export const ISOTROPIC_FACTOR_AT_1_MHZ_DB =
  20 * Math.log10((4 * Math.PI * 1e6) / LIGHT_M_PER_S) - DBUV_PER_DBM + FIELD_TO_EIRP_DB;

/** dBµV/m = dBm EIRP + this, in free space: 95.23 dB at 3 m (RSS-220 Annex 4(c)). */
export function fieldStrengthOffsetDb(distanceM: number): number {
  return FIELD_TO_EIRP_DB - 20 * Math.log10(distanceM);
}

/** Where the far field of an aperture begins: 2D²/λ, and never within λ/2π. */
export function farFieldM(sizeM: number, hz: number): number {
  const wavelengthM = LIGHT_M_PER_S / hz;
  return Math.max((2 * sizeM ** 2) / wavelengthM, wavelengthM / (2 * Math.PI));
}
