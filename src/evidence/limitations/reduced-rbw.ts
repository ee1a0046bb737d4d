import { formatHz, powerToDb } from '../../units.js';
import type { Limitation } from '../limitation.js';

/** An impulse's peak grows with the window, and nothing's grows faster: RSS-220 Annex 4(c). */
export const reducedRbw: Limitation = {
  upper({ trace: { rbwHz }, mask, wantedHz }) {
    if (mask.otherRbw !== 'narrower' || rbwHz >= wantedHz) return undefined;
    const cause = `The window is ${formatHz(rbwHz)}, not ${formatHz(wantedHz)}`;
    const aboveDb = powerToDb((wantedHz / rbwHz) ** 2);
    const code = 'reduced-rbw';
    return {
      aboveDb,
      scalesLimit: true,
      onPass: { code, message: `${cause}, so the limit is lowered by 20 log of their ratio.` },
      reason: () => ({
        code,
        message: `${cause}, so the true peak may be up to ${aboveDb.toFixed(1)} dB higher. Add a capture at ${formatHz(3 * wantedHz).replace('Hz', 'S/s')} or more, or an analyser's peak trace.`,
      }),
    };
  },
};
