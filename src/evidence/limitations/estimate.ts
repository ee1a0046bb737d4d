import { formatHz } from '../../units.js';
import type { Limitation } from '../limitation.js';

/** A model takes the worst case, so that it makes no false pass. It must then make no false fail. */
export const estimate: Limitation = {
  cause({ trace }) {
    const overDb = trace.calibration?.estimate?.overDb;
    if (overDb === undefined) return undefined;
    return {
      reason: (hz) => ({
        code: 'estimate',
        message: `The excess at ${formatHz(hz)} is a worst-case estimate, which may be ${overDb.toFixed(1)} dB high. Lower the emission, or measure it with an antenna.`,
      }),
      at: ({ level }) => level - overDb,
      provisional: true,
    };
  },
};
