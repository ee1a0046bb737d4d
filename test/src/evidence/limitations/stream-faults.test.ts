import { describe, expect, it } from 'vitest';
import type { Health } from '../../../../src/model/health.js';
import {
  average,
  bench,
  finalReading,
  flat,
  METER,
  mhz,
  peak,
  peakWindow,
  quasiPeak,
  sampled,
  SPAN,
  tone,
  TONE_HZ,
  toneTrace,
  type Look,
} from '../../../support/traces.js';

const faulty = (health: Partial<Health>): Look => ({ health: sampled({}, health) });

describe.each<[Partial<Health>, string, RegExp, string]>([
  [{ gaps: 1 }, 'gap', /^Samples were lost in 1 gap,.*Lower the rate/, 'fail'],
  [{ gaps: 2, lostSamples: 7 }, 'gap', /^7 samples were lost in 2 gaps/, 'fail'],
  [{ zeroRuns: 1 }, 'gap', /all zeros.*record again/, 'fail'],
  [{ notFiniteSamples: 3 }, 'not-finite', /^3 samples.*Check the format/, 'fail'],
  [{ clippedValues: 4 }, 'clipped', /^4 values.*Lower the gain/, 'fail'],
  [{ stalled: true }, 'dead-input', /one value.*Check the cable/, 'fail'],
  [{ varied: false }, 'dead-input', /one value.*Check the cable/, 'inconclusive'],
  [{ deadChannel: true }, 'dead-input', /I and Q.*Check the radio/, 'inconclusive'],
])('samples with %o', (health, code, advice, whenOver) => {
  const bad = (level: number) => tone(level, faulty(health));

  it('leave no upper bound', () => {
    const check = average(bad(-60));
    expect(check).toMatchObject({ answer: `inconclusive ${code}`, bounds: { upper: null } });
    expect(check.advice).toMatch(advice);
  });

  it(`are ${whenOver} over the limit`, () => {
    expect(average(bad(-30))).toMatchObject({
      answer: `${whenOver} ${code}`,
      bounds: { lower: whenOver === 'fail' ? expect.closeTo(-30) : null, upper: null },
    });
  });

  it('are settled by a sound capture, but not by another step of their own', () => {
    const again = tone(-60, { centerHz: 6485e6 });
    expect(average(bad(-60), again).answer).toBe('pass');
    expect(average([bad(-60), again]).answer).toBe(`inconclusive ${code}`);
  });
});

describe('a record with no readings', () => {
  const empty = (health: Partial<Health>) =>
    flat(0, { levels: new Float32Array(), ...faulty(health) });

  it.each<[Partial<Health>, string]>([
    [{}, 'not-measured too-short'],
    [{ varied: false }, 'not-measured too-short'],
    [{ gaps: 1 }, 'inconclusive gap too-short'],
  ])('and %o is %s', (health, answer) => {
    expect(average(empty(health))).toMatchObject({ answer, level: null, rbwHz: null });
  });

  it('names the range that is left, and is settled by a longer one', () => {
    expect(average(empty({}), tone(-60, mhz(6480, 6495))).advice).toMatch(
      /1 MHz filter from 6.495 GHz to 6.5 GHz. Record for longer/,
    );
    expect(average(empty({ gaps: 1 }), tone(-60)).answer).toBe('pass');
  });

  it('brings its gap into the hold', () => {
    expect(average([tone(-60), empty({ gaps: 1 })]).answer).toBe('inconclusive gap');
  });
});

describe('a reading that is NaN', () => {
  const holed = (hz: number, range = SPAN) =>
    toneTrace({ ...range, floor: (at) => (at === hz ? NaN : -90) });

  it.each([
    [6479.75, 'pass'],
    [6480.25, 'inconclusive not-finite'],
    [6499.75, 'inconclusive not-finite'],
    [6500.25, 'pass'],
  ])('at %d MHz, in a view of 6480 to 6500, is %s', (at, answer) => {
    expect(average(holed(at * 1e6)).answer).toBe(answer);
  });

  it('counts in any segment of the limit', () => {
    expect(average(holed(4755e6, mhz(4740, 4760))).advice).toMatch(/^Some readings are missing/);
  });

  it('everywhere is no reading at all', () => {
    expect(average(flat(NaN))).toMatchObject({ status: 'not-measured', level: null });
  });
});

