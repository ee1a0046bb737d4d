import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findClass, mergeByClass, type Result } from '../../../src/index.js';
import { Judge } from '../../../src/verdict/judge.js';
import { plain, reloaded } from '../../support/results.js';
import { between, sometimes } from '../../support/scenes.js';
import { captured, checkIn, sampled, toneTrace } from '../../support/traces.js';

/** Each lies near a limit of one of the classes. Frequencies are in MHz. */
const PLACES = [
  { mhz: 6500, level: -41.3 },
  { mhz: 4490, level: -70 },
  { mhz: 23_800, level: -71.3 },
];

const CAPTURES = fc.record({
  place: fc.constantFrom(...PLACES),
  overDb: between(-8, 4),
  /** Of a hump at −10 dB; without it, a line. */
  widthMhz: sometimes(between(300, 700)),
  peakDbm: sometimes(between(-6, 3)),
  /** How far under the device the room lies, at its frequency. */
  ambientDb: sometimes(between(0, 6)),
  gaps: fc.constantFrom(0, 0, 0, 1),
  facts: fc.record({
    label: sometimes(fc.constantFrom('H', 'V')),
    fundamental: fc.constantFrom(undefined, undefined, true),
    elevationDeg: sometimes(fc.constant(30)),
  }),
  conditions: fc.record({
    certified: sometimes(fc.constantFrom('2009-06-01', '2012-01-01')),
    uncertaintyDb: sometimes(between(0, 3)),
    safetyMarginDb: sometimes(fc.constantFrom(0.5, 3)),
    pulseWidthSeconds: sometimes(fc.constantFrom(1e-9, 2e-9)),
    lowestHz: sometimes(fc.constantFrom(32_768, 16e6)),
    requireComplete: fc.constantFrom(undefined, undefined, undefined, true),
  }),
  classes: fc.shuffledSubarray(['rss-220/indoor', 'rss-220/vehicular', 'fcc/15.517'], {
    minLength: 1,
    maxLength: 2,
  }),
});

const PARTS = CAPTURES.map(
  ({ place, overDb, widthMhz, peakDbm, ambientDb, gaps, facts, conditions, classes }) => {
    const hz = place.mhz * 1e6;
    const spanHz = widthMhz ? 450e6 : 10e6;
    const range = { fromHz: hz - spanHz, toHz: hz + spanHz, health: sampled({}, { gaps }) };
    const rms = (level: number) =>
      toneTrace(
        widthMhz
          ? {
              ...range,
              stepHz: 5e6,
              floor: (at) => level - 10 * ((at - hz) / (widthMhz * 0.5e6)) ** 2,
            }
          : { ...range, tones: [[hz, level]] },
      );
    const peak =
      peakDbm === undefined
        ? []
        : [toneTrace({ ...range, detector: 'peak', rbwHz: 50e6, floor: peakDbm })];
    const on = captured([rms(place.level + overDb), ...peak], facts);
    const off =
      ambientDb === undefined
        ? []
        : [captured([rms(place.level + overDb - ambientDb)], { ambient: true })];
    return classes.map((id) => new Judge(findClass(id), plain(conditions)).judge([on, ...off]));
  },
);

/** The classes come in the order in which they were first seen, which is no part of the algebra. */
const content = (results: readonly Result[]) =>
  plain(results).toSorted((a, b) => a.class.localeCompare(b.class));
const merge = (...parts: (readonly Result[])[]) => mergeByClass(parts.flat());

function holds(law: (a: Result[], b: Result[], c: Result[]) => void, numRuns = 100) {
  const seed = Number(process.env.SEED ?? 220);
  fc.assert(fc.property(PARTS, PARTS, PARTS, law), {
    seed,
    numRuns: Number(process.env.RUNS ?? numRuns),
  });
}

describe('merging', () => {
  it('is commutative', () =>
    holds((a, b, c) => void expect(content(merge(c, a, b))).toEqual(content(merge(a, b, c)))));

  it('is associative', () =>
    holds((a, b, c) => {
      const whole = content(merge(a, b, c));
      expect(content(merge(merge(a, b), c))).toEqual(whole);
      expect(content(merge(a, merge(b, c)))).toEqual(whole);
    }));

  it('is idempotent, also where one copy came from a file', () =>
    holds((a, b) => {
      expect(content(merge(a, a, a.map(reloaded)))).toEqual(content(a));
      expect(content(merge(merge(a, b), b))).toEqual(content(merge(a, b)));
    }));

  it('is not changed by saving and loading, before or after', () =>
    holds((a, b, c) => {
      const whole = merge(a, b, c);
      expect(content(whole.map(reloaded))).toEqual(content(whole));
      expect(content(merge(merge(a, b).map(reloaded), c.map(reloaded)))).toEqual(content(whole));
    }));

  it('keeps every class, and the strictest of each condition', () =>
    holds((...parts) => {
      const [given, merged] = [parts.flat(), merge(...parts)];
      expect(merged.map((result) => result.class)).toEqual([
        ...new Set(given.map((result) => result.class)),
      ]);
      for (const { conditions: all } of merged) {
        for (const { conditions: own } of given) {
          expect(all.uncertaintyDb ?? 0).toBeGreaterThanOrEqual(own.uncertaintyDb ?? 0);
          expect(all.safetyMarginDb ?? 0).toBeGreaterThanOrEqual(own.safetyMarginDb ?? 0);
          expect(all.pulseWidthSeconds ?? 1).toBeLessThanOrEqual(own.pulseWidthSeconds ?? 1);
          expect(all.lowestHz ?? 1e9).toBeLessThanOrEqual(own.lowestHz ?? 1e9);
          expect((all.certified ?? 'today') >= (own.certified ?? 'today')).toBe(true);
          expect(all.requireComplete || !own.requireComplete).toBe(true);
        }
      }
    }));

  it('never loses a failed check', () => {
    const failed = new Set<string>();
    holds((...parts) => {
      const merged = merge(...parts);
      for (const part of parts.flat()) {
        const whole = merged.find((result) => result.class === part.class)!;
        for (const { id } of part.checks.filter(({ status }) => status === 'fail')) {
          expect(checkIn(whole, id).status, id).toBe('fail');
          failed.add(id);
        }
      }
    }, 400);
    expect([...failed].sort()).toEqual([
      'average',
      'containment',
      'elevation',
      'peak',
      'uwb-bandwidth',
    ]);
  });
});
