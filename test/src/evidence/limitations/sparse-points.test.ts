import { describe, expect, it } from 'vitest';
import {
  average,
  finalReading,
  METER,
  mhz,
  quasiPeak,
  saved,
  TONE_HZ,
  type Look,
} from '../../../support/traces.js';

const OPEN = 'inconclusive sparse-points';

describe('a smooth saved trace', () => {
  it.each<[Look, string]>([
    [{ stepHz: 1e6 }, 'pass'],
    [{ stepHz: 1.25e6 }, OPEN],
    [{ stepHz: 1.25e6, detector: 'peak' }, 'pass'],
  ])('with %o is %s', (look, answer) => {
    expect(average(saved({ floor: -41.4, ...look })).answer).toBe(answer);
  });

  it('in wide steps is settled by a peak scan', () => {
    const sparse = saved({ floor: -50, stepHz: 5e6 });
    expect(average(sparse).advice).toMatch(/are 5 MHz apart.*Add a peak scan/);
    expect(average(sparse, saved({ floor: -45, detector: 'peak' })).status).toBe('pass');
  });
});

describe('a line among points one RBW apart, which may read 3 dB low', () => {
  const line = (level: number, hz = TONE_HZ, stepHz = 1e6) =>
    saved({ tones: [[hz, level]], stepHz });

  it.each([
    [-44.4, 'pass'],
    [-44.2, OPEN],
    [-41.2, 'fail sparse-points'],
  ])('at %d dBm is %s, and is shown as it reads', (level, answer) => {
    expect(average(line(level))).toMatchObject({
      answer,
      level: expect.closeTo(level),
      bounds: { lower: expect.closeTo(level), upper: expect.closeTo(level + 3.01) },
    });
  });

  it.each([6480e6, 6492.5e6, 6500e6])('is found at %d Hz', (hz) => {
    expect(average(line(-41.2, hz)).codes).toContain('sparse-points');
  });

  it.each([
    [1.4, 'pass'],
    [1.6, OPEN],
  ])('is told from ripple by a fall of half that: %d dB is %s', (fallDb, answer) => {
    const floor = (hz: number) => (hz === TONE_HZ ? -42 : -42 - fallDb);
    expect(average(saved({ floor, stepHz: 1e6 })).answer).toBe(answer);
  });

  it.each([-1, 1])('is not the corner of a shelf (%d)', (side) => {
    const floor = (hz: number) => (side * (hz - TONE_HZ) > 0 ? -90 : -42);
    expect(average(saved({ floor, stepHz: 1e6 })).answer).toBe('pass');
  });

  it('is settled in steps of a quarter of the RBW', () => {
    expect(average(line(-43)).advice).toMatch(/6.493 GHz.*1 MHz apart.*finer steps/);
    expect(average(line(-43), line(-43, TONE_HZ, 250e3)).answer).toBe('pass');
  });
});

it('does not fail a point for the tighter limit beside it', () => {
  const at = (hz: number, stepHz: number) =>
    saved({
      fromHz: 4740.4e6,
      toHz: 4760.4e6,
      stepHz,
      floor: (each) => (Math.abs(each - hz) < 0.5e6 ? -50 : -120),
    });
  const beside = { ...at(4750e6, 1e6), startHz: 4740.4e6 };
  expect(average(beside)).toMatchObject({
    answer: OPEN,
    advice: expect.stringMatching(/limit steps at 4.75 GHz.*more points/),
  });
  expect(average({ ...beside, startHz: 4740.2e6, fromHz: 4740.2e6, toHz: 4760.2e6 }).status).toBe(
    'fail',
  );
});

