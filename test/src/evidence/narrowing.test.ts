import { describe, expect, it } from 'vitest';
import type { Capture } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import {
  average,
  bench,
  captured,
  checkIn,
  finalReading,
  flat,
  judged,
  mhz,
  peak,
  peakWindow,
  sampled,
  saved,
  tone,
  TONE_HZ,
  type Look,
} from '../../support/traces.js';

const GAP = { health: sampled({}, { gaps: 1 }) };
const scan = (level: number, more?: Look) =>
  saved({ detector: 'peak', tones: [[TONE_HZ, level]], ...more });

it.each<[Partial<Capture>, Partial<Capture>, string]>([
  [{}, {}, 'pass'],
  [{ label: 'H' }, { label: 'H', name: 'other' }, 'pass'],
  [{ label: 'H' }, { label: 'V' }, 'inconclusive'],
  [{ elevationDeg: 30 }, {}, 'inconclusive'],
  [{ options: { '--channel': 2 } }, {}, 'inconclusive'],
  [{ options: { '--channel': 1 } }, { options: { '--rate': 2e7 } }, 'pass'],
])('a peak scan with %o and an average with %o are %s', (a, b, status) => {
  expect(average(captured([scan(-35)], a), captured([tone(-50)], b)).status).toBe(status);
});

it('shows the lowest upper bound, and whose it is', () => {
  const named = (name: string, trace: CalibratedTrace) => captured([trace], { name });
  const result = judged(named('a', scan(-35)), named('b', tone(-50)), named('c', scan(-45)));
  const check = checkIn(result, 'average');
  expect(check).toMatchObject({
    answer: 'pass',
    level: expect.closeTo(-50),
    marginDb: expect.closeTo(8.7),
  });
  expect([check.bounds, check.levelBound, result.captures[check.capture!].name]).toEqual([
    undefined,
    undefined,
    'b',
  ]);
});

it('passes on the upper bound of another capture, and shows it as that', () => {
  expect(average(tone(-50, GAP), scan(-45))).toMatchObject({
    status: 'pass',
    levelBound: 'upper',
    bounds: { upper: expect.closeTo(-45), limit: -41.3 },
  });
});

it('keeps the higher of two sound readings', () => {
  expect(average(tone(-45), tone(-45.5)).level).toBeCloseTo(-45);
  expect(average(tone(-41.2), tone(-41.4)).status).toBe('fail');
});

it.each([
  [-50.9, 'pass'],
  [-51.1, 'inconclusive gap'],
])('a proven −50 dBm with a gap, beside a sound %d, is %s', (level, answer) => {
  expect(average(tone(-50, GAP), tone(level))).toMatchObject({
    answer,
    level: expect.closeTo(-50),
  });
});

it.each([
  [-52.9, 'pass'],
  [-53.1, 'inconclusive'],
])(
  'takes no bound from a trace that reads its strongest emission over 3 dB lower: %d is %s',
  (level, status) => {
    const spike = { health: sampled({ offsetDbfs: -35, offsetCapDbfs: -35 }) };
    const asker = tone(0, {
      tones: [
        [6490e6, -35],
        [6496e6, -50],
      ],
      ...spike,
    });
    expect(average(asker, tone(0, { tones: [[6496e6, level]], centerHz: 6484e6 })).status).toBe(
      status,
    );
  },
);

describe('a view with no upper bound', () => {
  const open = tone(-50, GAP);

  it('needs others to cover all of it', () => {
    expect(average(open, tone(-50, mhz(6480, 6490)), tone(-50, mhz(6490, 6500))).answer).toBe(
      'pass',
    );
    expect(average(open, tone(-50, mhz(6480, 6489)), tone(-50, mhz(6490, 6500))).answer).toBe(
      'inconclusive gap',
    );
    expect(average(open, flat(-90, mhz(6500, 6520))).answer).toBe('inconclusive gap');
  });

  it('gains nothing from another like it, nor from single readings', () => {
    expect(average(open, tone(-50.2, GAP)).answer).toBe('inconclusive gap');
    expect(average(open, finalReading(TONE_HZ, -50)).status).toBe('inconclusive');
  });
});

