import { cisprAverage } from './cispr-average.js';
import type { DetectorDescription } from './description.js';
import { peak } from './peak.js';
import { quasiPeak } from './quasi-peak.js';
import { rms } from './rms.js';

/** Every detector. A new one is a file in this folder and its name here. */
const TABLE = [rms, peak, quasiPeak, cisprAverage];

export type Detector = (typeof TABLE)[number]['name'];

export const DETECTORS: readonly Detector[] = TABLE.map(({ name }) => name);

export function descriptionOf(detector: Detector): DetectorDescription {
  return TABLE[DETECTORS.indexOf(detector)];
}

export function isMeter(detector: Detector): boolean {
  return descriptionOf(detector).meter !== undefined;
}

/** Whether `detector` can never read lower than `other` behind the same filter. */
export function readsAtLeast(detector: Detector, other: Detector): boolean {
  return detector === other || descriptionOf(other).boundedBy.includes(detector);
}

/** The meter that a heading names. Ask this first: their names hold those of other detectors. */
export function meterIn(text: string): Detector | undefined {
  return DETECTORS.find((detector) => descriptionOf(detector).meter?.spelling.test(text));
}