describe('a peak scan that reads −45 dBm on a line', () => {
  const HZ = 300.6e6;
  const scan = (more?: Look) => saved({ ...METER, detector: 'peak', tones: [[HZ, -45]], ...more });
  const final = (level: number, hz = HZ) => finalReading(hz, level, METER);

  it('is settled by a final reading there', () => {
    expect(quasiPeak(scan()).answer).toBe('inconclusive not-bounded');
    expect(quasiPeak(scan(), final(-52))).toMatchObject({
      answer: 'pass',
      frequencyHz: HZ,
      level: expect.closeTo(-52),
    });
    expect(quasiPeak(scan(), final(-48))).toMatchObject({
      status: 'fail',
      frequencyHz: HZ,
      level: expect.closeTo(-48),
    });
  });

  it('is needed, since a final reading says nothing of the range', () => {
    expect(quasiPeak(final(-52))).toMatchObject({
      answer: OPEN,
      advice: expect.stringContaining('stand alone'),
    });
    expect(quasiPeak(final(-48)).answer).toBe('fail');
  });

  it('raises a final reading by what the scan rises beside it, up to 1 dB', () => {
    // 30 kHz from the line, `toneTrace` is 0.75 dB down, and 60 kHz from it 3 dB.
    expect(quasiPeak(scan(), final(-52, HZ + 30e3))).toMatchObject({
      status: 'pass',
      level: expect.closeTo(-52 + 0.753),
    });
    expect(quasiPeak(scan(), final(-60, HZ + 60e3)).status).toBe('inconclusive');
  });

  it('needs a final reading for each line', () => {
    const two = scan({
      tones: [
        [HZ, -45],
        [HZ + 300e3, -46],
      ],
    });
    expect(quasiPeak(two, final(-52))).toMatchObject({
      status: 'inconclusive',
      frequencyHz: HZ + 300e3,
    });
    expect(quasiPeak(two, [final(-52), final(-51, HZ + 300e3)])).toMatchObject({
      status: 'pass',
      level: expect.closeTo(-51),
    });
  });

  it('takes evenly spaced finals each for its own line', () => {
    const lines = scan({
      tones: [
        [HZ, -45],
        [HZ + 600e3, -46],
      ],
    });
    const finals = saved({
      ...METER,
      fromHz: HZ,
      toHz: HZ + 600e3,
      stepHz: 600e3,
      floor: (hz) => (hz > HZ ? -51 : -53),
    });
    expect(quasiPeak(lines, finals)).toMatchObject({ status: 'pass', level: expect.closeTo(-51) });
    const between = scan({
      tones: [
        [HZ, -45],
        [HZ + 300e3, -46],
      ],
    });
    expect(quasiPeak(between, finals).status).toBe('inconclusive');
  });

  it.each<Look>([{ rbwHz: 150e3, stepHz: 30e3, tones: [[HZ, -48]] }, { stepHz: 200e3 }])(
    'takes no final reading with %o',
    (look) => {
      expect(quasiPeak(scan(look), final(-52)).status).toBe('inconclusive');
    },
  );
});

it('takes no final reading for a plateau that reaches over one RBW from it', () => {
  const plateau = (toHz: number) =>
    saved({ ...METER, detector: 'peak', floor: (hz) => (hz >= 300.6e6 && hz <= toHz ? -45 : -90) });
  const status = (toHz: number) =>
    quasiPeak(plateau(toHz), finalReading(300.6e6, -52, METER)).status;
  expect([status(300.69e6), status(300.78e6)]).toEqual(['pass', 'inconclusive']);
});

it('finds a line that lies halfway between two points, and so reads alike at both', () => {
  const floor = (hz: number) => (hz === TONE_HZ || hz === TONE_HZ + 1e6 ? -43 : -90);
  expect(average(saved({ floor, stepHz: 1e6 })).answer).toBe(OPEN);
});

it('marks the reading of a line that stays open as a lower bound', () => {
  const { bounds, levelBound } = average(saved({ tones: [[TONE_HZ, -43]], stepHz: 1e6 }));
  expect([bounds?.upper, levelBound]).toEqual([expect.closeTo(-43 + 3.01), 'lower']);
});

it('takes no row of final readings for what lies between them', () => {
  const range = { ...METER, ...mhz(300.6, 301.2) };
  const finals = (stepHz: number) => saved({ ...range, stepHz, floor: -55 });
  const scan = saved({ ...range, detector: 'peak', floor: -45 });
  expect(quasiPeak(scan, finals(600e3)).codes).toContain('not-bounded');
  expect(quasiPeak(scan, finals(200e3)).codes).not.toContain('not-bounded');
});
