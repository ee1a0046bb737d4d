import { describe, expect, it } from 'vitest';
import { formatComparison } from '../../../sinks/terminal/comparison.js';
import { compareResults } from '../../../src/comparison/compare-results.js';
import { HEALTHY } from '../../../src/model/health.js';
import { toneResult } from '../../support/report-fixtures.js';
import { bench } from '../../support/traces.js';

const withSpur = (dbm: number) =>
  toneResult(0, {
    tones: [
      [6500e6, -44],
      [6506e6, dbm],
    ],
  });

describe('compareResults', () => {
  it.each([
    [-45, -45, 0, 'no-worse'],
    [-45, -44.1, 1, 'no-worse'],
    [-45, -43.9, 1, 'worse'],
    [-38, -40, 1, 'no-worse'],
    [-41.4, -41.2, 1, 'worse'],
  ])('from %d to %d dBm, with %d dB allowed, is %s', (before, after, toleranceDb, outcome) => {
    const comparison = compareResults(toneResult(before), toneResult(after), toleranceDb);
    expect(comparison.outcome).toBe(outcome);
    const average = comparison.checks.find(({ check }) => check === 'average')!;
    expect(average.changeDb).toBeCloseTo(before - after, 3);
  });

  it('finds a spur that grew under an unchanged worst margin', () => {
    const comparison = compareResults(withSpur(-80), withSpur(-50), 1);
    expect(comparison.checks.some(({ worse }) => worse)).toBe(false);
    expect(formatComparison(comparison, { color: false })).toMatch(
      /^WORSE[^]*6\.506 GHz +\+38\.70 +\+8\.70 +-30\.00 +worse/,
    );
  });

  it('shows a spur that went away, and passes over those far under the limit', () => {
    const gone = compareResults(withSpur(-50), withSpur(-80), 1);
    expect(gone.emissions.at(-1)!.changeDb).toBeCloseTo(30, 2);
    expect(compareResults(withSpur(-90), withSpur(-70), 1).outcome).toBe('no-worse');
  });

  it.each([
    [/covered before/, toneResult(-50, { toHz: 6503e6 })],
    [/clipped/, toneResult(-50, { health: { ...HEALTHY, clippedValues: 1 } })],
    [/uncalibrated/, toneResult(-50, { unit: 'dBFS' })],
    [/estimate, from/, toneResult(-50, bench({ estimate: { from: 'tem-cell', overDb: 5 } }))],
    [/simulated/, toneResult(-50, {}, { simulated: true })],
  ])('does not call a result no worse that could hide it: %s', (doubt, after) => {
    const { outcome, doubts } = compareResults(toneResult(-45), after, 1);
    expect(outcome).toBe('inconclusive');
    expect(doubts.join(' ')).toMatch(doubt);
  });
});
