import { describe, expect, it } from 'vitest';
import { findClass } from '../../../../src/limits/classes.js';
import type { Activity } from '../../../../src/model/activity.js';
import { HEALTHY } from '../../../../src/model/health.js';
import type { Analyser, Capture } from '../../../../src/model/result.js';
import type { CalibratedTrace } from '../../../../src/model/trace.js';
import {
  average,
  captured,
  checkIn,
  flat,
  judgedAs,
  METER,
  mhz,
  peak,
  peakWindow,
  sampled,
  saved,
  tone,
  TONE_HZ,
  toneTrace,
  type Look,
} from '../../../support/traces.js';

const db = (ratio: number) => 10 * Math.log10(ratio);
const recorded = (recordSeconds: number, activity?: Partial<Activity>): Look => ({
  watchedSeconds: recordSeconds,
  health: sampled({ recordSeconds, ...activity }),
});
const said = (facts: Partial<Capture>, ...traces: CalibratedTrace[]) =>
  average(captured(traces, facts));
const between = (lower: number | null, upper: number | null) => ({
  lower: lower && expect.closeTo(lower),
  upper: upper && expect.closeTo(upper),
});

describe('a device with a period of 100 ms', () => {
  const PERIOD = { periodSeconds: 0.1 };
  const MISSED = 'inconclusive intermittent';

  it.each<[number, Partial<Activity>, string]>([
    [0.099, {}, MISSED],
    [0.09995, {}, 'pass'],
    [0.01, { frames: 1 }, 'pass'],
    [0.01, { periodic: true }, 'pass'],
    [0.01, { bursts: true }, MISSED],
  ])('watched for %d s with %o is %s', (seconds, activity, answer) => {
    expect(said(PERIOD, tone(-50, recorded(seconds, activity))).answer).toBe(answer);
  });

  it('still fails on what was seen', () => {
    expect(said(PERIOD, tone(-40))).toMatchObject({
      answer: 'fail intermittent',
      bounds: between(-40, null),
    });
  });

  it('is settled by a record of a whole period', () => {
    const brief = captured([tone(-50)], PERIOD);
    expect(average(brief).advice).toMatch(
      /10 ms of the device's period of 100 ms.*record for over a period/,
    );
    expect(average(brief, captured([tone(-45, recorded(0.2))], PERIOD))).toMatchObject({
      answer: 'pass',
      level: expect.closeTo(-45),
    });
  });

  it('is judged by its time watched in a result that did not watch its samples', () => {
    const old = (watchedSeconds: number) =>
      said(PERIOD, tone(-50, { health: HEALTHY, watchedSeconds })).answer;
    expect([old(0.01), old(0.2)]).toEqual([MISSED, 'pass']);
  });

  it('is not blamed for a record with no readings', () => {
    expect(said(PERIOD, flat(0, { levels: new Float32Array() })).answer).toBe(
      'not-measured too-short',
    );
  });

  it.each<[Partial<Activity>, string]>([
    [{ bursts: true }, 'pass'],
    [{ bursts: true, cutSeconds: 19e-6 }, MISSED],
    [{ bursts: true, cutSeconds: 20e-6 }, 'pass'],
    [{}, MISSED],
  ])('has its peak read by one record with %o: %s', (activity, answer) => {
    const look = recorded(0.01, activity);
    expect(peak(captured([tone(-50, look), peakWindow(50e6, -9, look)], PERIOD)).answer).toBe(
      answer,
    );
  });

  it.each<[Partial<Analyser>, string]>([
    [{ held: false, dwellSeconds: 1e-3 }, MISSED],
    [{ held: true, dwellSeconds: 1e-3 }, 'pass'],
    [{ dwellSeconds: 1e-3 }, 'pass'],
    [{ held: false }, 'pass'],
  ])('in a saved trace with %o is %s', (facts, answer) => {
    expect(said(PERIOD, saved({}, facts))).toMatchObject({
      answer,
      advice: answer === MISSED ? expect.stringContaining('Use max hold') : '',
    });
  });
});

