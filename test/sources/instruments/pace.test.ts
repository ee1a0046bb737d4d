import { describe, expect, it } from 'vitest';
import { Pace } from '../../../sources/instruments/soapy/pace.js';

const READ_SECONDS = 0.01;

/**
 * One tuning of `seconds`, read 10 ms at a time from a driver that fills whole buffers. The one that
 * ends `t` into the samples comes at `arrival(t)`. Gives the places where a loss was reported.
 */
function tuning(pace: Pace, buffer: number, seconds: number, arrival = (t: number) => t) {
  pace.restart(0);
  return Array.from(
    { length: Math.round(seconds / READ_SECONDS) },
    (_, k) => (k + 1) * READ_SECONDS,
  ).filter((t) => pace.observe(arrival(buffer * Math.ceil(t / buffer)), READ_SECONDS));
}

describe("a radio's pace", () => {
  it('is sound at every rate of a HackRF, in long records and short steps', () => {
    for (let rateHz = 2e6; rateHz <= 20e6; rateHz += 50e3) {
      const buffer = 131_072 / rateHz;
      const pace = new Pace(buffer);
      const lost = [3, 0.07, 0.07, 0.07, 0.07].flatMap((seconds) => tuning(pace, buffer, seconds));
      expect([rateHz, lost, pace.tooFast]).toEqual([rateHz, [], false]);
    }
  });

  it.each([
    ['a slow start', (t: number) => t + 1.5],
    ['a stall that is caught up', (t: number) => (t > 1 ? Math.max(t, 1.3 + (t - 1) / 10) : t)],
    ["a crystal's error", (t: number) => t * (1 + 150e-6)],
  ])('takes %s for no loss', (_, arrival) => {
    expect(tuning(new Pace(0.017), 0.017, 3, arrival)).toEqual([]);
  });

  it('shows one lost buffer within half a second', () => {
    const lost = tuning(new Pace(0.017), 0.017, 3, (t) => (t > 1 ? t + 0.017 : t));
    expect(lost).toHaveLength(1);
    expect(lost[0]).toBeLessThan(1.55);
  });

  it('shows a steady loss in steps too short to show it alone', () => {
    const pace = new Pace(0.02);
    const steps = [1, 2, 3, 4].map(() => tuning(pace, 0.02, 0.07, (t) => 2 * t).length > 0);
    expect(steps.slice(2)).toEqual([true, true]);
  });

  it('shows 10 MS/s that pass for 8', () => {
    const pace = new Pace(0.008);
    tuning(pace, 0.008, 1, (t) => 0.8 * t);
    expect(pace.tooFast).toBe(true);
  });
});
