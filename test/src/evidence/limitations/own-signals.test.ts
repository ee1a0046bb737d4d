import { describe, expect, it } from 'vitest';
import { HEALTHY } from '../../../../src/model/health.js';
import type { CalibratedTrace } from '../../../../src/model/trace.js';
import {
  average,
  bench,
  captured,
  deviceOff,
  METER,
  mhz,
  minus,
  peak,
  peakWindow,
  quasiPeak,
  sampled,
  saved,
  tone,
  toneTrace,
  type Look,
  type TraceShape,
} from '../../../support/traces.js';

const offset = (dbfs: number, capDbfs = dbfs): Look => ({
  health: sampled({ offsetDbfs: dbfs, offsetCapDbfs: capDbfs }),
});
const line = (at: number, level: number, more?: Look) =>
  tone(0, { tones: [[at * 1e6, level]], ...more });
const RETUNED = { centerHz: 6484e6 };

describe('a line at the tuning', () => {
  const spike = () => line(6490, -35, offset(-35));

  it("may be the radio's, so it is only an upper bound", () => {
    expect(average(spike())).toMatchObject({
      answer: 'inconclusive dc-spike',
      advice: expect.stringMatching(/6.49 GHz.*Add a capture tuned/),
      bounds: { lower: null, upper: expect.closeTo(-35) },
      levelBound: 'upper',
    });
  });

  it('is settled by another tuning', () => {
    expect(average(spike(), line(6490, -60, RETUNED))).toMatchObject({
      answer: 'pass',
      level: expect.closeTo(-60),
    });
    expect(average(spike(), line(6490, -35, RETUNED)).status).toBe('fail');
  });

  it.each<[string, CalibratedTrace, string]>([
    ['is under the limit', line(6490, -42, offset(-42)), 'pass'],
    ['stands 2.9 dB over the offset', line(6490, -32.1, offset(-35)), 'inconclusive'],
    ['stands 3.1 dB over the offset', line(6490, -31.9, offset(-35)), 'fail'],
    ['was not there all the time', line(6490, -35, offset(-35, -60)), 'fail'],
    [
      'went through 20 dB of loss',
      line(6490, -35, { ...offset(-55), ...bench({}, 20) }),
      'inconclusive',
    ],
    ['lies 2 MHz beside the offset', line(6492, -35, offset(-35)), 'fail'],
    ['is in a saved trace', saved({ tones: [[6490e6, -35]], centerHz: 6490e6 }), 'fail'],
  ])('that %s', (_, trace, status) => expect(average(trace).status).toBe(status));

  it("loses the offset's power on rms, and its amplitude on a meter", () => {
    expect(average(line(6490, -30, offset(-35))).bounds?.lower).toBeCloseTo(minus(-30, -35));
    const meter = (level: number) => quasiPeak(line(301, level, { ...METER, ...offset(-50) }));
    const sum = (level: number) => 20 * Math.log10(10 ** (level / 20) + 10 ** (-50 / 20));
    expect(meter(sum(-49.3))).toMatchObject({
      answer: 'inconclusive dc-spike',
      bounds: { lower: expect.closeTo(-49.3) },
    });
    expect(meter(sum(-49.1)).status).toBe('fail');
  });

  it.each<[number, Look, string]>([
    [-44.9, {}, 'inconclusive'],
    [-45.1, {}, 'fail'],
    [-60, RETUNED, 'inconclusive'],
  ])('of −35 dBm, and of %d with the device off (%o), is %s', (level, tuning, status) => {
    expect(average(spike(), deviceOff(line(6490, level, tuning))).status).toBe(status);
  });

  describe('in a result that did not watch its samples', () => {
    const OLD = { health: HEALTHY };
    const shelf = (from: number, to: number) =>
      tone(0, {
        ...OLD,
        tones: [],
        floor: (hz) => (hz >= from * 1e6 && hz <= to * 1e6 ? -35 : -120),
      });

    it.each<[string, CalibratedTrace, string]>([
      ['on the tuning', line(6490, -40, OLD), 'inconclusive dc-spike'],
      ['just above', line(6490.1, -40, OLD), 'fail'],
      ['just below', line(6489.9, -40, OLD), 'fail'],
      ['wide', shelf(6486, 6494), 'fail'],
      ['far from it', line(6493, -40, { ...OLD, centerHz: 6470e6 }), 'fail'],
    ])('is told by its shape: %s', (_, trace, answer) =>
      expect(average(trace).answer).toBe(answer),
    );

    it('is told in a peak window by the average beside it', () => {
      const check = (at: number) => peak([line(at, 2, OLD), peakWindow(50e6, 2, OLD)]).answer;
      expect(check(6490)).toContain('inconclusive dc-spike');
      expect(check(6493)).toBe('fail');
    });
  });
});

