import { describe, expect, it } from 'vitest';
import { Calibrator } from '../../../../src/calibration/calibrator.js';
import {
  average,
  bench,
  checkIn,
  flat,
  judged,
  mhz,
  saved,
  SPAN,
  tone,
  warningsIn,
  type Look,
} from '../../../support/traces.js';

const through = (setup: ConstructorParameters<typeof Calibrator>[0], level: number, more?: Look) =>
  new Calibrator(setup).apply(tone(level, { unit: 'dBFS', ...more }));

describe('levels in dBFS', () => {
  it.each([-60, -20])('prove nothing at %d', (level) => {
    const result = judged(through({}, level));
    expect(checkIn(result, 'average')).toMatchObject({
      answer: 'inconclusive uncalibrated',
      advice: expect.stringContaining('--full-scale-dbm'),
      level: expect.closeTo(level),
      limit: null,
      marginDb: null,
      correction: null,
    });
    expect(checkIn(result, 'average').bounds).toBeUndefined();
    expect(result).toMatchObject({
      unit: 'dBFS',
      limitLines: [],
      rankedEmissions: [],
      headroomDb: null,
    });
  });

  it('are settled by a full-scale level', () => {
    const answers = [-60, -20].map(
      (level) => average(through({ fullScaleDbm: -10 }, level)).answer,
    );
    expect(answers).toEqual(['pass', 'fail']);
  });
});

describe('an input whose own full scale is 10 dBm', () => {
  const VOLTS = { origin: { name: 'scope', fullScaleDbm: 10 } };

  it.each([
    [10.4, -70, 'pass'],
    [10.4, -40, 'fail'],
    [10.6, -70, 'inconclusive calibration-conflict'],
    [9.4, -40, 'inconclusive calibration-conflict'],
  ])('under a set-up of %d, at %d dBFS, is %s', (fullScaleDbm, level, answer) => {
    expect(average(through({ receiver: { fullScaleDbm } }, level, VOLTS)).answer).toBe(answer);
  });

  it("is in conflict only where the set-up's table differs", () => {
    const fullScaleDbm = {
      source: 'a.csv',
      frequenciesHz: [6e9, 7e9, 8e9],
      valuesDb: [10, 10, 20],
    };
    const at = (range: Look) =>
      average(through({ receiver: { fullScaleDbm } }, -70, { ...VOLTS, ...range }));
    expect([at(SPAN).status, at(mhz(7500, 7520)).status]).toEqual(['pass', 'inconclusive']);
  });

  it('is settled by --full-scale-dbm, which leaves a warning', () => {
    const setup = { receiver: { fullScaleDbm: 0 } };
    const open = judged(through(setup, -70, VOLTS));
    expect(checkIn(open, 'average').advice).toMatch(/own, 10 dBm.*--full-scale-dbm/);
    expect(open.warnings).toEqual([]);
    const result = judged(through({ ...setup, fullScaleDbm: 0 }, -70, VOLTS));
    expect(checkIn(result, 'average')).toMatchObject({
      answer: 'pass',
      level: expect.closeTo(-70),
    });
    expect(warningsIn(result, 'calibration-conflict')).toEqual([
      expect.stringMatching(/the 0 dBm that was given.*own is 10 dBm/),
    ]);
  });
});

describe('a table that ends inside the span', () => {
  const cable = (toHz: number, level = -50) => {
    const lossDb = { source: 'cable.csv', frequenciesHz: [6e9, toHz], valuesDb: [2, 2] };
    return through({ fullScaleDbm: -10, path: [{ lossDb }] }, level);
  };

  it('rules out a pass, and ends the coverage', () => {
    const result = judged(cable(6495e6));
    const check = checkIn(result, 'average');
    expect(check.answer).toBe('inconclusive outside-calibration');
    expect(check.advice).toMatch(/cable.csv.*Extend it/);
    expect(check.correction?.terms.map(({ db }) => db)).toEqual([-10, 2]);
    expect(check.correction?.reading).toBeCloseTo(-50);
    expect(result.coverage).toEqual([mhz(6480, 6495)]);
  });

  it('leaves a fail where it reaches', () => {
    expect(average(cable(6495e6, -30)).status).toBe('fail');
  });

  it('is settled by a longer one, or by another capture of the rest', () => {
    expect(average(cable(6500e6)).answer).toBe('pass');
    expect(average(cable(6495e6), flat(-90, mhz(6495, 6510))).answer).toBe('pass');
    expect(average(cable(6495e6), flat(-90, mhz(6496, 6510))).status).toBe('inconclusive');
  });
});

describe("above an oscilloscope's bandwidth", () => {
  const scope = (bandwidthMhz: number, level: number, more?: Look) =>
    tone(level, { centerHz: 0, ...bench({ bandwidthHz: bandwidthMhz * 1e6 }), ...more });

  it.each([
    [6500, 'pass', [SPAN]],
    [6490, 'pass beyond-bandwidth', [mhz(6480, 6490)]],
    [6480, 'not-measured beyond-bandwidth', []],
    [6000, 'not-measured beyond-bandwidth', []],
  ])('of %d MHz, a low reading is %s', (bandwidthMhz, answer, coverage) => {
    const result = judged(scope(bandwidthMhz, -50));
    expect([checkIn(result, 'average').answer, result.coverage]).toEqual([answer, coverage]);
  });

  it('a low reading is not shown, nor ranked as a margin of the check', () => {
    expect(average(scope(6490, -50)).level).toBeLessThan(-110);
    expect(average(scope(6000, -50)).level).toBeNull();
  });

  it('an excess still fails, as a lower bound', () => {
    expect(average(scope(6000, -40))).toMatchObject({
      answer: 'fail beyond-bandwidth',
      advice: expect.stringMatching(/bandwidth of 6 GHz.*with a radio/),
      levelBound: 'lower',
    });
  });

  it('a radio settles it', () => {
    expect(average(scope(6000, -50), tone(-48))).toMatchObject({
      status: 'pass',
      level: expect.closeTo(-48),
    });
  });

  it('holds for a band cut out of its samples, but for no radio and no analyser', () => {
    const tuned = { centerHz: 6490e6 };
    expect(average(scope(6000, -50, { ...tuned, scopeRateHz: 20e9 })).status).toBe('not-measured');
    expect(average(scope(6000, -50, tuned)).status).toBe('pass');
    expect(average(saved(bench({ bandwidthHz: 6e9 }))).status).toBe('pass');
  });
});

it('takes the full-scale term for the conflict, wherever it stands among the terms', () => {
  const terms = [
    { kind: 'path', name: 'Cable', db: 3 },
    { kind: 'full-scale', name: 'Full scale', db: 10 },
  ] as const;
  expect(
    average(tone(-50, bench({ terms, conflict: { ownDbm: 10, settled: false } }))).answer,
  ).toBe('pass');
});

it("takes no limit from between an oscilloscope's bandwidth and the start of its view", () => {
  const above = flat(-60, { ...mhz(4751, 4760), centerHz: 0, ...bench({ bandwidthHz: 4e9 }) });
  expect(average(above, flat(-60, mhz(4751, 4760))).answer).toBe('pass');
  expect(judged(above).watched).toMatchObject([mhz(4751, 4760)]);
});
