import { fieldStrengthOffsetDb } from '../model/field.js';
import type { LimitClass } from '../model/limit-class.js';
import { residentialMainsMasks } from './fcc.js';
import { cisprAverageMask, LIMITS_FORMAT, quasiPeakMask, shifted, steps } from './segments.js';

const CISPR_32 = {
  ...LIMITS_FORMAT,
  standard: 'CISPR 32 / EN 55032 (figures from a secondary source that names no edition)',
};

/** The levels are dBµV/m at 3 m, below and above 230 MHz. */
// prettier-ignore
function radiated(letter: string, below: number, above: number): LimitClass {
  const field = steps([[30, below], [230, above]], 1e9);
  return {
    ...CISPR_32,
    id: `cispr-32/${letter.toLowerCase()}`,
    title: `Class ${letter}, radiated up to 1 GHz`,
    unit: 'dBm EIRP',
    masks: [quasiPeakMask(`Class ${letter}, radiated`, shifted(field, -fieldStrengthOffsetDb(3)))],
    notes: ['These are the limits for 3 m, as EIRP. Those for 10 m come out 0.46 dB higher.'],
  };
}

// prettier-ignore
export const CISPR_32_CLASSES: readonly LimitClass[] = [
  radiated('A', 50, 57),
  radiated('B', 40, 47),
  {
    ...CISPR_32,
    id: 'cispr-32/a-mains',
    title: 'Class A, mains conducted',
    unit: 'dBuV',
    masks: [
      quasiPeakMask('Class A, mains', steps([[0.15, 79], [0.5, 73]], 30e6)),
      cisprAverageMask('Class A, mains', steps([[0.15, 66], [0.5, 60]], 30e6)),
    ],
  },
  {
    ...CISPR_32,
    id: 'cispr-32/b-mains',
    title: 'Class B, mains conducted',
    unit: 'dBuV',
    masks: residentialMainsMasks('Class B, mains'),
  },
];
