import type { FrequencyRange } from './range.js';

export const SIDEBANDS = ['upper', 'lower'] as const;

/** A frequency converter between the antenna and the receiver. */
export interface Mixer {
  readonly loHz: number;
  /** The antenna's frequency is LO + IF for `upper`, and LO − IF for `lower`, which mirrors. */
  readonly sideband: (typeof SIDEBANDS)[number];
  /** How much weaker the other sideband comes through, filters included. */
  readonly imageRejectionDb?: number;
}

export function antennaHz(mixer: Mixer | undefined, ifHz: number): number {
  if (!mixer) return ifHz;
  return mixer.sideband === 'upper' ? mixer.loHz + ifHz : mixer.loHz - ifHz;
}

/** Negative for a frequency on the other side of the LO. */
export function receiverHz(mixer: Mixer | undefined, hz: number): number {
  if (!mixer) return hz;
  return mixer.sideband === 'upper' ? hz - mixer.loHz : mixer.loHz - hz;
}

const rising = (a: number, b: number): FrequencyRange => ({
  fromHz: Math.min(a, b),
  toHz: Math.max(a, b),
});

export function antennaRange(mixer: Mixer | undefined, range: FrequencyRange): FrequencyRange {
  return rising(antennaHz(mixer, range.fromHz), antennaHz(mixer, range.toHz));
}

export function receiverRange(mixer: Mixer | undefined, range: FrequencyRange): FrequencyRange {
  return rising(receiverHz(mixer, range.fromHz), receiverHz(mixer, range.toHz));
}
