import type { SceneMaker } from '../scene.js';

/** Only the noise floor that every scene has: a bench with the device off. */
export const noise: SceneMaker = () => ({
  description: 'White noise',
  emitters: [],
  sampleRateHz: 10e6,
  centerHz: 6.5e9,
  seconds: 0.1,
});