describe("a line in an oscilloscope's samples", () => {
  const scope = (at: number, rateGsps?: number, level = -35, more?: Look) =>
    line(at, level, {
      ...mhz(at - 10, at + 10),
      centerHz: 0,
      scopeRateHz: rateGsps && rateGsps * 1e9,
      ...more,
    });

  it.each([
    [5000, 20, 'inconclusive interleave-spur'],
    [7500, 20, 'inconclusive interleave-spur'],
    [10_000, 20, 'inconclusive interleave-spur'],
    [7502, 20, 'fail'],
    [6250, 20, 'fail'],
    [7500, undefined, 'fail'],
  ])('at %d MHz and %s GS/s is %s', (at, rate, answer) => {
    expect(average(scope(at, rate)).answer).toBe(answer);
  });

  it('is settled by another rate', () => {
    expect(average(scope(7500, 20)).advice).toMatch(/7.5 GHz is at 3\/8.*another rate/);
    expect(average(scope(7500, 20), scope(7500, 25, -90)).answer).toBe('pass');
    expect(average(scope(7500, 20), scope(7500, 25)).status).toBe('fail');
  });

  it('hides no other excess', () => {
    const check = average(
      scope(7500, 20, 0, {
        tones: [
          [7500e6, -30],
          [7505e6, -40],
        ],
      }),
    );
    expect(check).toMatchObject({
      answer: 'fail interleave-spur',
      frequencyHz: expect.closeTo(7505e6, -4),
    });
  });
});

describe('an excess that mirrors a signal about the tuning', () => {
  /** The limit is −70 dBm at the mirror, and −41.3 at the signal of −45. */
  const shape = (level: number, at = 4745): TraceShape => ({
    ...mhz(4740, 4760),
    tones: [
      [4755e6, -45],
      [at * 1e6, level],
    ],
  });
  const pair = (level: number, more?: Look) => toneTrace({ ...shape(level), ...more });

  it.each([
    [-65.1, 'inconclusive image'],
    [-64.9, 'fail'],
  ])('at %d dBm is %s', (level, answer) => expect(average(pair(level)).answer).toBe(answer));

  it('is settled by another tuning', () => {
    expect(average(pair(-66)).advice).toMatch(/4.745 GHz mirrors.*4.755 GHz.*Add a capture tuned/);
    expect(average(pair(-66), pair(-100, { centerHz: 4753e6 })).answer).toBe('pass');
    expect(average(pair(-66), pair(-66, { centerHz: 4753e6 })).status).toBe('fail');
  });

  it('is no image in real samples or in a saved trace', () => {
    expect(average(pair(-66, { centerHz: 0 })).status).toBe('fail');
    expect(average(saved({ ...shape(-66), centerHz: 4750e6 })).status).toBe('fail');
  });

  it('is weighed as the radio saw it, before calibration', () => {
    const half = (from: number, addedDb: number, level: number) =>
      pair(level, { ...mhz(from, from + 9), centerHz: 4750e6, ...bench({}, addedDb) });
    const status = (level: number) => average([half(4740, 10, level), half(4751, 0, level)]).status;
    expect([status(-55.1), status(-54.9)]).toEqual(['inconclusive', 'fail']);
  });
});

