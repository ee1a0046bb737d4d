import { describe, expect, it } from 'vitest';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { LimitClass, Mask } from '../../../src/model/limit-class.js';
import type { Conditions } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import {
  bench,
  captured,
  flat,
  hump,
  judged,
  judgedAs,
  mhz,
  peakWindow,
  resultOf,
  sampled,
  saved,
  SPAN,
  tone,
  TONE_HZ,
  toneTrace,
  type Taken,
} from '../../support/traces.js';

it('investigates to the tenth harmonic, or to fC + 3 / pulse width, and at most to 40 GHz', () => {
  const toHz = (pulseWidthSeconds?: number) =>
    resultOf([hump(1000, 600)], rss220.gpr, { pulseWidthSeconds }).requiredRange.toHz / 1e9;
  expect([2e-9, 0.2e-9, 0.01e-9, undefined].map(toHz)).toEqual(
    [10, 16, 40, 40].map((ghz) => expect.closeTo(ghz, 3)),
  );
});

describe('completeness', () => {
  const meter = (fromHz: number, toHz: number, watchedSeconds = 2) =>
    toneTrace({
      fromHz,
      toHz,
      watchedSeconds,
      detector: 'quasi-peak',
      rbwHz: 120e3,
      meter: { settled: true },
      stepHz: 1e6,
      tones: [[100e6, -70]],
    });
  const required = (...traces: ReturnType<typeof meter>[]) =>
    resultOf(traces, findClass('cispr-32/b'), { requireComplete: true });

  it('needs the whole range, and says how long each part was watched', () => {
    const result = required(meter(30e6, 500e6), meter(400e6, 1e9, 10));
    expect(result).toMatchObject({ verdict: 'pass', complete: true, missing: [] });
    expect(result.watched.map(({ fromHz, seconds }) => [fromHz, seconds])).toEqual([
      [30e6, 2],
      [400e6, 10],
    ]);
  });

  it('lists a hole, which another detector does not fill', () => {
    const result = required(
      meter(30e6, 500e6),
      meter(501e6, 1e9),
      toneTrace({ fromHz: 490e6, toHz: 510e6 }),
    );
    expect(result).toMatchObject({
      verdict: 'inconclusive',
      complete: false,
      reasons: [{ code: 'incomplete' }],
    });
    expect(result.missing).toMatchObject([{ detector: 'quasi-peak', fromHz: 500e6, toHz: 501e6 }]);
  });

  it('lists every check of a UWB class that has something left', () => {
    const { missing } = resultOf([tone(-50)], rss220.handheld, { lowestHz: 38.4e6 });
    expect([...new Set(missing.map(({ check }) => check))]).toEqual([
      'quasi-peak',
      'average',
      'gnss',
      'peak',
      'uwb-bandwidth',
      'containment',
      'cease',
    ]);
    expect(missing[0]).toMatchObject({ fromHz: 30e6, toHz: 960e6 });
  });
});

describe('the range to be investigated', () => {
  const range = (limitClass: LimitClass, conditions: Conditions, ...traces: CalibratedTrace[]) =>
    resultOf(traces, limitClass, { fundamental: true, ...conditions }).requiredRange;
  const PULSE = { pulseWidthSeconds: 1e-9 };
  const ANYWHERE = { ...rss220.indoor, containment: undefined };

  it.each([
    [undefined, 9e3],
    [1e3, 9e3],
    [16e6, 16e6],
    [100e6, 30e6],
  ])('with a lowest frequency of %s starts at %d Hz', (lowestHz, fromHz) => {
    expect(range(rss220.indoor, { lowestHz }).fromHz).toBe(fromHz);
  });

  it('starts where the first limit does, and where its filter fits', () => {
    const from = (mask: Partial<Mask>) =>
      range({ ...rss220.indoor, masks: [{ ...rss220.indoor.masks[2], ...mask }] }, {}).fromHz;
    const segments = [{ ...rss220.indoor.masks[2].segments.at(-1)!, fromHz: 0 }];
    expect([from({}), from({ segments }), from({ segments, rbwHz: 50e6 })]).toEqual([
      960e6, 1.25e6, 1.25e6,
    ]);
  });

  it("is the class's own, where its limits end", () => {
    expect(range(findClass('fcc/15.207'), { lowestHz: 1e6 })).toEqual(mhz(0.15, 30));
  });

  it.each([
    [9990, 40],
    [10_010, 50.05],
    [25_000, 100],
    [30_010, 150.05],
    [45_000, 200],
  ])('for an emission at %d MHz ends at %d GHz', (center, ghz) => {
    expect(range(ANYWHERE, PULSE, hump(center, 600)).toHz / 1e9).toBeCloseTo(ghz);
  });

  it("takes the most for the class's band while no main emission is known", () => {
    expect(range(rss220.vehicular, PULSE).toHz).toBe(100e9);
    expect(range(ANYWHERE, PULSE).toHz).toBe(40e9);
    expect(
      range(
        rss220.gpr,
        { ...PULSE, fundamental: false } as Conditions,
        hump(1000, 100, mhz(900, 1100)),
      ).toHz,
    ).toBe(40e9);
  });
});

