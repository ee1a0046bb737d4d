import { isDead } from '../../model/health.js';
import { noLower, noUpper, type Limitation } from '../limitation.js';

const CONSTANT = {
  code: 'dead-input',
  message: 'The input stood at one value. Check the cable, the gain and the sample format.',
};

const HALF = {
  code: 'dead-input',
  message:
    'One of I and Q is constant, or they are equal, so each signal reads low and is mirrored. Check the radio and the sample format.',
};

/** An input that stalled for a while read rightly before and after. */
export const deadInput: Limitation = {
  upper({ trace: { health, levels } }) {
    if (health.deadChannel) return noUpper(HALF, true);
    return levels.length > 0 && isDead(health) ? noUpper(CONSTANT, true) : undefined;
  },

  lower({ trace: { health } }) {
    if (health.deadChannel) return noLower(HALF);
    return health.varied ? undefined : noLower(CONSTANT);
  },
};
