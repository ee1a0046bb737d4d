import { describe, expect, it } from 'vitest';
import { Calibrator } from '../../../src/calibration/calibrator.js';
import type { Setup } from '../../../src/calibration/setup.js';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { Capture } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { Judge } from '../../../src/verdict/judge.js';
import { mergeResults } from '../../../src/verdict/merge.js';
import {
  average,
  bench,
  captured,
  checkIn,
  flat,
  judged,
  judgedAs,
  mhz,
  peakWindow,
  resultOf,
  tone,
  toneTrace,
  warningsIn,
  type TraceShape,
} from '../../support/traces.js';

const at = (megahertz: number, level: number, more?: Partial<TraceShape>) =>
  toneTrace({
    fromHz: (megahertz - 10) * 1e6,
    toHz: (megahertz + 10) * 1e6,
    tones: [[megahertz * 1e6, level]],
    ...more,
  });
/** With a peak that is well within its limit. */
const whole = (megahertz: number, level: number) => [
  at(megahertz, level),
  peakWindow(50e6, level + 10, mhz(megahertz - 10, megahertz + 10)),
];
const through = (setup: Setup, trace = at(6500, -120, { unit: 'dBm', floor: -160 })) =>
  resultOf([new Calibrator(setup).apply(trace)]);

describe('merging', () => {
  const partsOf = () => [
    resultOf(whole(6500, -45), rss220.indoor, { name: 'a', label: 'H' }),
    resultOf(whole(6500, -43), rss220.indoor, { name: 'b', label: 'V' }),
    resultOf(whole(4500, -75), rss220.indoor, { name: 'c', uncertaintyDb: 1 }),
  ];

  it('does not depend on order, grouping or repeats', () => {
    const [a, b, c] = partsOf();
    const merged = mergeResults([a, b, c]);
    for (const results of [
      [c, b, a],
      [b, mergeResults([c, a])],
      [a, merged, b],
    ]) {
      expect(JSON.stringify(mergeResults(results))).toBe(JSON.stringify(merged));
    }
  });

  it('remembers where each reading came from, and ranks each emission once', () => {
    const merged = mergeResults(partsOf());
    expect(merged.captures[checkIn(merged, 'average').capture!].label).toBe('V');
    const rows = merged.rankedEmissions
      .filter(({ check }) => check === 'average')
      .map((row) => [
        Math.round(row.frequencyHz / 1e6),
        row.marginDb.toFixed(1),
        merged.captures[row.capture].name,
      ]);
    expect(rows).toEqual([
      [6500, '1.7', 'b'],
      [4500, '5.0', 'c'],
    ]);
    expect(merged.headroomDb).toBeCloseTo(0.7, 3);
  });

  it('refuses results that do not belong together', () => {
    const beside = (other: ReturnType<typeof resultOf>) => () =>
      mergeResults([partsOf()[0], other]);
    expect(beside(resultOf([at(5000, -50, { unit: 'dBFS' })]))).toThrow(/dBFS/);
    expect(beside(resultOf([at(5000, -50)], rss220.indoor, { simulated: true }))).toThrow(
      /simulated/,
    );
    expect(beside(resultOf([at(5000, -50)], rss220.gpr))).toThrow(/limitClass.*mergeByClass/);
    expect(() => mergeResults(['A1', 'B2'].map((model) => through({ device: { model } })))).toThrow(
      /different devices/,
    );
    expect(() => mergeResults(partsOf(), { limitClass: findClass('fcc/15.207') })).toThrow(/dBuV/);
  });

  it('passes a full-power tag on channel 3 for the FCC, and fails it for Canada by 28.7 dB', () => {
    const canada = resultOf(whole(4492.8, -41.31));
    const fcc = mergeResults([canada], { limitClass: findClass('fcc/15.517') });
    expect([canada.verdict, fcc.verdict]).toEqual(['fail', 'pass']);
    expect(canada.headroomDb).toBeCloseTo(-28.69, 2);
    expect(fcc.headroomDb).toBeCloseTo(0.01, 2);
  });
});

it('is stable once the hold has stood still for a second and half the time', () => {
  const stable = (...levels: number[]) =>
    resultOf(levels.map((level) => at(6500, level, { watchedSeconds: 0.6 }))).stable;
  expect([
    stable(-50, -50),
    stable(-50, -49.8, -51),
    stable(-50, -50, -50, -49),
    stable(-50, -49.7, -49.4, -49.4),
  ]).toEqual([false, true, false, false]);
});

it('shows declarations as such, and leaves the verdict alone', () => {
  const result = through({ device: { dataPort: false, fixedAntenna: false } });
  const statuses = Object.fromEntries(result.declarations.map(({ key, status }) => [key, status]));
  expect(statuses).toMatchObject({
    dataPort: 'declared',
    fixedAntenna: 'contradicted',
    indoorOnly: 'not-declared',
  });
  expect([result.verdict, result.warnings[0].code]).toEqual(['pass', 'declaration']);
});

