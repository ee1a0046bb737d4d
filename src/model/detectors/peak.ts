import type { DetectorDescription } from './description.js';

/** RSS-220 Annex 4(c), and CISPR 16-1-1 up to 960 MHz. */
export const peak = {
  name: 'peak',
  title: 'Peak',
  method:
    'Highest envelope power through a Gaussian filter, with no video filter. The RBW is its 3 dB width, or the 6 dB width for 200 Hz, 9 kHz and 120 kHz.',
  colours: ['#8a3fd1', '#c49bff'],
  boundedBy: [],
  rbwRangeHz: [1e6, 50e6],
} as const satisfies DetectorDescription;
