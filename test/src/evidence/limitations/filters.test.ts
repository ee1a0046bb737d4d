import { describe, expect, it } from 'vitest';
import { rss220 } from '../../../../src/limits/rss-220.js';
import type { Analyser } from '../../../../src/model/result.js';
import type { CalibratedTrace } from '../../../../src/model/trace.js';
import {
  average,
  captured,
  checkIn,
  flat,
  gnss,
  judgedAs,
  METER,
  mhz,
  peak,
  peakWindow,
  quasiPeak,
  sampled,
  saved,
  tone,
  toneTrace,
  type Look,
} from '../../../support/traces.js';

describe('a peak window of 10 MHz', () => {
  const SCALE_DB = 20 * Math.log10(5);
  const narrow = (level: number) => [tone(-50), peakWindow(10e6, level)];

  it.each([
    [-14.1, 'pass', -SCALE_DB, undefined],
    [-13.9, 'inconclusive', -SCALE_DB, undefined],
    [-0.1, 'inconclusive', -SCALE_DB, undefined],
    [0.1, 'fail', 0, 'lower'],
  ])('that reads %d dBm is %s', (level, status, limit, levelBound) => {
    const check = peak(narrow(level));
    expect(check).toMatchObject({
      status,
      codes: ['reduced-rbw'],
      rbwHz: 10e6,
      level: expect.closeTo(level),
      limit: expect.closeTo(limit),
      bounds: { lower: expect.closeTo(level), upper: expect.closeTo(level + SCALE_DB), limit: 0 },
    });
    expect(check.levelBound).toBe(levelBound);
  });

  it("is settled by a wide window, or by an analyser's peak trace", () => {
    expect(peak(narrow(-20)).advice).toMatch(/10 MHz, not 50 MHz, so the limit is lowered/);
    expect(peak(narrow(-10)).advice).toMatch(
      /up to 14.0 dB higher.*150 MS\/s.*analyser's peak trace/,
    );
    expect(peak(narrow(-10), [tone(-50), peakWindow(50e6, -3)])).toMatchObject({
      answer: 'pass',
      rbwHz: 50e6,
      limit: 0,
    });
    expect(peak(narrow(-10), [tone(-50), peakWindow(50e6, 3)]).status).toBe('fail');
    expect(
      peak(narrow(-10), saved({ detector: 'peak', rbwHz: 50e6, stepHz: 1e6, floor: -3 })).answer,
    ).toBe('pass');
  });

  it.each([
    [1e6, 'pass reduced-rbw'],
    [0.9e6, 'not-measured no-peak-window'],
    [60e6, 'not-measured no-peak-window'],
  ])('may be as narrow as 1 MHz: %d Hz is %s', (rbwHz, answer) => {
    expect(peak([tone(-50), peakWindow(rbwHz, -45)]).answer).toBe(answer);
  });
});

