import { expect, it } from 'vitest';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import {
  bench,
  captured,
  flat,
  hump,
  judged,
  judgedAs,
  mhz,
  peakWindow,
  sampled,
  saved,
  tone,
  TONE_HZ,
  type Look,
  type Taken,
} from '../../support/traces.js';

const whole = (level: number, peakLevel: number, more?: Look) => [
  tone(level, more),
  peakWindow(50e6, peakLevel),
];
const GAP = { health: sampled({}, { gaps: 1 }) };

it.each<[string, Taken[], number | null]>([
  ['the average nearest its limit', [whole(-45, -9)], 3.7],
  ['the peak nearest its limit', [whole(-45, -2)], 2],
  ['a fail', [whole(-38, -9)], -3.3],
  ['an uncertainty of 1 dB', [whole(-45, -9, bench({ uncertaintyDb: 1 }))], 2.7],
  ['an uncertainty of 1 dB in another check', [whole(-45, -2, bench({ uncertaintyDb: 1 }))], 1],
  ['a narrow window, against its scaled limit', [[tone(-50), peakWindow(5e6, -22)]], 2],
  [
    'a line that may lie between two points',
    [saved({ tones: [[TONE_HZ, -46.3]], stepHz: 1e6 }), peakWindow(50e6, -9)],
    1.99,
  ],
  ['no peak', [tone(-45)], null],
  ['an open check', [whole(-45, -9, GAP)], null],
  ['a fail that is only a lower bound', [whole(-38, -9, GAP)], null],
  ['no device', [[flat(-90), peakWindow(50e6, -60)]], null],
  ['a sweep with steps left', [captured(whole(-45, -9), { phase: 'sweeping' })], null],
  ['no limit', [tone(0, { ...mhz(300, 320), tones: [[313e6, -50]] })], null],
  ['a wide emission', [[hump(6500, 520), peakWindow(50e6, -9)]], 9],
  ['an emission that is too narrow', [[hump(6500, 400), peakWindow(50e6, -9)]], null],
])('the headroom with %s', (_, captures, db) => {
  expect(judged(...captures).headroomDb).toEqual(db && expect.closeTo(db));
});

it('does not wait for a limit that applies only from above', () => {
  const range = mhz(23_790, 23_810);
  const traces = [tone(0, { ...range, tones: [[23_803e6, -45]] }), peakWindow(50e6, -9, range)];
  expect(judgedAs(rss220.vehicular, traces).headroomDb).toBeCloseTo(3.7);
});

it('is null beside a range with no peak, and while the uncertainty leaves a check open', () => {
  expect(judged([tone(-45), flat(-90, mhz(300, 320))]).headroomDb).toBeNull();
  expect(judged(whole(-42, -9, bench({ uncertaintyDb: 2 }))).headroomDb).toBeNull();
  expect(judgedAs(findClass('cispr-32/b'), tone(-50)).headroomDb).toBeNull();
});