describe('an excess on the edge of the view', () => {
  /** Lines 0.5 MHz beyond each end, where the filter is 3 dB down. The limit is −70 dBm under 4750 MHz. */
  const ends = (low: number, high: number, more?: Look) =>
    toneTrace({
      ...mhz(4740, 4760),
      tones: [
        [4739.5e6, low],
        [4760.5e6, high],
      ],
      ...more,
    });

  it.each<[string, CalibratedTrace, string]>([
    ['with a stronger skirt at the other edge', ends(-55, -45), 'inconclusive alias'],
    ['with a weaker skirt at the other edge', ends(-45, -55), 'fail'],
    [
      'with a flat top at the other edge',
      ends(-55, -200, { floor: (hz) => (hz > 4757e6 ? -45 : -120) }),
      'fail',
    ],
    [
      'that is a flat top itself',
      ends(-200, -45, { floor: (hz) => (hz < 4740.9e6 ? -58 : -120) }),
      'fail',
    ],
    ['of a view above the tuning', ends(-55, -45, { centerHz: 4740e6 }), 'fail'],
    ['of a view below the tuning', ends(-55, -45, { centerHz: 4760e6 }), 'fail'],
  ])('%s', (_, trace, answer) => expect(average(trace).answer).toBe(answer));

  it('may be an alias at the upper edge too', () => {
    const trace = toneTrace({
      ...mhz(10_590, 10_610),
      tones: [
        [10_589.5e6, -40],
        [10_610.5e6, -45],
      ],
    });
    expect(average(trace).answer).toBe('inconclusive alias');
  });

  it('is settled by a tuning nearer to it', () => {
    const nearer = (level: number) => ends(level, -200, mhz(4734, 4754));
    expect(average(ends(-55, -45)).advice).toMatch(/4.74 GHz.*tuned nearer/);
    expect(average(ends(-55, -45, { floor: -80 }), nearer(-100)).answer).toBe('pass');
    expect(average(ends(-55, -45), nearer(-55)).status).toBe('fail');
  });
});

describe('an excess in one step of a sweep', () => {
  const other = (level: number, watchedSeconds = 0.01, centerHz = 6485e6) =>
    tone(level, { centerHz, watchedSeconds });

  it.each([
    [-30, -41.4, 0.01, 'inconclusive moves-with-tuning'],
    [-30, -41.2, 0.01, 'fail'],
    [-40, -46.1, 0.01, 'inconclusive moves-with-tuning'],
    [-40, -45.9, 0.01, 'fail'],
    [-30, -70, 0.0091, 'inconclusive moves-with-tuning'],
    [-30, -70, 0.0089, 'fail'],
  ])('of %d dBm, where another reads %d in %d s, is %s', (level, there, seconds, answer) => {
    expect(average([tone(level), other(there, seconds)]).answer).toBe(answer);
  });

  it('fails once a third step sees it', () => {
    expect(average([tone(-30), other(-70), other(-31, 0.001, 6482e6)])).toMatchObject({
      status: 'fail',
      level: expect.closeTo(-30),
    });
  });

  it('is settled by watching there, which can only prove it', () => {
    const sweep = [tone(-30), other(-70)];
    expect(average(sweep).advice).toMatch(/6.493 GHz.*monitor/);
    expect(average(sweep, other(-30, 10)).status).toBe('fail');
  });

  describe('that has steps left', () => {
    const sweeping = (...traces: CalibratedTrace[]) => captured(traces, { phase: 'sweeping' });

    it('waits for a second tuning', () => {
      expect(average(sweeping(tone(-30)))).toMatchObject({
        answer: 'inconclusive sweep-unfinished',
        advice: expect.stringMatching(/6.493 GHz.*another tuning/),
      });
      expect(average(sweeping(tone(-30), other(-31))).status).toBe('fail');
      expect(average(sweeping(tone(-30), other(-42, 0.001))).status).toBe('inconclusive');
    });

    it('is not narrowed away by a capture that saw less', () => {
      expect(average(sweeping(tone(-30)), other(-70)).status).toBe('inconclusive');
    });

    it('fails no peak, since the highest average may yet move', () => {
      const traces = [tone(-50), peakWindow(50e6, 3), peakWindow(50e6, 3, { centerHz: 6485e6 })];
      expect(peak(sweeping(...traces)).answer).toContain('inconclusive sweep-unfinished');
      expect(peak(traces).answer).toBe('fail');
    });
  });
});

it("takes a line on the edge of a shelf for the oscilloscope's too", () => {
  for (const side of [-1, 1]) {
    const floor = (hz: number) => (side * (hz - 7500e6) > 1.5e6 ? -42 : -120);
    const trace = line(7500, -40, { ...mhz(7490, 7510), centerHz: 0, scopeRateHz: 20e9, floor });
    expect(average(trace).answer).toBe('inconclusive interleave-spur');
  }
});

it('takes no excess for an alias beside a gentle slope at the other edge', () => {
  const floor = (hz: number) => (hz > 4755e6 ? -45 + (hz - 4760e6) / 2.5e5 : -120);
  expect(average(line(4739.5, -55, { ...mhz(4740, 4760), floor })).answer).toBe('fail');
});

it('takes no reading under the limit for a second sight of an excess', () => {
  const sweep = [tone(-40), tone(-70, { centerHz: 6485e6 }), tone(-42, { centerHz: 6482e6 })];
  expect(average(sweep).answer).toBe('inconclusive moves-with-tuning');
});
