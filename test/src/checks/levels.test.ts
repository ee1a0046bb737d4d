import { describe, expect, it } from 'vitest';
import { Calibrator } from '../../../src/calibration/calibrator.js';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import { HEALTHY, type Health } from '../../../src/model/health.js';
import { Judge } from '../../../src/verdict/judge.js';
import { captured, checkIn, resultOf, toneTrace, type TraceShape } from '../../support/traces.js';

const SPAN = { fromHz: 6480e6, toHz: 6500e6 };
const tone = (level: number, more?: Partial<TraceShape>) =>
  toneTrace({ ...SPAN, tones: [[6490.1e6, level]], ...more });
const faulty = (health: Partial<Health>) => ({ health: { ...HEALTHY, ...health } });
const average = (...args: Parameters<typeof resultOf>) => checkIn(resultOf(...args), 'average');

describe('a level against its limit', () => {
  it('finds a tone between channels, though no channel is over the limit', () => {
    const trace = toneTrace({
      ...SPAN,
      tones: [
        [6490.125e6, -41.2],
        [6484e6, -41.31],
      ],
    });
    expect(Math.max(...trace.levels)).toBeLessThan(-41.3);
    const check = average([trace]);
    expect(check.status).toBe('fail');
    expect(check.marginDb).toBeCloseTo(-0.1, 3);
    expect(check.frequencyHz).toBeCloseTo(6490.125e6, -3);
  });

  it('judges a skirt exactly on a step of the limit', () => {
    const check = average([
      toneTrace({ fromHz: 4740e6, toHz: 4760e6, stepHz: 230e3, tones: [[4751e6, -50]] }),
    ]);
    expect([check.frequencyHz, check.limit]).toEqual([4750e6, -70]);
    expect(check.level).toBeCloseTo(-50 - 4 * 3.0103, 2);
  });

  it('passes a level that is exactly on the limit', () => {
    expect(average([toneTrace({ ...SPAN, floor: -41.3 })])).toMatchObject({
      status: 'pass',
      marginDb: 0,
    });
  });

  it('makes no peak out of a deep null beside a channel', () => {
    const trace = toneTrace({ ...SPAN, floor: (hz) => (hz < 6490e6 ? -300 : -42) });
    expect(average([trace]).level).toBeLessThan(-41.6);
  });

  it('follows a sloping limit', () => {
    const shape = { fromHz: 150e3, toHz: 500e3, rbwHz: 9e3, floor: 57, unit: 'dBuV' } as const;
    const trace = toneTrace({ ...shape, detector: 'quasi-peak', meter: { settled: true } });
    const check = checkIn(resultOf([trace], findClass('fcc/15.207')), 'quasi-peak');
    expect(check).toMatchObject({ status: 'fail', frequencyHz: 500e3, marginDb: -1 });
  });

  it.each([
    [-44, 'pass'],
    [-42, 'inconclusive'],
    [-40, 'inconclusive'],
    [-39, 'fail'],
  ])('with 2 dB of uncertainty, %d dBm is %s', (level, status) => {
    expect(average([tone(level)], rss220.indoor, { uncertaintyDb: 2 }).status).toBe(status);
  });

  it('judges the elevation limit only from 30 degrees', () => {
    const traces = [toneTrace({ fromHz: 23.79e9, toHz: 23.81e9, tones: [[23.8e9, -70]] })];
    const statuses = [undefined, 29, 30].map(
      (elevationDeg) =>
        checkIn(resultOf(traces, rss220.vehicular, { elevationDeg }), 'elevation').status,
    );
    expect(statuses).toEqual(['not-measured', 'not-measured', 'fail']);
  });

  it('uses a widened GNSS filter only where the capture has no narrower one', () => {
    const gnss = (rbwHz: number, floor: number, toHz = 1576e6) =>
      toneTrace({ fromHz: 1575e6, toHz, rbwHz, floor });
    expect(checkIn(resultOf([gnss(1e3, -95), gnss(30e3, -80)]), 'gnss')).toMatchObject({
      status: 'pass',
      rbwHz: 1e3,
    });
    expect(checkIn(resultOf([gnss(1e3, -95), gnss(30e3, -80, 1577e6)]), 'gnss')).toMatchObject({
      status: 'fail',
      codes: ['widened-rbw'],
    });
  });
});