describe('a sweep of a device whose period is not given', () => {
  const FRAME = { bursts: true, frames: 1, frameOverQuietDb: 10 };
  const step = (at: number, activity?: Partial<Activity>, seconds = 0.01) =>
    flat(-60, { ...mhz(at - 10, at + 10), ...recorded(seconds, activity) });
  const sweep = (...steps: [number, Partial<Activity>?][]) =>
    steps.map(([at, activity]) => step(at, activity));

  it.each<[string, CalibratedTrace[], string]>([
    ['a hole between two frames', sweep([6000, FRAME], [6100], [6499, FRAME]), 'inconclusive'],
    [
      'that hole, visited out of order',
      [step(6000, FRAME), step(6499, FRAME), { ...step(6100), startSeconds: 1 }],
      'inconclusive',
    ],
    ['frames 500 MHz apart', sweep([6000, FRAME], [6100], [6500, FRAME]), 'pass'],
    [
      'a weak frame on one side',
      sweep([6000, FRAME], [6100], [6200, { ...FRAME, frameOverQuietDb: 9.9 }]),
      'pass',
    ],
    ['no hole', sweep([5900], [6000, FRAME], [6100, FRAME], [6200]), 'pass'],
    [
      'a step that saw a longer period',
      sweep([6000, { ...FRAME, periodSeconds: 0.02 }], [6100]),
      'inconclusive',
    ],
    [
      'a step that saw a shorter period',
      sweep([6000, { ...FRAME, periodSeconds: 0.005 }], [6100]),
      'pass',
    ],
    ['one tuning only', sweep([6000, { periodSeconds: 0.02 }]), 'pass'],
  ])('with %s', (_, steps, status) => expect(average(steps).status).toBe(status));

  it('is settled by --period', () => {
    const steps = sweep([6000, FRAME], [6100], [6200, FRAME]);
    expect(average(steps)).toMatchObject({
      codes: ['intermittent'],
      advice: expect.stringMatching(/^Some steps.*Give --period/),
    });
    expect(said({ periodSeconds: 0.005 }, ...steps).answer).toBe('pass');
  });
});

describe('a burst in a record of 0.5 ms', () => {
  const OPEN = 'inconclusive short-average';

  /** It reads `on` while it lasts, for `seconds` of the record. */
  function burst(on: number, seconds: number, isCut = false, more?: Look) {
    const [onLevels, energyLevels] = [on, on + db(seconds / 1e-3)].map(
      (level) => tone(level).levels,
    );
    const levels = { onLevels, energyLevels, cutLevels: isCut ? onLevels : energyLevels };
    return tone(on + db(seconds / 5e-4), {
      ...recorded(5e-4, { bursts: true }),
      burst: levels,
      ...more,
    });
  }

  it.each([
    [-41.4, 'pass', -41.4, 'upper'],
    [-41.2, OPEN, -51.2, 'lower'],
    [-31.4, OPEN, -41.4, 'lower'],
    [-31.2, 'fail short-average', -41.2, 'lower'],
  ])(
    'of %d dBm for 0.1 ms lies between its energy and its level: %s',
    (on, answer, level, levelBound) => {
      expect(average(burst(on, 1e-4))).toMatchObject({
        answer,
        level: expect.closeTo(level),
        levelBound,
        bounds: between(on - 10, on),
      });
    },
  );

  it('is exact once the period is 1 ms or more', () => {
    expect(average(burst(-35, 1e-4)).advice).toMatch(
      /Record for 1 ms on each side of it, or give --period/,
    );
    const check = said({ periodSeconds: 1e-3 }, burst(-35, 1e-4));
    expect([check.answer, check.level, check.bounds]).toEqual([
      'pass',
      expect.closeTo(-45),
      undefined,
    ]);
  });

  it('may come three times in a millisecond, with a period of 0.4 ms', () => {
    expect(said({ periodSeconds: 4e-4 }, burst(-35, 1e-4))).toMatchObject({
      answer: OPEN,
      advice: expect.not.stringContaining('--period'),
      bounds: between(-45, -45 + db(3)),
    });
  });

  it('that is cut may last for the whole millisecond, or for the stated frame length', () => {
    const cut = burst(-35, 1e-4, true);
    expect(said({ periodSeconds: 0.01 }, cut)).toMatchObject({
      answer: OPEN,
      bounds: between(-45, -35),
    });
    expect(said({ periodSeconds: 0.01, frameLengthSeconds: 2e-4 }, cut)).toMatchObject({
      answer: 'pass',
      bounds: between(-45, -35 + db(0.2)),
    });
    expect(said({ periodSeconds: 5e-4, frameLengthSeconds: 2e-4 }, cut).bounds).toMatchObject(
      between(-45, -35 + db(0.4)),
    );
  });

  it('is settled by a longer record', () => {
    expect(average(burst(-35, 1e-4, true), tone(-43))).toMatchObject({
      answer: 'pass',
      level: expect.closeTo(-43),
    });
  });

  it.each([
    [2.1e-6, 'pass'],
    [1.9e-6, 'inconclusive intermittent short-average'],
  ])('that is cut after %d s, where the filter needs 2 µs, is %s', (seconds, answer) => {
    expect(said({ periodSeconds: 0.01 }, burst(-50, seconds, true)).answer).toBe(answer);
  });

  it('does not stand for a frame in a sweep', () => {
    const far = flat(-90, { ...mhz(7000, 7020), ...recorded(0.02) });
    expect(said({ periodSeconds: 0.01 }, burst(-50, 1e-4, true), far).codes).toContain(
      'intermittent',
    );
  });
});

