// RSS-220's indoor limits where the scenes lie, from the standard and not from the product's table.

export type CheckId = 'average' | 'peak' | 'quasi-peak';

export const AVERAGE_RBW_HZ = 1e6;
export const AVERAGE_SECONDS = 1e-3;
export const PEAK_RBW_HZ = 50e6;
/** The 3 dB width of the Gaussian that is 120 kHz wide at 6 dB. */
export const CISPR_RBW_HZ = 120e3 / Math.SQRT2;
/** The average limit steps from −70 to −41.3 dBm here. */
export const STEP_HZ = 4750e6;

export const ratioOf = (db: number): number => 10 ** (db / 10);

export const isMetered = (hz: number): boolean => hz <= 960e6;

/** The quasi-peak limit from 216 to 960 MHz, and the average limit from 1.61 to 10.6 GHz. */
export function limitMilliwatts(hz: number): number {
  if (isMetered(hz)) return ratioOf(-49.2);
  return ratioOf(hz <= STEP_HZ ? -70 : -41.3);
}

/** Annex 4(c), in 50 MHz. */
export function peakLimitMilliwatts(hz: number): number {
  return limitMilliwatts(hz) * ratioOf(41.3);
}
