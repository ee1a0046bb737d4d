import type { LimitClass } from '../model/limit-class.js';
import { averageMask, LIMITS_FORMAT, peakMask, steps } from './segments.js';

const CLAUSE = 'Annex, section 1';

/** From MHz; mean in dBm/MHz; peak in dBm/50 MHz. */
const TABLE = [
  [0, -90, -50],
  [1600, -85, -45],
  [2700, -70, -36],
  [3400, -80, -40],
  [3800, -70, -30],
  [6000, -41.3, 0],
  [8500, -65, -25],
  [10600, -85, -45],
];

export const EU_CLASSES: readonly LimitClass[] = [
  {
    ...LIMITS_FORMAT,
    id: 'eu/generic',
    title: 'Generic UWB use, without mitigation',
    standard: 'Commission Implementing Decision (EU) 2019/785',
    unit: 'dBm EIRP',
    edgeRule: 'below',
    masks: [
      averageMask(CLAUSE, steps(TABLE.map(([mhz, mean]) => [mhz, mean]))),
      peakMask(CLAUSE, steps(TABLE.map(([mhz, , peak]) => [mhz, peak])), false),
    ],
    notes: ['The higher levels allowed with low duty cycle or detect and avoid are not applied.'],
  },
];
