import { describe, expect, it } from 'vitest';
import { Calibrator } from '../../../../src/calibration/calibrator.js';
import type { Activity } from '../../../../src/model/activity.js';
import { HEALTHY } from '../../../../src/model/health.js';
import {
  average,
  bench,
  deviceOff,
  finalReading,
  flat,
  METER,
  mhz,
  minus,
  peak,
  peakWindow,
  quasiPeak,
  sampled,
  saved,
  SPAN,
  tone,
  TONE_HZ,
  toneTrace,
  type Look,
} from '../../../support/traces.js';

const NOISE = 'inconclusive noise-floor';

/** A line whose top, with the floor under it, reads `level`. */
const lineOn = (floor: number, level: number, hz = TONE_HZ): Look => ({
  floor,
  tones: [[hz, minus(level, floor)]],
});

/** The density that reads `level` in a Gaussian filter, whose noise bandwidth is 1.0645 of its width. */
const density = (level: number, rbwHz = 1e6) => level - 10 * Math.log10(1.0645 * rbwHz);

describe('steady noise that fills the view', () => {
  it('passes under the limit, and is only an upper bound over it', () => {
    expect(average(flat(-41.4)).answer).toBe('pass');
    expect(average(flat(-38))).toMatchObject({
      answer: NOISE,
      advice: expect.stringMatching(/device off.*--ambient/),
      bounds: { lower: null, upper: expect.closeTo(-38) },
    });
  });

  it.each([
    [-41.1, 'fail'],
    [-40.9, 'inconclusive ambient'],
  ])('of −38 dBm, with an ambient of %d, is %s', (room, answer) => {
    expect(average(flat(-38), deviceOff(flat(room))).answer).toBe(answer);
  });

  it('is settled only as far as the ambient reaches', () => {
    const noise = toneTrace({ ...SPAN, floor: (hz) => (hz < 6490e6 ? -42 : -38) });
    const room = (from: number, to: number) => flat(-80, mhz(from, to));
    expect(average(noise, deviceOff(room(6480, 6485))).answer).toBe(NOISE);
    expect(average(noise, deviceOff(room(6480, 6485), room(6495, 6500))).status).toBe('fail');
  });

  it('is settled by a quieter receiver', () => {
    expect(average(flat(-38), tone(-50))).toMatchObject({
      answer: 'pass',
      level: expect.closeTo(-50),
    });
  });
});

describe.each([0, 30, -30])('a line on the floor, through a calibration of %d dB', (addedDb) => {
  const check = (floor: number, level: number) =>
    average(flat(0, { ...lineOn(floor, level), ...bench({}, addedDb) }));

  it('is a signal from 6 dB above it', () => {
    expect([check(-44, -38.1).answer, check(-44, -37.9).answer]).toEqual([NOISE, 'fail']);
  });

  it("is surely the device's without the floor's power", () => {
    expect(check(-48, -41)).toMatchObject({
      answer: NOISE,
      bounds: { lower: expect.closeTo(minus(-41, -48)) },
    });
  });

  it('fails behind a worse excess that is excused', () => {
    const tones = [
      [6490e6, -20],
      [6496e6, minus(-37.9, -44)],
    ] as const;
    const health = sampled({ offsetDbfs: -20 - addedDb, offsetCapDbfs: -20 - addedDb });
    expect(average(flat(-44, { tones, health, ...bench({}, addedDb) }))).toMatchObject({
      status: 'fail',
      frequencyHz: expect.closeTo(6496e6, -4),
    });
  });
});

describe('noise that scatters', () => {
  /** A fifth of the channels lie at −44 dBm, and the rest `spreadDb` higher, but for one line. */
  const rough = (spreadDb: number, level: number): Look => ({
    floor: (hz) => (hz === TONE_HZ ? level : hz < 6484e6 ? -44 : -44 + spreadDb),
  });

  it.each([
    [1, -37.1, NOISE],
    [1, -36.9, 'fail'],
    [2, -36.1, NOISE],
    [2, -35.9, 'fail'],
  ])('by %d dB in a saved trace, with a top of %d, is %s', (spreadDb, level, answer) => {
    expect(average(saved(rough(spreadDb, level))).answer).toContain(answer);
  });

  it('cannot do so by 6 dB in a mean of a thousand powers', () => {
    expect(average(flat(0, rough(2, -37.5))).status).toBe('fail');
  });

  // The mean of ten powers spans 7.5 dB from its tenth percentile to 5σ, and ripple adds 2 dB.
  it.each([
    [-34.7, NOISE],
    [-34.3, 'fail'],
  ])('in a mean of ten powers, with a top of %d, is %s', (level, answer) => {
    expect(average(flat(0, { ...rough(2, level), watchedSeconds: 1e-5 })).answer).toBe(answer);
  });
});

