import { describe, expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { captured, checkIn, flat, mhz, plus, resultOf, sampled } from '../../support/traces.js';

const STEP = 0.05;

/** 900 s in steps of 50 ms. The device sends in every third until 311.6 s. */
function longRecord(on: CalibratedTrace, off: CalibratedTrace) {
  const traces = Array.from({ length: 900 / STEP }, (_, i) => ({
    ...(i * STEP < 311.6 && i % 3 === 0 ? on : off),
    startSeconds: i * STEP,
    watchedSeconds: STEP,
  }));
  return (releasedAtSeconds: number) => resultOf(traces, rss220.gpr, { releasedAtSeconds });
}

it('keeps the series bounded, and the moment of stopping sharp, long afterwards', () => {
  const result = longRecord(flat(-50, mhz(6489, 6490)), flat(-80, mhz(6489, 6490)))(302);
  expect(result.captures[0].levelOverTime.length).toBeLessThanOrEqual(2048);
  expect(checkIn(result, 'cease').status).toBe('pass');
  expect(result.cessation?.lastSentSeconds).toBeCloseTo(311.6, 0);
});

describe("under the radio's own line of −50 dBm", () => {
  const health = sampled({ offsetDbfs: -50, offsetCapDbfs: -50 });
  const beside = (floor: number) =>
    flat(floor, { ...mhz(6488, 6492), tones: [[6490e6, -50]], health });

  it.each([
    [-58, -58],
    [-90, -65],
    [-30, undefined],
  ])('a level of %d is kept as %s, down to 15 dB under the line', (floor, restLevel) => {
    const [entry] = captured([beside(floor)]).levelOverTime;
    expect(entry.level).toBeCloseTo(plus(floor, -50));
    expect(entry.restLevel).toEqual(restLevel && expect.closeTo(restLevel));
  });

  it('thinning keeps what was sent late', () => {
    const result = longRecord(beside(-58), beside(-90))(290);
    expect(checkIn(result, 'cease').status).toBe('fail');
    expect(result.cessation?.lastSentSeconds).toBeCloseTo(311.6, 0);
  });
});
