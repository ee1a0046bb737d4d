import { formatHz } from '../../../../src/units.js';
import { pulseTrain } from '../pulse.js';
import type { SceneMaker } from '../scene.js';

/** The calibration pulses of CISPR 16-1-1, at the receiver's input: each reads 60 dBµV quasi-peak. */
const BANDS = {
  A: { voltSeconds: 6.75e-6, prfHz: 25, sampleRateHz: 20e3, centerHz: 100e3 },
  B: { voltSeconds: 0.158e-6, prfHz: 100, sampleRateHz: 500e3, centerHz: 10e6 },
  C: { voltSeconds: 0.022e-6, prfHz: 100, sampleRateHz: 2e6, centerHz: 100e6 },
  D: { voltSeconds: 0.022e-6, prfHz: 100, sampleRateHz: 2e6, centerHz: 600e6 },
};

export const pulses: SceneMaker = (parameters) => {
  const band = BANDS[parameters.choice('band', ['A', 'B', 'C', 'D']) ?? 'C'];
  const prfHz = parameters.hz('prf', 0.1, 1e6) ?? band.prfHz;
  const voltSeconds = parameters.number('area', 0, 1) ?? band.voltSeconds;
  return {
    description: `Impulses of ${voltSeconds} Vs at ${formatHz(prfHz)}`,
    // The analytic signal has the negative frequencies' share too.
    emitters: [pulseTrain({ spectrum: () => 2 * voltSeconds, reachSeconds: 0 }, prfHz)],
    sampleRateHz: band.sampleRateHz,
    centerHz: band.centerHz,
    seconds: 3,
    noiseDbmPerMhz: -110,
  };
};