describe('a plateau of −38 dBm in a sweep', () => {
  const step = (from: number, level: number, more?: Look) =>
    flat(level, { ...mhz(from, from + 20), ...more });
  const answer = (others: [number, number][], more?: Look) =>
    average([flat(-38, more), ...others.map(([from, level]) => step(from, level, more))]).answer;

  it.each<[string, [number, number][], string]>([
    ['6.1 dB over a step just above', [[7099, -44.1]], 'fail'],
    ['6.1 dB over a step just below', [[5861, -44.1]], 'fail'],
    [
      '5.9 dB over both',
      [
        [5861, -43.9],
        [7099, -43.9],
      ],
      NOISE,
    ],
    [
      'over the farther of two steps',
      [
        [6600, -42],
        [7000, -45],
      ],
      'fail',
    ],
    [
      'over the nearer of two steps',
      [
        [6600, -45],
        [7000, -42],
      ],
      'fail',
    ],
    ['far over a step 601 MHz above', [[7101, -70]], NOISE],
    ['far over a step 601 MHz below', [[5859, -70]], NOISE],
    [
      '10.1 dB over distant steps on both sides',
      [
        [8000, -48.1],
        [5000, -48.1],
      ],
      'fail',
    ],
    [
      '9.9 dB over one of them',
      [
        [8000, -47.9],
        [5000, -70],
      ],
      NOISE,
    ],
    [
      '10.1 dB over the outermost steps only',
      [
        [9000, -48.1],
        [8000, -42],
        [5500, -42],
        [4800, -48.1],
      ],
      'fail',
    ],
  ])('%s', (_, others, expected) => expect(answer(others)).toBe(expected));

  it('is not compared with a step at another gain', () => {
    expect(
      average([flat(-38, bench({ gainDb: 0 })), step(6600, -70, bench({ gainDb: 20 }))]).answer,
    ).toBe(NOISE);
  });

  it("is not compared with where an oscilloscope's noise may have rolled off", () => {
    const scope = (bandwidthHz?: number) => ({ scopeRateHz: 50e9, ...bench({ bandwidthHz }) });
    expect(answer([[6600, -70]], scope())).toBe(NOISE);
    expect(answer([[6400, -70]], scope())).toBe('fail');
    expect(answer([[6600, -70]], scope(8e9))).toBe('fail');
    expect(answer([[6600, -70]], scope(6.55e9))).toMatch(NOISE);
  });

  it('is not made of a floor that tilts slowly across one wide trace', () => {
    const tilted = (more?: Look) =>
      toneTrace({
        ...mhz(5000, 8000),
        stepHz: 2e6,
        centerHz: 0,
        floor: (hz) => -50 + (hz - 5e9) / 2e8,
        ...more,
      });
    expect(average(tilted()).answer).toBe(NOISE);
    expect(average(tilted({ tones: [[5500e6, -40]] }))).toMatchObject({
      status: 'fail',
      frequencyHz: expect.closeTo(5500e6, -7),
    });
  });
});

