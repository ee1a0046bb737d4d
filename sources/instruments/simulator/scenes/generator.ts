import type { SceneMaker } from '../scene.js';
import { noise } from './noise.js';

/** Silent until `limitline calibrate` sets it. */
export const generator: SceneMaker = (parameters, seed) => ({
  ...noise(parameters, seed),
  description: 'A signal generator that is switched off',
});
