import { noUpper, type Limitation } from '../limitation.js';

const ZEROS = {
  code: 'gap',
  message:
    'A stretch of this noisy record is all zeros, as recorders write for samples that they lost. An emission could hide there. Lower the rate, and record again.',
};

export const gap: Limitation = {
  upper({ trace: { health } }) {
    const { gaps, lostSamples, zeroRuns } = health;
    if (gaps === 0) return zeroRuns ? noUpper(ZEROS, true) : undefined;
    const lost = lostSamples > 0 ? `${lostSamples} samples were` : 'Samples were';
    const message = `${lost} lost in ${gaps} ${gaps === 1 ? 'gap' : 'gaps'}, where an emission could hide. Lower the rate, or record to a file first.`;
    return noUpper({ code: 'gap', message }, true);
  },
};