describe('what rules out a pass', () => {
  it.each<[string, Partial<TraceShape>, string]>([
    ['gap', faulty({ gaps: 1 }), 'fail'],
    ['not-finite', faulty({ notFiniteSamples: 1 }), 'fail'],
    ['clipped', faulty({ clippedValues: 1 }), 'fail'],
    ['dead-input', faulty({ stalled: true }), 'fail'],
    ['dead-input', faulty({ varied: false }), 'inconclusive'],
    ['uncalibrated', { unit: 'dBFS' }, 'inconclusive'],
  ])('%s', (code, shape, whenOver) => {
    expect(average([tone(-60, shape)])).toMatchObject({ status: 'inconclusive', codes: [code] });
    expect(average([tone(-30, shape)]).status).toBe(whenOver);
  });

  it('a reading that is NaN', () => {
    const trace = tone(-60);
    trace.levels[20] = NaN;
    expect(average([trace])).toMatchObject({ status: 'inconclusive', codes: ['not-finite'] });
  });

  it('a gap that comes with no readings of its own', () => {
    expect(
      average([tone(-60), tone(-60, { levels: new Float32Array(), ...faulty({ gaps: 1 }) })]).codes,
    ).toEqual(['gap']);
  });

  it('a table that ends inside the span, which also ends the coverage', () => {
    const lossDb = { source: 'cable.csv', frequenciesHz: [6e9, 6495e6], valuesDb: [2, 2] };
    const result = resultOf([
      new Calibrator({ fullScaleDbm: -10, path: [{ lossDb }] }).apply(tone(-50, { unit: 'dBFS' })),
    ]);
    const check = checkIn(result, 'average');
    expect(check).toMatchObject({ status: 'inconclusive', codes: ['outside-calibration'] });
    expect(check.correction?.terms.map(({ db }) => db)).toEqual([-10, 2]);
    expect(check.correction?.reading).toBeCloseTo(-50, 2);
    expect(result.coverage).toEqual([{ fromHz: 6480e6, toHz: 6495e6 }]);
  });

  it('nothing measured, with the cause', () => {
    expect(resultOf([])).toMatchObject({
      verdict: 'inconclusive',
      reasons: [{ code: 'nothing-measured' }],
    });
    expect(average([tone(0, { levels: new Float32Array() })])).toMatchObject({
      status: 'not-measured',
      codes: ['too-short'],
    });
  });
});

describe('an excess that may be the bench', () => {
  const edge = (more?: Partial<TraceShape>) =>
    toneTrace({
      fromHz: 4740e6,
      toHz: 4760e6,
      tones: [
        [4755e6, -45],
        [4745e6, -65],
      ],
      ...more,
    });

  it('is a spur if it is weak and the converter clipped, unless it was there before', () => {
    const clipped = edge(faulty({ clippedValues: 9 }));
    expect(average([clipped]).status).toBe('inconclusive');
    expect(average([edge(), clipped]).status).toBe('fail');
  });

  it('is the room within 3 dB of the ambient, which is never subtracted', () => {
    const judge = (level: number, tones: TraceShape['tones'] = []) => {
      const on = captured([toneTrace({ ...SPAN, tones: [[6490.1e6, level], ...tones] })]);
      return new Judge(rss220.indoor).judge([on, captured([tone(-35)], { ambient: true })]);
    };
    expect(checkIn(judge(-32.1), 'average')).toMatchObject({
      status: 'inconclusive',
      codes: ['ambient'],
    });
    expect(checkIn(judge(-31.9), 'average').level).toBeCloseTo(-31.9, 2);
    expect(judge(-31.9).verdict).toBe('fail');
    expect(checkIn(judge(-35, [[6484e6, -41]]), 'average')).toMatchObject({
      status: 'fail',
      frequencyHz: expect.closeTo(6484e6, -3),
    });
    expect(judge(-35).warnings[0].message).toMatch(/6\.3 dB over the limit.*13 dB of shielding/);
  });

  it('is an image if another tuning, watched as long, does not see it', () => {
    const other = (level: number, watchedSeconds = 0.01) =>
      tone(level, { centerHz: 6485e6, watchedSeconds });
    expect(average([tone(-30), other(-70)])).toMatchObject({
      status: 'inconclusive',
      codes: ['moves-with-tuning'],
    });
    expect(average([tone(-30), other(-31)]).status).toBe('fail');
    expect(average([tone(-30), other(-70, 0.001)]).status).toBe('fail');
  });
});

