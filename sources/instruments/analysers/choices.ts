import type { Address } from '../address.js';

/** What an address says of an analyser's input. */
export interface Choices {
  readonly attenuationDb: number;
  readonly hasPreamp: boolean;
  readonly coupling?: 'ac' | 'dc';
  readonly corrections?: 'keep' | 'off';
}

export const DEFAULT_ATTENUATION_DB = 10;

export function choicesIn({ parameters }: Address): Choices {
  const choices = {
    attenuationDb: parameters.number('attenuation', 0, 70) ?? DEFAULT_ATTENUATION_DB,
    hasPreamp: parameters.choice('preamp', ['on', 'off']) === 'on',
    coupling: parameters.choice('coupling', ['ac', 'dc']),
    corrections: parameters.choice('corrections', ['keep', 'off']),
  };
  parameters.refuseUnknown();
  return choices;
}
