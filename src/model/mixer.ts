import { formatHz } from '../units.js';
import type { FrequencyRange } from './range.js';

export const SIDEBANDS = ['upper', 'lower'] as const;

/** No converter has a lower LO, so such a figure has lost its unit. */
export const LOWEST_LO_HZ = 100e3;

/** A frequency converter between the antenna and the receiver. */
export interface Mixer {
  /** Negative for an up-converter, whose output is the antenna's frequency plus its LO. */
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

/** The receiver's frequencies that exist at both ends: neither is below 0 Hz. */
export function convertedRange(mixer: Mixer | undefined): FrequencyRange {
  const { fromHz, toHz } = receiverRange(mixer, { fromHz: 0, toHz: Infinity });
  return { fromHz: Math.max(0, fromHz), toHz };
}

/** The other frequency that the receiver hears in the same place: an IF comes from |LO ± IF|. */
export function imageHz(mixer: Mixer, hz: number): number {
  return Math.abs(2 * mixer.loHz - hz);
}

/** Whether every frequency goes to the same place through both. */
export function isSameConversion(a: Mixer | undefined, b: Mixer | undefined): boolean {
  return a?.loHz === b?.loHz && a?.sideband === b?.sideband;
}

/** The one mixer that does what two do. `first` is nearer the antenna. */
export function inSeries(first: Mixer | undefined, second: Mixer): Mixer {
  const mirrorsOnce = (first?.sideband === 'lower') !== (second.sideband === 'lower');
  return { loHz: antennaHz(first, second.loHz), sideband: mirrorsOnce ? 'lower' : 'upper' };
}

/** Swapped I and Q do what this mixer would. */
export function mirrorAbout(centerHz: number): Mixer {
  return { loHz: 2 * centerHz, sideband: 'lower' };
}

export function mixerText({ loHz, sideband }: Mixer): string {
  const lo = formatHz(Math.abs(loHz), 10);
  return loHz < 0
    ? `an up-converter with an LO of ${lo}`
    : `a mixer with an LO of ${lo}, on its ${sideband} sideband`;
}

/** A frequency at the antenna, with the receiver's if that is another. */
export function bothHzText(mixer: Mixer | undefined, hz: number): string {
  return formatHz(hz) + (mixer ? ` (${formatHz(receiverHz(mixer, hz))} at the receiver)` : '');
}