describe('an excess in clipped samples', () => {
  const CLIPPED = faulty({ clippedValues: 9 });
  /** The limit is −70 dBm at the spur, and −41.3 at the signal of −45. */
  const edge = (spur: number, more?: Look) =>
    toneTrace({
      ...mhz(4740, 4760),
      tones: [
        [4755e6, -45],
        [4743e6, spur],
      ],
      ...more,
    });

  it.each([
    [-47.9, 'fail clipped'],
    [-48.1, 'inconclusive clipped'],
  ])('at %d dBm, beside a signal of −45, is %s', (spur, answer) => {
    expect(average(edge(spur, CLIPPED)).answer).toBe(answer);
  });

  it('fails for what was there before the first clip', () => {
    expect(average([edge(-65), edge(-55, CLIPPED)])).toMatchObject({
      status: 'fail',
      bounds: { lower: expect.closeTo(-65) },
    });
    expect(average([edge(-75), edge(-55, CLIPPED)]).status).toBe('inconclusive');
  });

  it('proves nothing if what clipped lay out of view', () => {
    const check = average(tone(-30, faulty({ clippedValues: 9, clippedOutOfView: true })));
    expect(check).toMatchObject({ answer: 'inconclusive clipped', bounds: { lower: null } });
  });

  it.each<[string, Look, string]>([
    ['another trace of its tuning', { centerHz: 6490e6 }, 'inconclusive'],
    ['another tuning', {}, 'fail'],
    ['a peak window', { centerHz: 6490e6, detector: 'peak' }, 'fail'],
  ])('with a stronger signal in %s', (_, look, status) => {
    // No limit applies to this detector there, so the other trace fails nothing itself.
    const other = flat(-10, { ...mhz(6520, 6540), detector: 'quasi-peak', ...look });
    expect(average([other, tone(-30, CLIPPED)]).status).toBe(status);
  });

  it('is settled at a lower gain', () => {
    expect(average(edge(-55, CLIPPED), edge(-90)).answer).toBe('pass');
    expect(average(edge(-55, CLIPPED), edge(-55)).status).toBe('fail');
  });
});

it.each<[string, Look, string]>([
  ['in dBFS', { unit: 'dBFS' }, 'inconclusive uncalibrated too-short'],
  ['of a meter', { meter: { settled: false } }, 'not-measured too-short'],
  [
    'of a meter with a gap',
    { meter: { settled: false }, ...faulty({ gaps: 1 }) },
    'inconclusive gap too-short',
  ],
  [
    'above the bandwidth',
    { centerHz: 0, ...bench({ bandwidthHz: 1e8 }), ...faulty({ gaps: 1 }) },
    'not-measured gap too-short',
  ],
])('a record with no readings, %s', (_, look, answer) => {
  expect(quasiPeak(flat(0, { ...METER, levels: new Float32Array(), ...look })).answer).toBe(answer);
});

it('a gap with no readings is not made up for by single ones', () => {
  const empty = flat(0, {
    ...mhz(6492.5, 6493.5),
    levels: new Float32Array(),
    ...faulty({ gaps: 1 }),
  });
  expect(average(empty, finalReading(TONE_HZ, -50)).codes).toContain('gap');
});

it('a clipped peak window still fails, with no other trace to say what clipped', () => {
  const window = peakWindow(50e6, 3, faulty({ clippedValues: 1 }));
  expect(peak(tone(-50), window).answer).toBe('fail clipped');
  expect(
    peak([tone(-50), flat(0, { ...mhz(6485, 6495), levels: new Float32Array() }), window]).status,
  ).toBe('fail');
});