describe('a steady record of 0.1 ms at −38 dBm', () => {
  const steady = tone(-38, recorded(1e-4, { frames: 1 }));

  it.each<[Partial<Capture>, string]>([
    [{}, 'fail'],
    [{ periodSeconds: 0.01, frameLengthSeconds: 0.9e-4 }, 'fail'],
    [{ periodSeconds: 0.01, frameLengthSeconds: 1e-4 }, 'inconclusive short-average'],
    [{ periodSeconds: 0.01, frameLengthSeconds: 1e-3 }, 'fail'],
  ])('with %o is %s', (facts, answer) => expect(said(facts, steady).answer).toBe(answer));

  it('that may lie inside a frame proves only its energy, and only of an average', () => {
    const facts = { periodSeconds: 0.01, frameLengthSeconds: 2e-4 };
    expect(said(facts, steady)).toMatchObject({
      level: expect.closeTo(-48),
      bounds: between(-48, -38),
    });
    expect(said(facts, saved({ tones: [[TONE_HZ, -38]] })).status).toBe('fail');
    expect(peak(captured([steady, peakWindow(50e6, 1, recorded(1e-4))], facts)).status).toBe(
      'fail',
    );
  });
});

describe('a record of 10 ms that ends 0.1 ms into a burst', () => {
  const CUT = { cutSeconds: 1e-4, cutDbfs: -20 };
  const cut = (level: number, activity?: Partial<Activity>, seconds = 0.01) =>
    tone(level, recorded(seconds, { ...CUT, ...activity }));

  it.each([
    [-51.4, 'pass'],
    [-51.2, 'inconclusive'],
    [-41.2, 'fail'],
  ])('and reads %d dBm may hold a tenth of it: %s', (level, status) => {
    expect(average(cut(level))).toMatchObject({
      status,
      codes: ['short-average'],
      bounds: between(level, level + 10),
    });
  });

  it.each<[string, Partial<Activity>, Partial<Capture>, number]>([
    ['a whole frame within 1 dB', { frameDbfs: -21 }, {}, 1],
    ['a weaker whole frame', { frameDbfs: -21.1 }, {}, 10],
    ['a period that fits', {}, { periodSeconds: 0.01 }, 2],
    ['a period that does not', { frames: 1 }, { periodSeconds: 0.02 }, 10],
    ['a stated frame length', {}, { frameLengthSeconds: 3e-4 }, 3],
    ['all of that length in view', {}, { frameLengthSeconds: 1e-4 }, 1],
    ['over 1 ms of it in view', { cutSeconds: 2e-3 }, {}, 1],
  ])('with %s', (_, activity, facts, ratio) => {
    expect(said(facts, cut(-60, activity))).toMatchObject({
      answer: ratio > 1 ? 'pass short-average' : 'pass',
      level: expect.closeTo(-60 + db(ratio)),
    });
  });

  it('has no upper bound if it is under 1 ms itself', () => {
    expect(average(cut(-60, {}, 0.9e-3)).bounds).toMatchObject(between(-60, null));
    expect(average(cut(-60, {}, 1e-3)).status).toBe('pass');
  });

  it('is settled by a record that holds a whole burst', () => {
    expect(average(cut(-50)).advice).toMatch(/after 100 µs.*Record for longer/);
    expect(average(cut(-50), tone(-44))).toMatchObject({
      answer: 'pass',
      level: expect.closeTo(-44),
    });
  });

  it('reads the peak rightly', () => {
    expect(peak([cut(-60), peakWindow(50e6, -1, recorded(0.01, CUT))]).answer).toBe('pass');
  });
});

