import { expect, it } from 'vitest';
import { tracesOfSpectra } from '../../../src/calibration/spectra.js';
import { compareResults } from '../../../src/comparison/compare-results.js';
import { findClass } from '../../../src/limits/classes.js';
import { withoutDistanceRules } from '../../../src/limits/distance.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import { LIMIT_CLASS } from '../../../src/limits/schema.js';
import { mergeByClass, mergeResults } from '../../../src/verdict/merge.js';
import { plain, reloaded } from '../../support/results.js';
import { checkIn, judgedAs, warningsIn } from '../../support/traces.js';

const fcc = findClass('fcc/15.209');

/** A saved spectrum with one line, in dBµV/m at a distance. */
function field(hz: number, level: number, distanceM: number, detector = 'quasi-peak') {
  const rbwHz = hz < 150e3 ? 200 : hz < 30e6 ? 9e3 : 120e3;
  const frequenciesHz = Float64Array.from({ length: 21 }, (_, i) => hz + ((i - 10) * rbwHz) / 8);
  const levels = Float32Array.from(frequenciesHz, (at) => level - 24 * ((at - hz) / rbwHz) ** 2);
  const spectrum = {
    frequenciesHz,
    levels,
    detector,
    rbwHz,
    unit: 'dBuV/m',
    origin: { name: 'f' },
  };
  return tracesOfSpectra([spectrum as never], {}, distanceM);
}

const dbuv = (microvolts: number) => 20 * Math.log10(microvolts);

// The table of 15.209 and of RSS-220 3.4, taken to the distance by hand.
it.each([
  [fcc, 13.56e6, 3, 'quasi-peak', dbuv(30) + 40],
  [fcc, 13.56e6, 30, 'quasi-peak', dbuv(30)],
  [fcc, 1e6, 10, 'quasi-peak', dbuv(24 * 9)],
  [fcc, 100e3, 3, 'quasi-peak', dbuv(24) + 80],
  [fcc, 300e3, 1, 'cispr-average', dbuv(8 * 300 ** 2)],
  [fcc, 50e6, 1, 'quasi-peak', dbuv(300)],
  [rss220.indoor, 13.56e6, 3, 'quasi-peak', dbuv(30) + 20],
  [rss220.indoor, 100e3, 3, 'quasi-peak', dbuv(24) + 40],
  [rss220.indoor, 13.56e6, 300, 'quasi-peak', dbuv(30) - 40],
])('%#: takes the limit to the distance', (limits, hz, distanceM, id, limit) => {
  for (const marginDb of [1, -1]) {
    const result = judgedAs(limits, field(hz, limit - marginDb, distanceM, id));
    for (const check of [result, reloaded(result)].map((each) => checkIn(each, id))) {
      expect(check.marginDb).toBeCloseTo(marginDb, 1);
      expect(check.status).toBe(marginDb > 0 ? 'pass' : 'fail');
    }
  }
});

it('judges one saved result by the rule of each class, and says how', () => {
  const saved = reloaded(judgedAs(rss220.indoor, field(13.56e6, 60, 3)));
  const [canada, states] = mergeByClass([saved], { limits: [rss220.indoor, fcc] });
  expect([canada.verdict, states.verdict]).toEqual(['fail', 'pass']);
  expect(warningsIn(canada, 'distance-scaled')[0]).toMatch(/unconfirmed.*40 dB.*20.0 dB higher/);
  expect(warningsIn(states, 'distance-scaled')[0]).toMatch(/30 m.*3 m at 40 dB.*15.31/);
  for (const { correction } of [states.checks[0], states.rankedEmissions[0]]) {
    expect(correction!.fieldStrengthDbuvPerM).toBeCloseTo(60, 2);
    expect(correction!.limitScaling).toMatchObject({ writtenForM: 30, dbPerDecade: 40, db: 20 });
  }
  const lowered = mergeResults([saved], { limitClass: fcc, safetyMarginDb: 3 });
  expect(lowered.checks[0].marginDb).toBeCloseTo(dbuv(30) + 40 - 60 - 3, 1);
});

it('draws the limit of the bench that measured each range', () => {
  const { limitLines } = judgedAs(fcc, field(5e6, 0, 3), field(20e6, 0, 30), field(50e6, 0, 1));
  const at = (hz: number) => limitLines[0].runs.flat().findLast(([from]) => from < hz)![1];
  expect([5e6, 10e6, 20e6, 50e6].map((hz) => at(hz).toFixed(1))).toEqual([
    '-25.7',
    '-45.7',
    '-45.7',
    '-55.2',
  ]);
});

it('lets a final reading settle a scan only from the same distance', () => {
  const scan = field(13.56e6, 55, 10, 'peak');
  expect(judgedAs(fcc, scan, field(13.56e6, 45, 10)).checks[0].status).toBe('pass');
  expect(judgedAs(fcc, scan, field(13.56e6, 55, 3)).checks[0].status).toBe('inconclusive');
});

it('merges a result that has no rule into the same class of today', () => {
  const old = reloaded(judgedAs(withoutDistanceRules(fcc), field(13.56e6, 60, 3)));
  const fresh = judgedAs(fcc, field(50e6, 20, 3));
  expect(old.verdict).toBe('fail');
  expect([mergeResults([old, fresh]), mergeResults([fresh, old])].map((r) => r.verdict)).toEqual([
    'pass',
    'pass',
  ]);
});

it('reads a rule from a limit file, and refuses half of one', () => {
  const file = plain(fcc) as any;
  file.masks[0].distanceRule = { dbPerDecade: 60 };
  const { marginDb } = judgedAs(LIMIT_CLASS.parse(file), field(13.56e6, dbuv(30), 3)).checks[0];
  expect(marginDb).toBeCloseTo(60, 1);
  delete file.masks[0].distanceRule;
  expect(() => LIMIT_CLASS.parse(file)).toThrow(/needs both a distanceRule/);
});

it('compares two distances, each against its own limit', () => {
  // 40 dB a decade: 5 dB under the limit at 3 m and at 30 m.
  const near = judgedAs(fcc, field(13.56e6, dbuv(30) + 35, 3));
  const far = (level: number) => reloaded(judgedAs(fcc, field(13.56e6, dbuv(30) + level, 30)));
  const five = expect.closeTo(5, 1);
  for (const [before, after] of [
    [near, far(-5)],
    [far(-5), near],
  ]) {
    expect(compareResults(before, after, 1)).toMatchObject({
      outcome: 'no-worse',
      emissions: [{ beforeMarginDb: five, afterMarginDb: five }],
    });
  }
  expect(compareResults(near, far(-2), 1).emissions[0].changeDb).toBeCloseTo(-3, 1);
});
