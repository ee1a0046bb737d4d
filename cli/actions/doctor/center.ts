import type { Tuner } from '../../../sources/tuner.js';
import { convertedRange, receiverHz, type Mixer } from '../../../src/model/mixer.js';
import { contains, intersect } from '../../../src/model/range.js';

/** UWB channels 5, 9 and 2, and then a band of the radio astronomers, where nobody may transmit. */
const CENTERS_HZ = [6489.6e6, 7987.2e6, 3993.6e6, 1413.5e6];
/** An up-converter is for HF, where they have this one. */
const HF_CENTERS_HZ = [13.385e6];

/** The receiver's own frequency for the first of those that it reaches, or else the middle of what it hears. */
export function centerFor({ ranges }: Pick<Tuner, 'ranges'>, mixer?: Mixer): number {
  const known = (mixer && mixer.loHz < 0 ? HF_CENTERS_HZ : CENTERS_HZ)
    .map((hz) => receiverHz(mixer, hz))
    .find((hz) => ranges.some((range) => contains(range, hz)));
  const heard = ranges.flatMap((range) => intersect(range, convertedRange(mixer)) ?? []);
  const { fromHz = 0, toHz = 0 } = heard.at(-1) ?? ranges.at(-1) ?? {};
  return known ?? Math.round((fromHz + toHz) / 2);
}