describe('a saved RMS trace of −50 dBm', () => {
  const slow = (dwellSeconds: number, look?: Look) =>
    saved({ floor: -50, ...look }, { dwellSeconds });

  it.each([
    [1.005e-3, undefined, 'pass', undefined],
    [1.02e-3, undefined, 'inconclusive sweep-time', null],
    [0.01, 0.011, 'inconclusive sweep-time', null],
    [0.01, 0.01, 'inconclusive sweep-time', -40],
    [0.01, 0.004, 'pass sweep-time', -50 + db(10 / 2)],
    [0.009, 0.003, 'pass sweep-time', -50 + db(9 / 3)],
    [0.01, 0.0004, 'pass sweep-time', -50 + db((10 * 3) / 25)],
  ])('that dwelt %d s, on a period of %s, is %s', (dwellSeconds, periodSeconds, answer, upper) => {
    const check = said({ periodSeconds }, slow(dwellSeconds));
    expect([check.answer, check.bounds?.upper]).toEqual([answer, upper && expect.closeTo(upper)]);
  });

  it('asks for --period only if there is none, and is settled by a faster sweep', () => {
    expect(average(slow(0.01)).advice).toMatch(
      /10 ms at each point.*1 ms a point or less.*--period/,
    );
    expect(said({ periodSeconds: 1 }, slow(0.01)).advice).not.toMatch(/--period/);
    expect(average(slow(0.01), slow(1e-3)).answer).toBe('pass');
  });

  it('is the only kind that a slow sweep lowers', () => {
    expect(average(slow(0.01, { detector: 'peak' })).answer).toBe('pass');
  });
});

describe('a record of the mains', () => {
  const MAINS = { ...METER, ...mhz(1, 1.2), rbwHz: 9e3, unit: 'dBuV', floor: 10 } as const;
  const check = (trace: CalibratedTrace) =>
    checkIn(judgedAs(findClass('fcc/15.207'), trace), 'quasi-peak');
  const record = (look: Look, level = 40) =>
    toneTrace({ ...MAINS, tones: [[1.05e6, level]], ...look });

  it.each<[string, CalibratedTrace, string]>([
    ['of 19 ms', record(recorded(0.019)), 'inconclusive too-short'],
    ['of 20 ms', record(recorded(0.02)), 'pass'],
    ['of 19 ms over the limit', record(recorded(0.019), 60), 'fail too-short'],
    ['that repeats', record(recorded(0.01, { periodic: true })), 'pass'],
    ['from an analyser', saved(MAINS), 'pass'],
    ['that did not watch its samples', record({ health: HEALTHY }), 'inconclusive too-short'],
  ])('%s', (_, trace, answer) => expect(check(trace).answer).toBe(answer));

  it('says how long it must be', () => {
    expect(check(record(recorded(0.005))).advice).toMatch(/of 5 ms.*Record for 20 ms/);
    expect(check(record({ levels: new Float32Array() })).advice).toMatch(
      /too short for the 9 kHz filter/,
    );
  });
});
