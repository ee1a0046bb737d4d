import { describe, expect, it } from 'vitest';
import { Calibrator } from '../../../src/calibration/calibrator.js';
import type { Setup } from '../../../src/calibration/setup.js';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import { mergeResults } from '../../../src/verdict/merge.js';
import { checkIn, resultOf, toneTrace, type TraceShape } from '../../support/traces.js';

const at = (mhz: number, level: number, more?: Partial<TraceShape>) =>
  toneTrace({
    fromHz: (mhz - 10) * 1e6,
    toHz: (mhz + 10) * 1e6,
    tones: [[mhz * 1e6, level]],
    ...more,
  });
const through = (setup: Setup, trace = at(6500, -120, { unit: 'dBm', floor: -160 })) =>
  resultOf([new Calibrator(setup).apply(trace)]);

describe('merging', () => {
  const parts = [
    resultOf([at(6500, -45)], rss220.indoor, { name: 'a', label: 'H' }),
    resultOf([at(6500, -43)], rss220.indoor, { name: 'b', label: 'V' }),
    resultOf([at(4500, -75)], rss220.indoor, { name: 'c', uncertaintyDb: 1 }),
  ];
  const merged = mergeResults(parts);

  it('does not depend on order, grouping or repeats', () => {
    const [a, b, c] = parts;
    for (const results of [
      [c, b, a],
      [b, mergeResults([c, a])],
      [a, merged, b],
    ]) {
      expect(JSON.stringify(mergeResults(results))).toBe(JSON.stringify(merged));
    }
  });

  it('remembers where each reading came from, and ranks each emission once', () => {
    expect(merged.captures[checkIn(merged, 'average').capture!].label).toBe('V');
    const rows = merged.rankedEmissions.map((row) => [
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
    const beside = (other: ReturnType<typeof resultOf>) => () => mergeResults([parts[0], other]);
    expect(beside(resultOf([at(5000, -50, { unit: 'dBFS' })]))).toThrow(/dBFS/);
    expect(beside(resultOf([at(5000, -50)], rss220.indoor, { simulated: true }))).toThrow(
      /simulated/,
    );
    expect(beside(resultOf([at(5000, -50)], rss220.gpr))).toThrow(/limitClass.*mergeByClass/);
    expect(() => mergeResults(['A1', 'B2'].map((model) => through({ device: { model } })))).toThrow(
      /different devices/,
    );
    expect(() => mergeResults(parts, { limitClass: findClass('fcc/15.207') })).toThrow(/dBuV/);
  });

  it('passes a full-power tag on channel 3 for the FCC, and fails it for Canada by 28.7 dB', () => {
    const canada = resultOf([at(4492.8, -41.31)]);
    const fcc = mergeResults([canada], { limitClass: findClass('fcc/15.517') });
    expect([canada.verdict, fcc.verdict]).toEqual(['fail', 'pass']);
    expect(canada.headroomDb).toBeCloseTo(-28.69, 2);
    expect(fcc.headroomDb).toBeCloseTo(0.01, 2);
  });
});

describe('completeness', () => {
  const meter = (fromHz: number, toHz: number, watchedSeconds = 2) =>
    toneTrace({
      fromHz,
      toHz,
      watchedSeconds,
      detector: 'quasi-peak',
      rbwHz: 120e3,
      meter: { settled: true },
    });
  const judged = (...traces: ReturnType<typeof meter>[]) =>
    resultOf(traces, findClass('cispr-32/b'), { requireComplete: true });

  it('needs the whole range, and says how long each part was watched', () => {
    const result = judged(meter(30e6, 500e6), meter(400e6, 1e9, 10));
    expect(result).toMatchObject({ verdict: 'pass', complete: true, missing: [] });
    expect(result.watched.map(({ fromHz, seconds }) => [fromHz, seconds])).toEqual([
      [30e6, 2],
      [400e6, 10],
    ]);
  });

  it('lists a hole, which another detector does not fill', () => {
    const result = judged(
      meter(30e6, 500e6),
      meter(501e6, 1e9),
      toneTrace({ fromHz: 490e6, toHz: 510e6 }),
    );
    expect(result).toMatchObject({
      verdict: 'inconclusive',
      complete: false,
      reasons: [{ code: 'incomplete' }],
    });
    expect(result.missing).toMatchObject([{ detector: 'quasi-peak', fromHz: 500e6, toHz: 501e6 }]);
  });

  it('lists every check of a UWB class that has something left', () => {
    const { missing } = resultOf([at(6500, -50)], rss220.handheld, { lowestHz: 38.4e6 });
    expect([...new Set(missing.map(({ check }) => check))]).toEqual([
      'quasi-peak',
      'average',
      'gnss',
      'peak',
      'uwb-bandwidth',
      'containment',
      'cease',
    ]);
    expect(missing[0]).toMatchObject({ fromHz: 38.4e6, toHz: 960e6 });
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

it('says what gain or distance would clear the noise, and warns of the near field', () => {
  // -96 dBm + 106.99 + 40 dB/m - 95.23 is -44.24 dBm: 3.06 dB short of 6 dB under the limit.
  const noise = at(6500, -200, { unit: 'dBm', floor: -96 });
  const { warnings } = through({ antenna: { factorDbPerM: 40, sizeM: 0.3 }, distanceM: 3 }, noise);
  expect(warnings.map(({ code }) => code)).toEqual(['noise-floor', 'near-field']);
  expect(warnings[0].message).toMatch(/4 dB more low-noise gain, or a distance of 1\.9 m/);
});

it('does not take a device that passes and fills the span, through a cable, for noise', () => {
  const codes = (fromHz: number, floor: number) =>
    resultOf([toneTrace({ fromHz, toHz: fromHz + 20e6, floor })]).warnings.map(({ code }) => code);
  expect([codes(6480e6, -44), codes(4000e6, -73)]).toEqual([[], ['noise-floor']]);
});

it('says so when a failing average was taken over less than 1 ms', () => {
  const codes = (watchedSeconds: number) =>
    checkIn(resultOf([at(6500, -38, { watchedSeconds })]), 'average').codes;
  expect([codes(1e-4), codes(1e-3)]).toEqual([['short-average'], []]);
});