describe('a meter', () => {
  const shape = { fromHz: 300e6, toHz: 302e6, rbwHz: 120e3, detector: 'quasi-peak' } as const;
  const levelsOf = (level: number) => toneTrace({ ...shape, tones: [[301e6, level]] }).levels;
  const short = (meter: number, peak: number, more?: Partial<TraceShape>) =>
    toneTrace({
      ...shape,
      levels: levelsOf(meter),
      meter: { settled: false, peakLevels: levelsOf(peak) },
      ...faulty({ restarts: 1 }),
      ...more,
    });
  const dwell = (meter: number, peak: number, more?: Partial<TraceShape>) => [
    short(meter - 5, peak, more),
    toneTrace({ ...shape, levels: levelsOf(meter), meter: { settled: true }, ...more }),
  ];
  const quasiPeak = (traces: Parameters<typeof resultOf>[0]) =>
    checkIn(resultOf(traces), 'quasi-peak');

  it('that has not settled passes on its peak, fails on itself, and otherwise cannot tell', () => {
    expect(quasiPeak([short(-70, -50)])).toMatchObject({
      status: 'pass',
      codes: ['peak-stand-in'],
      level: expect.closeTo(-50, 1),
    });
    expect(quasiPeak([short(-70, -49)])).toMatchObject({
      status: 'inconclusive',
      codes: ['unsettled'],
    });
    expect(quasiPeak([short(-49, -40)]).status).toBe('fail');
  });

  it.each([{}, { centerHz: 299e6 }])(
    'is settled by a dwell that saw the same peak (%o)',
    (tuning) => {
      expect(quasiPeak([short(-70, -40), ...dwell(-55, -40.5, tuning)])).toMatchObject({
        status: 'pass',
        level: expect.closeTo(-55, 1),
      });
      expect(quasiPeak([short(-70, -46), ...dwell(-100, -95, tuning)]).codes).toEqual([
        'unsettled',
      ]);
      expect(quasiPeak([short(-70, -40), ...dwell(-51, -44, tuning)]).codes).toEqual(['unsettled']);
    },
  );

  it('is not settled by another capture', () => {
    const captures = [captured([short(-70, -40)]), captured(dwell(-55, -40))];
    expect(new Judge(rss220.indoor).judge(captures).verdict).toBe('inconclusive');
  });
});

describe('the peak', () => {
  const window = (rbwHz: number, floor: number, more?: Partial<TraceShape>) =>
    toneTrace({ ...SPAN, detector: 'peak', rbwHz, floor, ...more });
  const peak = (traces: Parameters<typeof resultOf>[0]) => checkIn(resultOf(traces), 'peak');

  it('is judged in the widest window at the highest average', () => {
    expect(peak([tone(-50), window(50e6, -3), window(10e6, -10)])).toMatchObject({
      status: 'pass',
      rbwHz: 50e6,
      limit: 0,
    });
    expect(peak([tone(-50), window(10e6, -10)])).toMatchObject({
      status: 'fail',
      limit: expect.closeTo(-13.98, 2),
      codes: ['reduced-rbw'],
    });
  });

  it('heeds a narrower window that saw what the widest missed', () => {
    expect(peak([tone(-50), window(50e6, -60), window(10e6, -10)]).status).toBe('fail');
  });

  it('passes without an average only if it passes everywhere', () => {
    expect(peak([window(50e6, -3)]).status).toBe('pass');
    expect(peak([window(50e6, 3)])).toMatchObject({
      status: 'inconclusive',
      codes: ['no-maximum'],
    });
  });

  it('does not pass alone in a record that is too short for the average', () => {
    const traces = [tone(0, { levels: new Float32Array() }), window(50e6, -3)];
    expect(peak(traces)).toMatchObject({ status: 'not-measured', codes: ['too-short'] });
    expect(resultOf(traces).verdict).toBe('inconclusive');
  });

  const elsewhere = { fromHz: 7980e6, toHz: 8000e6 };
  const second = (level: number, peakLevel: number) =>
    captured([
      toneTrace({ ...elsewhere, tones: [[7990e6, level]] }),
      window(50e6, peakLevel, elsewhere),
    ]);
  const merged = (...captures: ReturnType<typeof captured>[]) =>
    checkIn(new Judge(rss220.indoor).judge(captures), 'peak');

  it('of a weaker mode still fails beside a stronger one', () => {
    expect(merged(captured([tone(-42), window(50e6, -3)]), second(-55, 2)).status).toBe('fail');
  });

  it('borrows a window only from a capture that saw the same emission', () => {
    const wide = (level: number) => captured([tone(level), window(50e6, -3)]);
    expect(merged(captured([tone(-42)]), wide(-43)).status).toBe('pass');
    expect(merged(captured([tone(-42)]), wide(-70)).status).toBe('not-measured');
  });

  it('does not pass on another capture when the main emission has no window', () => {
    expect(merged(captured([tone(-42)]), second(-80, -40))).toMatchObject({
      status: 'not-measured',
      codes: ['no-peak-window'],
    });
  });
});
