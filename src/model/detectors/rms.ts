import type { DetectorDescription } from './description.js';

/** RSS-220 Annex 2: the averaging time is one millisecond or less. */
export const AVERAGE_SECONDS = 1e-3;

/** Of a Gaussian filter, over its 3 dB width. */
export const NOISE_BANDWIDTH = 1.0645;

/** RSS-220 Annex 4(b). */
export const rms = {
  name: 'rms',
  title: 'RMS',
  method:
    'Mean power over the worst sliding millisecond, or over the whole of a shorter record, through a Gaussian filter whose 3 dB width is the RBW.',
  colours: ['#0969da', '#4cc2ff'],
  boundedBy: ['peak'],
  rbwRangeHz: [1e3, 10e6],
} as const satisfies DetectorDescription;
