import { describe, expect, it } from 'vitest';
import {
  average,
  bench,
  captured,
  flat,
  METER,
  mhz,
  quasiPeak,
  sampled,
  saved,
  tone,
  TONE_HZ,
  toneTrace,
  type Look,
} from '../../support/traces.js';

describe('a peak scan with a line of −10 dBm', () => {
  const scan = (more?: Look) => saved({ detector: 'peak', tones: [[TONE_HZ, -10]], ...more });

  // One impulse reads 33.3 dB less in 1 ms, and 3 dB are allowed for.
  it.each([
    [-46.2, 'pass'],
    [-46.4, 'inconclusive'],
  ])('beside an average of %d dBm there is %s', (level, status) => {
    expect(average(scan(), tone(level)).status).toBe(status);
  });

  it.each([
    [-66.2, 'pass'],
    [-66.4, 'inconclusive'],
  ])('in 10 MHz, where an impulse is 20 dB higher, beside %d dBm is %s', (level, status) => {
    const wide = mhz(6440, 6540);
    const trace = scan({ ...wide, rbwHz: 10e6, stepHz: 1e6 });
    expect(average(trace, flat(-120, { ...wide, tones: [[6490e6, level]] })).status).toBe(status);
  });

  it('is not settled by an emission somewhere else', () => {
    const elsewhere = (hz: number) => flat(-120, { tones: [[hz, -45]] });
    expect([6483e6, 6498e6].map((hz) => average(scan(), elsewhere(hz)).status)).toEqual([
      'inconclusive',
      'inconclusive',
    ]);
  });

  it('need not show in the average if it may be noise', () => {
    expect(average(saved({ detector: 'peak', floor: -10 }), flat(-100)).status).toBe('pass');
  });
});

describe('a peak of −20 dBm, of which one impulse reads 44 dB less on the meter,', () => {
  const line = (level: number) => ({ ...METER, stepHz: 10e3, tones: [[301.2e6, level]] }) as const;
  const short = toneTrace({
    ...line(-70),
    meter: { settled: false, peakLevels: toneTrace(line(-20)).levels },
  });

  it.each([
    [-63.9, 'pass'],
    [-64.1, 'inconclusive'],
  ])("in a short record, beside an analyser's %d dBm is %s", (level, status) => {
    expect(quasiPeak(short, saved(line(level))).status).toBe(status);
  });

  it.each([
    [-66.9, 'pass'],
    [-67.1, 'inconclusive'],
  ])('in a scan, beside a meter at %d dBm is %s', (level, status) => {
    const scan = saved({ ...line(-20), detector: 'peak' });
    expect(quasiPeak(scan, toneTrace(line(level))).status).toBe(status);
  });
});

describe('an excess that may be the floor', () => {
  it.each<[string, Look, string]>([
    ['the same bench, where the device must have been off', {}, 'inconclusive'],
    ['more gain', bench({}, -20), 'pass'],
    ['another tuning', { centerHz: 6485e6 }, 'pass'],
    ['the same bench, with the device in it', { tones: [[TONE_HZ, -60]] }, 'pass'],
  ])('beside a quiet capture from %s is %s', (_, look, status) => {
    expect(average(flat(-30), flat(-100, look)).status).toBe(status);
  });

  it('is settled by an empty capture that reads about the same', () => {
    expect(average(flat(-40), flat(-42.9)).status).toBe('pass');
    expect(average(flat(-40), flat(-43.1)).status).toBe('inconclusive');
  });
});

describe('a record shorter than the period that was given for it', () => {
  const lasting = (recordSeconds: number) => [tone(-50, { health: sampled({ recordSeconds }) })];
  const short = captured(lasting(0.01), { periodSeconds: 0.1 });

  it.each([
    [0.02, undefined, 'inconclusive'],
    [0.2, undefined, 'pass'],
    [0.02, 0.01, 'pass'],
  ])('beside one of %d s with a period of %s is %s', (seconds, periodSeconds, status) => {
    expect(average(short, captured(lasting(seconds), { periodSeconds })).status).toBe(status);
  });
});

it.each([6480e6, 6490e6, 6500e6])('does not pass a saved trace with no level at %d Hz', (at) => {
  const trace = saved({ detector: 'peak', stepHz: 5e6, floor: (hz) => (hz === at ? NaN : -90) });
  expect(average(trace).answer).toBe('inconclusive not-finite');
});

describe('the alias of a line beyond the upper edge, on a limit of −70 dBm,', () => {
  const view = mhz(4744, 4752);
  const tones = [
    [4743.1e6, -52],
    [4752.8e6, -42],
  ] as const;

  it('is settled by a nearer tuning, however far its skirt stands out', () => {
    const nearer = toneTrace({ ...mhz(4740, 4750), floor: -120 });
    expect(average(toneTrace({ ...view, tones })).answer).toBe('inconclusive alias');
    expect(average(toneTrace({ ...view, tones }), nearer).status).toBe('pass');
  });

  it('hides no line beside it', () => {
    const line = [4745.5e6, -68] as const;
    expect(average(toneTrace({ ...view, tones: [...tones, line] })).status).toBe('fail');
  });
});