it('accepts a declaration that complies, and joins those of several set-ups', () => {
  const parts = [
    { model: 'A1', fixedAntenna: true, indoorOnly: undefined },
    { model: 'A1', indoorOnly: true },
  ];
  const result = mergeResults(parts.map((device) => through({ device })));
  expect(result.device).toEqual({ model: 'A1', fixedAntenna: true, indoorOnly: true });
  expect(
    result.declarations
      .filter(({ status }) => status === 'declared')
      .map(({ key, value }) => [key, value]),
  ).toEqual([
    ['fixedAntenna', true],
    ['indoorOnly', true],
  ]);
  expect(warningsIn(result, 'declaration')).toEqual([]);
  expect(judged(tone(-50)).device).toBeNull();
  expect(judgedAs(findClass('cispr-32/b')).declarations).toEqual([]);
});

it.each<[Capture['phase'], number, string, string[]]>([
  ['measuring', -50, 'pass', []],
  ['starting', -50, 'inconclusive', ['detectors-pending']],
  ['sweeping', -50, 'inconclusive', ['sweep-unfinished']],
  ['starting', -30, 'fail', []],
  ['cut', -30, 'fail', []],
])('while %s, %d dBm is %s', (phase, level, verdict, codes) => {
  const result = judged(captured([tone(level)], { phase, name: 'z' }), flat(-90, mhz(8000, 8020)));
  expect([result.verdict, result.reasons.map(({ code }) => code)]).toEqual([verdict, codes]);
});

it.each([
  ['silent', /stopped arriving/],
  ['cut', /failed before its end.*--resume/],
] as const)('withdraws each pass of an input that is %s', (phase, advice) => {
  expect(average(captured([tone(-50)], { phase }))).toMatchObject({
    answer: 'inconclusive gap',
    advice: expect.stringMatching(advice),
  });
});

const ABOVE = { centerHz: 0, ...bench({ bandwidthHz: 6480e6 }) };
it.each<[CalibratedTrace[], RegExp]>([
  [[], /No detector has a reading/],
  [
    [flat(0, { levels: new Float32Array() }), flat(-90, mhz(300, 320))],
    /too short for the filters/,
  ],
  [[flat(-90, ABOVE)], /above the oscilloscope's bandwidth/],
  [
    [flat(-90, ABOVE), flat(-90, mhz(300, 320))],
    /No limit of rss-220\/indoor applies.*300 MHz to 320 MHz/,
  ],
])('says why nothing was measured: %#', (traces, message) => {
  expect(judged(traces)).toMatchObject({
    verdict: 'inconclusive',
    reasons: [{ code: 'nothing-measured', message: expect.stringMatching(message) }],
  });
  expect(judged(captured(traces, { phase: 'starting' })).reasons[0].code).toBe('detectors-pending');
});

it('requires completeness only of a pass', () => {
  const required = (level: number) =>
    resultOf([tone(level)], rss220.indoor, { requireComplete: true });
  expect([required(-50), required(-30)]).toMatchObject([
    { verdict: 'inconclusive' },
    { verdict: 'fail', reasons: [] },
  ]);
});

it('is stable whatever was kept beside it, but not while it starts', () => {
  const still = Array<CalibratedTrace>(3).fill(tone(-50, { watchedSeconds: 1 }));
  expect(judged(still, captured([tone(-30)], { phase: 'kept' })).stable).toBe(true);
  expect(judged(captured(still, { phase: 'starting' })).stable).toBe(false);
});

it('carries all that it was judged from, each once', () => {
  const simulated = { simulated: true };
  const on = captured(
    [tone(-50, bench({}, 1)), flat(-9, { detector: 'peak', ...bench({}, 1) })],
    simulated,
  );
  const off = captured([flat(-90, bench({}, 2))], { ambient: true, ...simulated });
  const result = new Judge(rss220.indoor, { safetyMarginDb: 2 }).judge([
    on,
    off,
    captured([]),
    { ...on },
  ]);
  expect(result).toMatchObject({
    format: 'limitline-result',
    class: 'rss-220/indoor',
    unit: 'dBm EIRP',
    simulated: true,
    traces: [
      { detector: 'rms', calibration: 0 },
      { detector: 'peak', calibration: 0 },
    ],
    ambientTraces: [{ capture: 2, calibration: 1 }],
    limits: { id: 'rss-220/indoor' },
  });
  expect(checkIn(result, 'average').limit).toBe(-43.3);
  expect(result.limitLines.map(({ check }) => check)).toContain('average');
  expect(judged(tone(-50))).toMatchObject({ simulated: false, calibrations: [] });
});

it('names what cannot be merged, and the remedy', () => {
  const [real, made] = [
    captured([tone(-50)], { name: 'r' }),
    captured([tone(-50)], { name: 's', simulated: true }),
  ];
  expect(() => judged(real, made)).toThrow(/^s is simulated and r is not/);
  expect(() => judged(real, captured([tone(-50, { unit: 'dBFS' })], { name: 's' }))).toThrow(
    /r is in dBm EIRP and s is in dBFS/,
  );
  expect(() => judgedAs(findClass('fcc/15.207'), real)).toThrow(/with a lisn/);
  expect(() => judged(tone(40, { unit: 'dBuV' }))).toThrow(/without a lisn/);
});