it('leaves an excess open where the other capture does not reach', () => {
  const two = scan(0, {
    tones: [
      [6484e6, -30],
      [6496e6, -35],
    ],
  });
  expect(average(two, flat(-60, mhz(6480, 6490)))).toMatchObject({
    answer: 'inconclusive not-bounded',
    frequencyHz: 6496e6,
  });
});

it('narrows to the tighter limit at a step', () => {
  const edge = mhz(4740, 4760);
  expect(
    average(
      flat(-90, { ...edge, ...GAP }),
      saved({ ...edge, detector: 'peak', floor: (hz) => (hz === 4750e6 ? -75 : -80) }),
    ),
  ).toMatchObject({ status: 'pass', frequencyHz: 4750e6, limit: -70 });
});

it('lets a surer bench settle what an uncertain one leaves open', () => {
  const rough = tone(-43, bench({ uncertaintyDb: 4 }));
  expect(average(rough).answer).toBe('inconclusive uncertainty');
  expect(average(rough, tone(-42.5, bench({ uncertaintyDb: 1 })))).toMatchObject({
    answer: 'pass',
    bounds: { upper: expect.closeTo(-41.5) },
  });
  expect(average(rough, tone(-42, bench({ uncertaintyDb: 1 }))).status).toBe('inconclusive');
});

it('narrows a window where another reaches, and finds the least margin that is left', () => {
  const range = mhz(6400, 6600);
  const window = (rbwHz: number, low: number, high: number) =>
    peakWindow(rbwHz, 0, {
      ...range,
      stepHz: 2.5e6,
      floor: (hz) => low + ((high - low) * (hz - 6400e6)) / 200e6,
    });
  // The narrow one bounds the peak 14 dB above its reading, from +4 dBm down to −6.
  expect(peak(window(10e6, -10, -20), window(50e6, -9, -7))).toMatchObject({
    status: 'pass',
    level: expect.closeTo(-7),
  });
  expect(peak(window(10e6, -20, -10), window(50e6, -7, 1)).status).toBe('inconclusive');
});

it('takes an upper bound from a trace that shares only a part of its range', () => {
  const asker = tone(0, {
    tones: [
      [6484e6, -45],
      [6496e6, -50],
    ],
    ...GAP,
  });
  const part = (range: Look) =>
    tone(0, {
      tones: [
        [6484e6, -45],
        [6496e6, -50],
      ],
      ...range,
    });
  expect(average(asker, part(mhz(6470, 6490)), part(mhz(6490, 6510))).answer).toBe('pass');
  expect(average(asker, part(mhz(6470, 6490)), flat(-90, mhz(6490, 6510))).answer).toBe(
    'inconclusive gap',
  );
});

it('finds the least margin where two upper bounds cross', () => {
  const window = (slopeDb: number) =>
    peakWindow(10e6, 0, {
      ...mhz(6400, 6600),
      floor: (hz) => -15 + (slopeDb * (hz - 6500e6)) / 100e6,
    });
  expect(peak(window(3)).status).toBe('inconclusive');
  expect(peak(window(3), window(-3))).toMatchObject({
    status: 'pass',
    frequencyHz: 6500e6,
    level: expect.closeTo(-15),
  });
});

it("weighs a lender's bound with its uncertainty", () => {
  const [sure, rough] = [scan(-43), tone(-44, bench({ uncertaintyDb: 4 }))];
  expect(average(sure, rough)).toMatchObject({
    answer: 'pass',
    bounds: { upper: expect.closeTo(-43) },
  });
});

it('answers for a single frequency only with a trace that reaches it', () => {
  const point = tone(-50, { ...mhz(6493, 6493), ...GAP });
  expect(average(point, tone(-50, mhz(6493, 6500))).answer).toBe('pass');
  expect(average(point, flat(-90, mhz(6494, 6500))).answer).toBe('inconclusive gap');
});
