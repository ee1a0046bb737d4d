import type { Reason } from '../../model/result.js';
import { formatHz } from '../../units.js';
import { noLower, noUpper, type Limitation } from '../limitation.js';
import { fitOf, type Sight } from '../view.js';

function messageOf({ trace, mask, wantedHz }: Sight, side: 'higher' | 'lower'): string {
  const { detector, rbwHz } = trace.analyser ?? trace;
  if (detector === null) return 'The spectrum does not say its detector. Give --spectrum-detector.';
  if (rbwHz === null) return 'The spectrum does not say its RBW. Give --spectrum-rbw.';
  const remedy = trace.analyser ? 'Add a reading with that' : 'Record for 10 ms or more';
  return `The trace is ${detector} in ${formatHz(rbwHz)}, which may read ${side} than ${mask.detector} in ${formatHz(wantedHz)}. ${remedy}.`;
}

function reasonOf(sight: Sight, side: 'higher' | 'lower'): Reason {
  return { code: 'not-bounded', message: messageOf(sight, side) };
}

/** Another detector or filter than the standard's bounds the level on one side at most. */
export const notBounded: Limitation = {
  upper: (sight) => (fitOf(sight).noLower ? undefined : noUpper(reasonOf(sight, 'lower'))),
  lower: (sight) => (fitOf(sight).noHigher ? undefined : noLower(reasonOf(sight, 'higher'))),
};