describe('a flat excess of −38 dBm', () => {
  const NARROW = mhz(6490, 6493.9);

  it.each<[string, Partial<Activity>, Look, string]>([
    [
      'in bursts 6.1 dB over the quiet',
      { bursts: true, quietDbfsPerHz: density(-44.1) },
      {},
      'fail',
    ],
    [
      'in bursts 5.9 dB over the quiet',
      { bursts: true, quietDbfsPerHz: density(-43.9) },
      {},
      NOISE,
    ],
    ['over the quiet, but with no bursts', { quietDbfsPerHz: density(-60) }, {}, NOISE],
    [
      'in bursts that a brief mean could scatter to',
      { bursts: true, quietDbfsPerHz: density(-50.3) },
      { watchedSeconds: 1e-5 },
      NOISE,
    ],
    [
      'in bursts beyond that scatter',
      { bursts: true, quietDbfsPerHz: density(-50.7) },
      { watchedSeconds: 1e-5 },
      'fail',
    ],
    ['under four filter widths, from a carrier', {}, NARROW, 'fail'],
    ['over four filter widths', {}, mhz(6490, 6494), NOISE],
    ['narrow, with the crest of noise', { crest: 2.2 }, NARROW, NOISE],
    [
      'narrow, and 1.4 dB over the even power',
      { quietDbfsPerHz: density(-49.4) },
      { ...NARROW, ...bench({}, 10) },
      NOISE,
    ],
    [
      'narrow, and 1.6 dB over the even power',
      { quietDbfsPerHz: density(-49.6) },
      { ...NARROW, ...bench({}, 10) },
      'fail',
    ],
  ])('%s', (_, activity, look, answer) => {
    expect(average(flat(-38, { health: sampled(activity), ...look })).answer).toBe(answer);
  });

  it.each<[string, Look, string]>([
    ['32 points', mhz(6490, 6497.75), NOISE],
    ['31 points', mhz(6490, 6497.5), 'fail'],
    ['under four filter widths', { ...mhz(6490, 6493), stepHz: 50e3 }, 'fail'],
  ])('in a saved trace of %s', (_, look, answer) => {
    expect(average(saved({ floor: -38, ...look })).answer).toBe(answer);
  });

  describe('in a result that did not watch its samples', () => {
    const OLD = { health: HEALTHY };

    // Noise in 50 MHz is 17 dB stronger, and its peaks hold 10 to 16 dB over that.
    it.each<[number, Look, string]>([
      [-5.1, {}, NOISE],
      [-4.9, {}, 'fail'],
      [-4.9, { centerHz: 6485e6 }, NOISE],
    ])('beside a peak of %d dBm (%o) is %s', (level, look, answer) => {
      expect(average([flat(-38, OLD), peakWindow(50e6, level, { ...OLD, ...look })]).answer).toBe(
        answer,
      );
    });

    // A mean of 1000 powers has a σ of 0.137 dB, and 4.28 σ are 0.58 dB. The highest of 100 such
    // means scatters 2.54 times less.
    it.each<[number, number, Look, string]>([
      [0.55, 0.001, {}, NOISE],
      [0.61, 0.001, {}, 'fail'],
      [0.21, 0.1, {}, NOISE],
      [0.25, 0.1, {}, 'fail'],
      [2, 0.001, { centerHz: 0 }, NOISE],
    ])('with a step of %d dB, watched for %d s (%o), is %s', (db, watchedSeconds, look, answer) => {
      const floor = (hz: number) => (hz > 6495e6 ? -38 + db : -38);
      expect(average(flat(0, { ...OLD, floor, watchedSeconds, ...look })).answer).toBe(answer);
    });

    it('takes no ripple from a spike at the tuning, or from the calibration', () => {
      const spike = flat(-38, { ...OLD, tones: [[6490e6, -36]] });
      expect(average(spike).status).toBe('inconclusive');
      const db = { source: 'cable.csv', frequenciesHz: [6480e6, 6500e6], valuesDb: [0, 4] };
      const sloped = bench({ terms: [{ kind: 'path', name: 'Cable', db }] });
      const floor = (hz: number) => -38 + (hz - 6480e6) / 5e6;
      expect(average(flat(0, { ...OLD, ...sloped, floor })).answer).toBe(NOISE);
    });

    it.each([
      [-43.9, NOISE],
      [-44.1, 'fail'],
    ])('that was once %d dBm is %s', (level, answer) => {
      const look = { ...OLD, ...bench({}, 10) };
      expect(average([flat(level, look), flat(-38, { ...look, startSeconds: 1 })]).answer).toBe(
        answer,
      );
    });

    it("takes no quiet from another step's time", () => {
      const far = flat(-70, { ...OLD, ...mhz(8000, 8020), startSeconds: 1 });
      expect(average([flat(-38, OLD), far]).answer).toBe(NOISE);
    });

    it('is a signal in a narrow view', () => {
      expect(average(flat(-38, { ...OLD, ...NARROW })).answer).toBe('fail');
    });

    // The peaks of noise hold 5 dB over its quasi-peak, and scatter by 6 dB.
    it.each([
      [-34.1, 'inconclusive'],
      [-33.9, 'fail'],
    ])('on a meter at −45 dBm, with peaks of %d, is %s', (level, status) => {
      const meter = { settled: true, peakLevels: flat(level, METER).levels };
      expect(quasiPeak(flat(-45, { ...METER, ...OLD, meter })).status).toBe(status);
    });
  });
});

// Noise of −30 dBm in 1 MHz holds peaks of −30 + 17 + 10 dBm in 50 MHz, and 6 dB more by chance.
it.each([
  [2.9, NOISE],
  [3.1, 'fail'],
])('a peak of %d dBm over an average floor of −30 is %s', (level, answer) => {
  expect(peak([flat(-30), peakWindow(50e6, level)]).answer).toBe(answer);
});