describe('a class of one average limit', () => {
  const ONE: LimitClass = {
    ...findClass('cispr-32/b'),
    masks: [{ ...rss220.indoor.masks[2], segments: [{ ...SPAN, level: -41.3 }] }],
  };
  const missing = (...captures: Taken[]) =>
    judgedAs(ONE, ...captures).missing.map(({ check }) => check);
  const channels = { warnings: [{ code: 'other-channels', message: 'Channel 1 was used.' }] };

  it.each<[string, Taken, string[]]>([
    ['a sound reading', tone(-50), []],
    ['a fail', tone(-30), []],
    ['a gap', tone(-50, { health: sampled({}, { gaps: 1 }) }), ['average']],
    ['no device', flat(-90), ['device-not-seen']],
    ['an unknown bandwidth', tone(-50, { scopeRateHz: 50e9 }), ['bandwidth-unknown']],
    ['a known bandwidth', tone(-50, { scopeRateHz: 50e9, ...bench({ bandwidthHz: 8e9 }) }), []],
    [
      'too low a bandwidth',
      tone(-50, { scopeRateHz: 50e9, ...bench({ bandwidthHz: 6495e6 }) }),
      ['average'],
    ],
    ['other channels', captured([tone(-50)], channels), ['other-channels']],
    ['any other warning', saved({ tones: [[TONE_HZ, -50]] }), []],
    ['a rounding error at its end', tone(-50, { toHz: 6500e6 - 1 }), []],
  ])('with %s lacks %#', (_, taken, checks) => {
    expect(missing(taken)).toEqual(checks);
    expect(judgedAs(ONE, taken).complete).toBe(checks.length === 0);
  });

  it('says what is missing', () => {
    expect(judgedAs(ONE, captured([tone(-50, mhz(6490, 6500))], channels)).missing).toEqual([
      {
        check: 'average',
        detector: 'rms',
        ...mhz(6480, 6490),
        message: 'Average in 1 MHz: no sound rms reading from 6.48 GHz to 6.49 GHz.',
      },
      {
        check: 'other-channels',
        detector: null,
        fromHz: null,
        toHz: null,
        message: 'Channel 1 was used.',
      },
    ]);
  });
});

it('says how to measure what needs more than a capture', () => {
  const { missing } = judgedAs(rss220.vehicular);
  const message = (id: string) => missing.find(({ check }) => check === id)?.message;
  expect(message('elevation')).toMatch(/GHz\. Measure from above, and give --elevation-deg/);
  expect(message('peak')).toBe('Peak in 50 MHz: not measured.');
});

it('asks for the peak only at the highest average, and says how long that was watched', () => {
  const { missing, watched } = judged([tone(-50), peakWindow(50e6, -3, { watchedSeconds: 2 })]);
  expect(missing.map(({ check }) => check)).not.toContain('peak');
  expect(watched).toMatchObject([
    { check: 'average', detector: 'rms', ...SPAN, seconds: 0.01 },
    { check: 'peak', detector: 'peak', fromHz: expect.closeTo(TONE_HZ, -3), seconds: 2 },
  ]);
});

it('gives ranges that were watched about as long the least of their times', () => {
  const steps = [4, 3, 2, 8].map((watchedSeconds, i) =>
    flat(-90, { ...mhz(6480 + 20 * i, 6500 + 20 * i), watchedSeconds }),
  );
  expect(judged(steps).watched.map(({ fromHz, seconds }) => [fromHz / 1e6, seconds])).toEqual([
    [6480, 4],
    [6500, 2],
    [6540, 8],
  ]);
});

it('takes the band of a class that bounds only its edges, and the lowest start of its masks', () => {
  const containment = { clause: '1', edges: mhz(22_000, 29_000) };
  expect(judgedAs({ ...rss220.indoor, containment }).requiredRange.toHz).toBe(100e9);
  const masks = [mhz(2000, 3000), mhz(1000, 2000)].map((range, i) => ({
    ...rss220.indoor.masks[2],
    id: `${i}`,
    segments: [{ ...range, level: -41.3 }],
  }));
  expect(judgedAs({ ...rss220.indoor, masks }).requiredRange).toEqual(mhz(1000, 3000));
});

it('counts a reading with a gap as covered, though not as complete', () => {
  expect(judged(tone(-50, { health: sampled({}, { gaps: 1 }) })).coverage).toEqual([SPAN]);
});
