import { expect, it } from 'vitest';
import { randomSequence } from '../../../sources/instruments/simulator/random.js';
import { tracesOfSpectra } from '../../../src/calibration/spectra.js';
import { findClass } from '../../../src/limits/classes.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import { Judge } from '../../../src/verdict/judge.js';
import { captured, checkIn } from '../../support/traces.js';

/** 101 points, with `level` at the middle one and 40 dB less elsewhere. */
function spectrum(
  level: number,
  facts: Partial<Spectrum> = {},
  hzAt = (i: number) => 6450e6 + i * 1e6,
): Spectrum {
  return {
    detector: 'rms',
    rbwHz: 1e6,
    unit: 'dBm',
    frequenciesHz: Float64Array.from({ length: 101 }, (_, i) => hzAt(i)),
    levels: Float32Array.from({ length: 101 }, (_, i) => (i === 50 ? level : level - 40)),
    origin: { name: 'trace.csv' },
    ...facts,
  };
}

const judged = (spectra: Spectrum[], id = 'rss-220/indoor', setup = {}, distanceM?: number) =>
  new Judge(findClass(id)).judge([captured(tracesOfSpectra(spectra, setup, distanceM))]);
const UNSURE = 'inconclusive';

it.each<[Partial<Spectrum>, string, string]>([
  [{}, 'pass', 'fail'],
  [{ detector: 'peak' }, 'pass', UNSURE],
  [{ rbwHz: 3e6 }, 'pass', UNSURE],
  [{ rbwHz: 300e3 }, UNSURE, 'fail'],
  [{ detector: 'peak', rbwHz: 100e3 }, UNSURE, UNSURE],
  [{ detector: 'average' }, UNSURE, UNSURE],
  [{ detector: 'sample' }, UNSURE, UNSURE],
  [{ detector: 'quasi-peak' }, UNSURE, UNSURE],
  [{ detector: null }, UNSURE, UNSURE],
  [{ rbwHz: null }, UNSURE, UNSURE],
  [{ unit: null }, UNSURE, UNSURE],
  [{ survey: true }, UNSURE, UNSURE],
])('%o is %s under the average limit and %s over it', (facts, under, over) => {
  // A line between two points may be 3 dB higher than it reads.
  const checks = [-45, -41].map((level) =>
    checkIn(judged([spectrum(level, facts)], undefined, { fullScaleDbm: -10 }), 'average'),
  );
  expect(checks.map(({ status }) => status)).toEqual([under, over]);
  expect(checks[0].reasons.length > 0).toBe(under === UNSURE);
  expect(checks[1].reasons).not.toEqual([]);
});

it('covers the range between sparse points only under a peak detector', () => {
  const sparse = (detector: 'rms' | 'peak') =>
    judged([spectrum(-50, { detector }, (i) => 6e9 + i * 5e6)]);
  expect(checkIn(sparse('rms'), 'average')).toMatchObject({
    status: UNSURE,
    codes: ['sparse-points'],
  });
  expect(sparse('peak').verdict).toBe('pass');
});

it('is complete only with the required detector, though a higher one can pass', () => {
  const whole = (detector: Spectrum['detector']) => {
    const frequenciesHz = Float64Array.from({ length: 9701 }, (_, i) => 30e6 + i * 100e3);
    const levels = new Float32Array(frequenciesHz.length).fill(-80).fill(-70, 500, 510);
    const { verdict, complete } = judged(
      [spectrum(0, { detector, rbwHz: 120e3, frequenciesHz, levels })],
      'cispr-32/b',
    );
    return [verdict, complete];
  };
  expect([whole('quasi-peak'), whole('peak')]).toEqual([
    ['pass', true],
    ['pass', false],
  ]);
});

it('does not fail a point for the tighter limit beside it', () => {
  expect(judged([spectrum(-45, {}, (i) => 4752e6 + (i - 50) * 10e6)]).verdict).toBe(UNSURE);
});

it('judges a logarithmic mains sweep, and lets its quasi-peak trace overrule its peak trace', () => {
  const mains = (level: number, detector: Spectrum['detector']) =>
    spectrum(level, { detector, rbwHz: 9e3, unit: 'dBuV' }, (i) => 1e6 * 1.5 ** (i / 100));
  const meter = (...spectra: Spectrum[]) =>
    checkIn(judged(spectra, 'fcc/15.207', { lisn: { factorDb: 10 } }), 'quasi-peak');
  expect(meter(mains(50, 'peak')).status).toBe(UNSURE);
  const check = meter(mains(50, 'peak'), mains(44, 'quasi-peak'));
  expect(check).toMatchObject({ status: 'pass', marginDb: expect.closeTo(2, 3) });
  expect(Math.abs(check.frequencyHz! - 1e6 * Math.sqrt(1.5))).toBeLessThan(2e3);
});

it('does not count a range that a segmented sweep skipped', () => {
  const { coverage } = judged([
    spectrum(-60, { detector: 'peak' }, (i) => (i < 60 ? 6e9 : 7e9) + i * 1e6),
  ]);
  expect(coverage).toEqual([
    { fromHz: 6000e6, toHz: 6059e6 },
    { fromHz: 7060e6, toHz: 7100e6 },
  ]);
});

it('turns a field strength into EIRP, but never guesses the distance', () => {
  const field = [spectrum(50, { unit: 'dBuV/m' })];
  expect(checkIn(judged(field, undefined, {}, 3), 'average').level).toBeCloseTo(50 - 95.23, 2);
  expect(() => judged(field)).toThrow(/--spectrum-distance/);
});

// One look at noise has an exponential power, whose highest of 4,001 is 19 dB over its lowest tenth.
it.each([
  [undefined, UNSURE],
  [-60, 'fail'],
])(
  'takes the scatter of noise in 1 kHz and 1 ms for noise, beside a line of %s dBm',
  (lineDbm, status) => {
    const random = randomSequence(1);
    const levels = Float32Array.from(
      { length: 4001 },
      () => -88 + 10 * Math.log10(-Math.log(random())),
    );
    if (lineDbm) levels[2000] = lineDbm;
    const frequenciesHz = Float64Array.from(levels, (_, i) => 1570e6 + i * 500);
    const result = judged([spectrum(0, { rbwHz: 1e3, dwellSeconds: 1e-3, frequenciesHz, levels })]);
    expect(checkIn(result, 'gnss').status).toBe(status);
  },
);
