import { blinding } from '../limitation.js';

const REASON = {
  code: 'survey',
  message: 'A hopping survey misses most of the time. Record samples, or use sweep.',
};

export const survey = blinding(({ trace }) => (trace.analyser?.survey ? REASON : undefined));
