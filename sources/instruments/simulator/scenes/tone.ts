import { formatHz } from '../../../../src/units.js';
import { LEVELS_DBM, type SceneMaker } from '../scene.js';
import { tone as carrier } from '../tone.js';

export const tone: SceneMaker = (parameters) => {
  const hz = parameters.hz('frequency', 1) ?? 6.5e9;
  const levelDbm = parameters.number('level', ...LEVELS_DBM) ?? -50;
  return {
    description: `Tone of ${levelDbm} dBm at ${formatHz(hz)}`,
    emitters: [carrier(hz, levelDbm)],
    // Off the centre, as one would tune a real radio.
    sampleRateHz: Math.min(10e6, hz),
    centerHz: hz - Math.min(1e6, hz / 10),
    seconds: hz > 960e6 ? 0.1 : 2,
  };
};