describe('a final reading of −45 dBm', () => {
  const final = finalReading(301e6, -45, METER);
  const scan = (look: Look) => saved({ ...METER, detector: 'peak', ...look });

  it.each<[string, Look, string]>([
    ['flat, 9.9 dB above it', { floor: -35.1 }, 'inconclusive'],
    ['flat, 10.1 dB above it', { floor: -34.9 }, 'fail'],
    ['a line there', { floor: -60, tones: [[301e6, -40]] }, 'fail'],
    ['flat, but of another detector', { floor: -40, detector: 'rms' }, 'fail'],
  ])('beside a scan that is %s', (_, look, status) => {
    expect(quasiPeak([scan(look), final]).status).toBe(status);
  });

  it('is noise by the one scan that reaches it', () => {
    const elsewhere = scan({ ...mhz(310, 312), floor: -40 });
    expect(quasiPeak([scan({ floor: -40 }), elsewhere, final]).codes).toContain('noise-floor');
  });
});

it('finds the floor in the lowest tenth of the channels that have a reading', () => {
  const holed = saved({ floor: (hz) => (hz < 6492e6 ? NaN : hz < 6499e6 ? -38 : -60) });
  expect(average(holed).status).toBe('fail');
  expect(average(flat(0, { floor: (hz) => (hz < 6499e6 ? -38 : -60) })).answer).toBe(NOISE);
});

it('takes the floor as the receiver saw it, under a calibration that slopes', () => {
  const lossDb = { source: 'antenna.csv', frequenciesHz: [6480e6, 6500e6], valuesDb: [0, 30] };
  const through = (look: Look) =>
    new Calibrator({ fullScaleDbm: 0, path: [{ lossDb }] }).apply(
      flat(-60, { unit: 'dBFS', ...look }),
    );
  expect(average(through({})).answer).toBe(NOISE);
  expect(average(through(lineOn(-60, -53))).status).toBe('fail');
});

it('compares the steps of a sweep in the order of their frequencies, not of their times', () => {
  const step = (from: number, level: number, startSeconds: number) =>
    flat(level, { ...mhz(from, from + 20), startSeconds });
  expect(average([step(9000, -70, 0), step(6480, -38, 1), step(8000, -70, 2)]).answer).toBe(NOISE);
  expect(average([step(6000, -70, 0), step(6300, -42, 0), step(6480, -38, 0)]).status).toBe('fail');
});

it('finds the floor of a sliver that lies between two channels', () => {
  const sliver = (more?: Look) =>
    flat(-38, { ...mhz(6490.05, 6490.2), health: sampled({ crest: 4 }), ...more });
  expect(average(sliver()).answer).toBe(NOISE);
  expect(average(sliver(mhz(6490.05, 6490.1))).answer).toBe(NOISE);
  expect(average(sliver(mhz(6490.15, 6490.2))).answer).toBe(NOISE);
});

it('counts only the points of a saved trace that lie in its range', () => {
  expect(average({ ...saved({ floor: -38 }), fromHz: 6494e6 }).answer).toBe('fail');
});

describe('noise on a quasi-peak meter, which holds 5 dB over its mean and scatters by 8', () => {
  it.each([
    [-60.9, NOISE],
    [-61.1, 'fail'],
  ])('at −45 dBm, in bursts over a quiet of %d, is %s', (quiet, answer) => {
    const health = sampled({ bursts: true, quietDbfsPerHz: density(quiet, 120e3) });
    expect(quasiPeak(flat(-45, { ...METER, health })).answer).toBe(answer);
  });

  it('is not told from pulses by a window, in a result that did not watch its samples', () => {
    const OLD = { health: HEALTHY };
    const window = peakWindow(1e6, 0, { ...mhz(300, 302), ...OLD });
    expect(quasiPeak([flat(-45, { ...METER, ...OLD }), window]).answer).toBe(NOISE);
  });
});

it('gives each 100 MHz of a wide trace its own floor', () => {
  const shelf = (more?: Look) =>
    toneTrace({
      ...mhz(6000, 6400),
      stepHz: 1e6,
      centerHz: 0,
      floor: (hz) => (hz < 6300e6 ? -45.5 : -40),
      ...more,
    });
  expect(average(shelf({ tones: [[6350e6, -38]] })).answer).toBe(NOISE);
  expect(average(shelf({ tones: [[6250e6, -39]] })).status).toBe('fail');
});