describe('a GNSS filter of 10 kHz, against −85.3 dBm in 1 kHz', () => {
  const GNSS = { ...mhz(1575, 1575.4), rbwHz: 10e3 };
  const exact = (floor: number) => flat(floor, { ...mhz(1575, 1575.4), rbwHz: 1e3, stepHz: 2.5e3 });
  const band = (level: number) =>
    toneTrace({ ...GNSS, floor: (hz) => level - 60 * ((hz - 1575.2e6) / 200e3) ** 4, centerHz: 0 });

  it('passes as it reads', () => {
    expect(gnss(band(-85.4))).toMatchObject({ answer: 'pass', rbwHz: 10e3 });
  });

  it('fails a line, which reads the same in any filter', () => {
    for (const hz of [1575.01e6, 1575.1e6, 1575.39e6])
      expect(gnss(toneTrace({ ...GNSS, floor: -150, tones: [[hz, -85.2]] })).answer).toBe('fail');
  });

  it('fails what is spread out only 10 dB over the limit', () => {
    expect(gnss(band(-75.4))).toMatchObject({
      answer: 'inconclusive widened-rbw',
      bounds: { lower: expect.closeTo(-85.4, 1) },
    });
    expect(gnss(band(-75.2)).status).toBe('fail');
  });

  it('takes nothing for a line where it cannot see beside it', () => {
    expect(gnss(flat(-80, { ...GNSS, ...mhz(1575, 1575.02) })).answer).toBe(
      'inconclusive widened-rbw',
    );
  });

  it('is settled by 1 kHz, as far as that reaches', () => {
    expect(gnss(band(-80)).advice).toMatch(/10 kHz.*lower in 1 kHz. Record for 10 ms/);
    expect(gnss([band(-80), exact(-90)])).toMatchObject({ answer: 'pass', rbwHz: 1e3 });
    expect(gnss([band(-80), { ...exact(-90), toHz: 1575.1e6 }]).answer).toBe(
      'inconclusive widened-rbw',
    );
  });

  it('is never the 1 MHz filter, unless that passes', () => {
    const survey = (level: number) =>
      gnss(toneTrace({ ...mhz(1570, 1590), tones: [[1575e6, level]] }));
    expect(survey(-90).answer).toBe('pass');
    expect(survey(-80)).toMatchObject({
      answer: 'inconclusive not-bounded',
      advice: expect.stringContaining('Record for 10 ms'),
    });
  });
});

describe("a saved trace with another detector or filter than the standard's", () => {
  const line = (level: number, look?: Look, facts?: Partial<Analyser>) =>
    saved({ floor: (hz) => (hz > 6490e6 ? level : -120), ...look }, facts);

  it.each<[number, Look, Partial<Analyser>, RegExp]>([
    [
      -35,
      { detector: 'peak' },
      {},
      /peak in 1 MHz, which may read higher than rms in 1 MHz. Add a reading/,
    ],
    [-35, { rbwHz: 2e6 }, {}, /rms in 2 MHz, which may read higher/],
    [-50, { rbwHz: 500e3 }, {}, /rms in 500 kHz, which may read lower/],
    [-50, {}, { detector: null }, /--spectrum-detector/],
    [-50, {}, { rbwHz: null }, /--spectrum-rbw/],
  ])('at %d dBm, %o %o, is settled by the right one', (level, look, facts, advice) => {
    const other = line(level, look, facts);
    expect(average(other)).toMatchObject({
      answer: 'inconclusive not-bounded',
      advice: expect.stringMatching(advice),
    });
    expect(average(other, line(-48))).toMatchObject({ status: 'pass', rbwHz: 1e6 });
  });

  it('shows no RBW that the file does not state', () => {
    expect(average(line(-50, {}, { rbwHz: null })).rbwHz).toBeNull();
  });

  it('is no peak window unless it can bound the peak', () => {
    expect(peak(line(-50)).answer).toBe('not-measured no-peak-window');
  });

  it('from a hopping survey is settled by samples', () => {
    const survey = line(-35, {}, { survey: true });
    expect(average(survey)).toMatchObject({
      answer: 'inconclusive survey',
      advice: expect.stringContaining('Record samples'),
    });
    expect(average(survey, tone(-50)).answer).toBe('pass');
  });
});

