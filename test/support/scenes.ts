import fc from 'fast-check';
import type { SampleBlock } from '../../src/model/block.js';
import { TestSignal } from './signal.js';

/** One for each kind of limit, with that of RSS-220 on a steady tone. */
const PLACES = [
  { centerHz: 6489.6e6, rateHz: 8e6, seconds: 0.06, limitDbm: -41.3 },
  { centerHz: 4492.8e6, rateHz: 4e6, seconds: 0.12, limitDbm: -70 },
  { centerHz: 1575e6, rateHz: 2.5e6, seconds: 0.12, limitDbm: -85.3 },
  { centerHz: 300e6, rateHz: 400e3, seconds: 1.5, limitDbm: -49.2 },
];

export const between = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + ((high - low) * n) / 1e6);

export const sometimes = <T>(value: fc.Arbitrary<T>) =>
  fc.option(value, { freq: 2, nil: undefined });

/** A steady tone, perhaps a burst and perhaps a fault, at a full scale of 0 dBm. Times are shares of the record. */
export const SCENES = fc.record({
  place: fc.constantFrom(...PLACES),
  classes: fc.shuffledSubarray(['rss-220/indoor', 'rss-220/handheld', 'fcc/15.519'], {
    minLength: 1,
  }),
  offset: between(-0.1, 0.1),
  overDb: between(-15, 3),
  burst: sometimes(
    fc.record({ at: between(0, 1), length: between(0.002, 0.1), overDb: between(-3, 15) }),
  ),
  fault: sometimes(fc.record({ at: between(0.1, 1), value: fc.constantFrom(NaN, 1) })),
  blockLength: fc.integer({ min: 2000, max: 60_000 }),
  seed: fc.nat(1e6),
});

export type Scene = typeof SCENES extends fc.Arbitrary<infer T> ? T : never;

/** The scene's record, or its first `seconds`. */
export function blocksOf(scene: Scene, seconds = Infinity): SampleBlock[] {
  const { place, offset, overDb, burst, fault, seed, blockLength } = scene;
  const amplitude = (db: number) => 10 ** ((place.limitDbm + db) / 20);
  const signal = new TestSignal({ ...place, seed })
    .noise(amplitude(-30))
    .tone(place.centerHz + offset * place.rateHz, amplitude(overDb));
  if (burst) {
    const [from, to] = [burst.at, burst.at + burst.length].map((share) => share * place.seconds);
    signal.tone(place.centerHz - offset * place.rateHz, amplitude(burst.overDb), from, to);
  }
  const faultAt = 2 * Math.floor((fault?.at ?? 0) * (signal.length - 4));
  if (fault) signal.values.fill(fault.value, faultAt, faultAt + 8);
  const end = Math.floor(seconds * place.rateHz);
  return signal
    .blocks('f32', () => blockLength)
    .filter(({ firstIndex }) => firstIndex < end)
    .map((block) => ({
      ...block,
      samples: block.samples.subarray(0, 2 * (end - block.firstIndex)),
    }));
}
