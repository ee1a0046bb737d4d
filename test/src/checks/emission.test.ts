import { expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import { HEALTHY } from '../../../src/model/health.js';
import { Judge } from '../../../src/verdict/judge.js';
import { captured, checkIn, resultOf, toneTrace, type TraceShape } from '../../support/traces.js';

/** A Gaussian spectrum that is 10 dB down at ±width/2. Frequencies are in MHz. */
function hump(
  center: number,
  width: number,
  from = center - 600,
  to = center + 600,
  more?: Partial<TraceShape>,
) {
  const floor = (hz: number) => Math.max(-120, -75 - 10 * ((hz / 1e6 - center) / (width / 2)) ** 2);
  return toneTrace({ fromHz: from * 1e6, toHz: to * 1e6, floor, ...more });
}

const judge = (...captures: ReturnType<typeof captured>[]) =>
  new Judge(rss220.indoor).judge(captures);

it('finds the edges across the stitched steps of a sweep', () => {
  const steps = Array.from({ length: 60 }, (_, i) => hump(6500, 520, 5900 + 20 * i, 5920 + 20 * i));
  const result = resultOf(steps);
  expect(result.emission?.lowHz).toBeCloseTo(6240e6, -4);
  expect(result.emission?.highHz).toBeCloseTo(6760e6, -4);
  expect(result.emission?.fractionalBandwidth).toBeCloseTo(0.08, 4);
  expect(checkIn(result, 'uwb-bandwidth').status).toBe('pass');
  expect(result.rankedEmissions.filter(({ level }) => level > -120)).toHaveLength(1);
  expect(resultOf(steps.toSpliced(30, 1)).emission).toBeNull();
});

it('ranks a rippled emission across many steps as one, and a spur beside it as another', () => {
  const floor = (hz: number) => (hz < 6400e6 ? -50 + 2 * Math.sin(hz / 13e6) : -90);
  const steps = Array.from({ length: 30 }, (_, i) =>
    toneTrace({ fromHz: 6e9 + 20e6 * i, toHz: 6.02e9 + 20e6 * i, floor, tones: [[6500e6, -60]] }),
  );
  const levels = resultOf(steps).rankedEmissions.map(({ level }) => Math.round(level));
  expect(levels.filter((level) => level > -90)).toEqual([-48, -60]);
});

it('has no emission while an edge is out of view', () => {
  expect(resultOf([hump(6500, 520, 5900, 6750)]).emission).toBeNull();
});

it('judges a narrow view only if it is said to be the fundamental', () => {
  const status = (fundamental: boolean) =>
    checkIn(
      resultOf([hump(6500, 100, 6400, 6600)], rss220.indoor, { fundamental }),
      'uwb-bandwidth',
    ).status;
  expect([status(false), status(true)]).toEqual(['not-measured', 'fail']);
});

it.each([
  ['indoor', 6500, 499, 'fail', 'pass'],
  ['indoor', 3390, 600, 'pass', 'fail'],
  ['gpr', 1000, 201, 'pass', 'pass'],
  ['gpr', 1000, 199, 'fail', 'pass'],
  ['throughWall', 10590, 600, 'pass', 'pass'],
  ['throughWallBelow960', 700, 530, 'pass', 'fail'],
  ['vehicular', 24070, 600, 'pass', 'fail'],
  ['vehicular', 24080, 600, 'pass', 'pass'],
] as const)(
  '%s at %d MHz, %d MHz wide: width %s, place %s',
  (name, center, width, wide, placed) => {
    const result = resultOf([hump(center, width)], rss220[name]);
    expect(['uwb-bandwidth', 'containment'].map((id) => checkIn(result, id).status)).toEqual([
      wide,
      placed,
    ]);
  },
);

it('does not make one wide emission of two narrow modes', () => {
  const modes = (a?: string, b?: string) =>
    judge(captured([hump(6500, 400)], { label: a }), captured([hump(7000, 400)], { label: b }));
  expect(checkIn(modes(), 'uwb-bandwidth').status).toBe('fail');
  expect(checkIn(modes('channel 5', 'channel 6'), 'uwb-bandwidth').status).toBe('fail');
});

it('does not take a weak spur in another capture for the main emission', () => {
  const spur = toneTrace({ fromHz: 8e9, toHz: 9e9, tones: [[8.5e9, -90]] });
  expect(judge(captured([hump(6500, 520)]), captured([spur], { label: 'spurs' })).verdict).toBe(
    'pass',
  );
});

it('takes a lone line for a spur, unless it is said to be the emission or stands on one', () => {
  const line = { tones: [[6500e6, -55]] } as const;
  const width = (trace: ReturnType<typeof hump>, fundamental = false) =>
    checkIn(resultOf([trace], rss220.indoor, { fundamental }), 'uwb-bandwidth');
  const lone = toneTrace({ fromHz: 5900e6, toHz: 7100e6, ...line });
  const tilted = toneTrace({
    fromHz: 5900e6,
    toHz: 7100e6,
    ...line,
    floor: (hz) => -160 + hz / 1e8,
  });
  for (const trace of [lone, tilted]) {
    expect(width(trace)).toMatchObject({ status: 'not-measured', codes: ['spur-only'] });
  }
  expect(width(lone, true).status).toBe('fail');
  expect(width(hump(6500, 520, 5900, 7100, line)).status).toBe('fail');
});

it('does not trust edges that clipping or noise may have set', () => {
  const clipped = hump(6500, 520, 5900, 7100, { health: { ...HEALTHY, clippedValues: 5 } });
  const noisy = hump(6500, 520);
  noisy.levels.forEach((level, i) => (noisy.levels[i] = Math.max(level, -86)));
  expect(checkIn(resultOf([clipped]), 'uwb-bandwidth').codes).toEqual(['clipped']);
  expect(checkIn(resultOf([noisy]), 'uwb-bandwidth')).toMatchObject({
    status: 'inconclusive',
    codes: ['noise-floor'],
  });
});

it('investigates to the tenth harmonic, or to fC + 3 / pulse width, and at most to 40 GHz', () => {
  const toHz = (pulseWidthSeconds?: number) =>
    resultOf([hump(1000, 600)], rss220.gpr, { pulseWidthSeconds }).requiredRange.toHz / 1e9;
  expect([2e-9, 0.2e-9, 0.01e-9, undefined].map(toHz)).toEqual(
    [10, 16, 40, 40].map((ghz) => expect.closeTo(ghz, 3)),
  );
});

it('ranks each spur that is over the limit, however shallow the dip between them', () => {
  const tones = [
    [6490e6, -36],
    [6492e6, -38],
    [6505e6, -42],
    [6510e6, -50],
  ] as const;
  const { rankedEmissions } = resultOf([
    toneTrace({ fromHz: 6480e6, toHz: 6520e6, floor: -45, tones }),
  ]);
  expect(rankedEmissions.map(({ frequencyHz }) => Math.round(frequencyHz / 1e6))).toEqual([
    6490, 6492, 6505,
  ]);
});