describe('a meter that has not settled', () => {
  const levelsOf = (level: number) => toneTrace({ ...METER, tones: [[300.6e6, level]] }).levels;
  const short = (meter: number, top: number, more?: Look) =>
    toneTrace({
      ...METER,
      levels: levelsOf(meter),
      meter: { settled: false, peakLevels: levelsOf(top) },
      health: sampled({}, { restarts: 1 }),
      ...more,
    });
  const dwell = (meter: number, top: number, more?: Look) => [
    short(meter - 5, top, more),
    toneTrace({ ...METER, levels: levelsOf(meter), ...more }),
  ];

  it.each([
    [-70, -49.3, 'pass peak-stand-in', -49.3, 'upper'],
    [-70, -49.1, 'inconclusive unsettled', -70, 'lower'],
    [-49.1, -40, 'fail unsettled', -49.1, 'lower'],
  ])('at %d dBm, with a peak of %d, is %s', (meter, top, answer, level, levelBound) => {
    expect(quasiPeak(short(meter, top))).toMatchObject({
      answer,
      level: expect.closeTo(level),
      levelBound,
      bounds: { lower: expect.closeTo(meter), upper: expect.closeTo(top) },
    });
  });

  it.each([undefined, new Float32Array()])('has no upper bound without its peaks', (peakLevels) => {
    expect(quasiPeak(short(-70, 0, { meter: { settled: false, peakLevels } }))).toMatchObject({
      answer: 'inconclusive unsettled',
      advice: expect.stringMatching(/record of 10 ms.*Record 2 s/),
      bounds: { upper: null },
    });
  });

  describe.each([{}, { centerHz: 299e6 }])('beside a dwell (%o)', (tuning) => {
    it.each([
      [-39, -55],
      [-40.5, -54.5],
      [-45.5, -49.5],
    ])('at −55 dBm, whose peak is %d for its own −40, passes at %d', (top, level) => {
      expect(quasiPeak([short(-70, -40), ...dwell(-55, top, tuning)])).toMatchObject({
        status: 'pass',
        level: expect.closeTo(level),
      });
    });

    it.each([
      [-60, -46.1],
      [-100, -95],
      [-51, -44],
    ])('at %d dBm, with a peak of %d, stays open', (meter, top) => {
      expect(quasiPeak([short(-70, -40), ...dwell(meter, top, tuning)]).answer).toBe(
        'inconclusive unsettled',
      );
    });
  });

  it('is settled by another capture only in the same state', () => {
    expect(quasiPeak(short(-70, -40), dwell(-55, -40)).answer).toBe('pass');
    expect(quasiPeak(short(-70, -40), captured(dwell(-55, -40), { label: 'V' })).answer).toBe(
      'inconclusive unsettled',
    );
  });

  it("is settled by an analyser's reading, which has no peaks to compare", () => {
    expect(quasiPeak(short(-70, -40), saved({ ...METER, floor: -55 })).status).toBe('pass');
  });
});

it('fails a line in a 1 kHz filter however near to the edge of the view', () => {
  const narrow = flat(-80, { ...mhz(1575, 1575.002), rbwHz: 1e3 });
  expect(gnss(narrow)).toMatchObject({ answer: 'fail', level: -80 });
  expect(gnss(narrow).bounds).toBeUndefined();
});

it('takes a narrower filter than 1 MHz for no bound, where the mask allows none', () => {
  const masks = [{ ...rss220.indoor.masks[2], detector: 'peak', rbwHz: 3e6 } as const];
  const check = (trace: CalibratedTrace) =>
    checkIn(judgedAs({ ...rss220.indoor, masks }, trace), 'average').answer;
  expect(check(saved({ detector: 'peak', rbwHz: 2e6 }))).toBe('inconclusive not-bounded');
  expect(check(saved({ detector: 'rms', rbwHz: 3e6 }))).toBe('inconclusive not-bounded');
});

it('takes a saved trace in a narrower filter than 1 kHz for no bound', () => {
  expect(gnss(saved({ ...mhz(1575, 1575.002), rbwHz: 300 })).answer).toBe(
    'inconclusive not-bounded',
  );
});

it('does not let a peak window stand in for the average, as a saved trace does', () => {
  expect(gnss(peakWindow(1e6, -100, mhz(1570, 1580))).answer).toBe('not-measured');
});

it('says that the peak stands in only where it is the higher', () => {
  const { levels } = flat(-60, METER);
  expect(
    quasiPeak(flat(-60, { ...METER, meter: { settled: false, peakLevels: levels } })).answer,
  ).toBe('pass');
});
