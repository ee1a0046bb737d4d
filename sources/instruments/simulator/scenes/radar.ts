import { formatHz } from '../../../../src/units.js';
import { voltsOf } from '../emitter.js';
import { pulseTrain } from '../pulse.js';
import { LEVELS_DBM, type SceneMaker } from '../scene.js';

/** The power that equal lines `prfHz` apart put through a 1 MHz Gaussian filter set on one of them. */
function linesInFilter(prfHz: number): number {
  let sum = 1;
  for (let hz = prfHz; hz < 4e6; hz += prfHz) sum += 2 * 0.5 ** ((hz / 0.5e6) ** 2);
  return sum;
}

/** A ground-penetrating radar: Ricker wavelets, whose spectrum is x² exp(1 − x²) with x = f / peak. */
export const radar: SceneMaker = (parameters) => {
  const peakHz = parameters.hz('frequency', 50e6, 10e9) ?? 400e6;
  const prfHz = parameters.hz('prf', 10e3, 5e6) ?? 100e3;
  const levelDbm = parameters.number('level', ...LEVELS_DBM) ?? -50;
  const voltsPerHz = voltsOf(levelDbm) / (prfHz * Math.sqrt(linesInFilter(prfHz)));
  const spectrum = (hz: number): number =>
    hz > 6 * peakHz ? 0 : voltsPerHz * (hz / peakHz) ** 2 * Math.exp(1 - (hz / peakHz) ** 2);
  return {
    description: `Ground radar, strongest at ${formatHz(peakHz)} with ${levelDbm} dBm in 1 MHz`,
    emitters: [pulseTrain({ spectrum, reachSeconds: 4 / peakHz }, prfHz)],
    sampleRateHz: 5e6,
    centerHz: peakHz,
    seconds: 1.2,
  };
};
