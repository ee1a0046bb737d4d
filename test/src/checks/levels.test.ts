import { describe, expect, it } from 'vitest';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { Judge } from '../../../src/verdict/judge.js';
import {
  average,
  bench,
  captured,
  checkIn,
  deviceOff,
  finalReading,
  flat,
  gnss,
  judged,
  judgedAs,
  METER,
  mhz,
  quasiPeak,
  resultOf,
  sampled,
  saved,
  SPAN,
  tone,
  toneTrace,
  type Look,
} from '../../support/traces.js';

describe('a level against its limit', () => {
  it('finds a tone between channels, though no channel is over the limit', () => {
    const trace = toneTrace({
      ...SPAN,
      tones: [
        [6490.125e6, -41.2],
        [6484e6, -41.31],
      ],
    });
    expect(Math.max(...trace.levels)).toBeLessThan(-41.3);
    const check = average(trace);
    expect(check.status).toBe('fail');
    expect(check.marginDb).toBeCloseTo(-0.1, 3);
    expect(check.frequencyHz).toBeCloseTo(6490.125e6, -3);
  });

  it('judges a skirt exactly on a step of the limit', () => {
    const check = average([
      toneTrace({ fromHz: 4740e6, toHz: 4760e6, stepHz: 230e3, tones: [[4751e6, -50]] }),
    ]);
    expect([check.frequencyHz, check.limit]).toEqual([4750e6, -70]);
    expect(check.level).toBeCloseTo(-50 - 4 * 3.0103, 2);
  });

  it('passes a level that is exactly on the limit', () => {
    expect(average(flat(-41.3))).toMatchObject({
      status: 'pass',
      marginDb: 0,
    });
  });

  it('makes no peak out of a deep null beside a channel', () => {
    const trace = toneTrace({ ...SPAN, floor: (hz) => (hz < 6490e6 ? -300 : -42) });
    expect(average(trace).level).toBeLessThan(-41.6);
  });

  it('follows a sloping limit', () => {
    const shape = { fromHz: 150e3, toHz: 500e3, rbwHz: 9e3, floor: 57, unit: 'dBuV' } as const;
    const trace = toneTrace({
      ...shape,
      detector: 'quasi-peak',
      meter: { settled: true },
      health: sampled({ recordSeconds: 2 }),
    });
    const room = deviceOff({ ...trace, levels: trace.levels.map(() => 0) });
    const check = checkIn(judgedAs(findClass('fcc/15.207'), trace, room), 'quasi-peak');
    expect(check).toMatchObject({ status: 'fail', frequencyHz: 500e3, marginDb: -1 });
  });

  it('judges the elevation limit only from 30 degrees', () => {
    const traces = [toneTrace({ fromHz: 23.79e9, toHz: 23.81e9, tones: [[23.8e9, -70]] })];
    const statuses = [undefined, 29, 30].map(
      (elevationDeg) =>
        checkIn(resultOf(traces, rss220.vehicular, { elevationDeg }), 'elevation').status,
    );
    expect(statuses).toEqual(['not-measured', 'not-measured', 'fail']);
  });

  it('ignores a trace that only touches the end of a mask', () => {
    expect(average(flat(-90, mhz(940, 960))).answer).toBe('not-measured');
    expect(gnss(flat(-90, mhz(1240, 1260))).answer).toBe('not-measured');
  });

  it.each([mhz(4750, 4770), mhz(10_580, 10_600)])(
    'takes the tighter limit where %o ends on a step',
    (range) => {
      expect(average(flat(-80, range)).limit).toBe(range.fromHz === 4750e6 ? -70 : -51.3);
    },
  );

  it('takes the CISPR filter of each band', () => {
    const meter = (range: Look, rbwHz: number) =>
      quasiPeak(flat(-90, { ...METER, ...range, rbwHz })).status;
    const [a, b, c] = [mhz(0.1, 0.102), mhz(10, 10.1), mhz(300, 300.1)];
    expect([meter(a, 200), meter(b, 9e3), meter(c, 120e3)]).toEqual(['pass', 'pass', 'pass']);
    expect([meter(b, 120e3), meter(c, 9e3)]).toEqual(['not-measured', 'not-measured']);
    expect(quasiPeak(finalReading(10e6, -40, { ...METER, rbwHz: 9e3 })).answer).toBe('fail');
  });

  it('judges a filter that only just fits the sampled band at its one frequency', () => {
    const point = (level: number) => tone(level, { ...mhz(6493, 6493), centerHz: 6492e6 });
    expect([average(point(-42)).answer, average(point(-41)).answer]).toEqual(['pass', 'fail']);
    expect(judged(point(-42)).coverage).toEqual([]);
    expect(
      average(tone(-42, { ...mhz(6493, 6493), health: sampled({}, { gaps: 1 }) }), tone(-42))
        .answer,
    ).toBe('pass');
  });

  it('names the check, the capture and the correction', () => {
    expect(average(tone(-45, bench({}, 10)))).toMatchObject({
      id: 'average',
      title: 'Average in 1 MHz',
      clause: '5.2.1(d)',
      finding: null,
      capture: 0,
      correction: { reading: expect.closeTo(-55), totalDb: 10 },
    });
  });
});

describe('an uncertainty', () => {
  const within = (uncertaintyDb: number, ...traces: CalibratedTrace[]) =>
    checkIn(resultOf(traces, rss220.indoor, { uncertaintyDb }), 'average');

  it.each([
    [-43.4, 'pass'],
    [-43.2, 'inconclusive uncertainty'],
    [-39.4, 'inconclusive uncertainty'],
    [-39.2, 'fail'],
  ])('of 2 dB makes %d dBm %s', (level, answer) => {
    const bounds = { lower: expect.closeTo(level - 2), upper: expect.closeTo(level + 2) };
    for (const check of [
      within(2, tone(level)),
      within(1, tone(level, bench({ uncertaintyDb: 2 }))),
    ]) {
      expect(check).toMatchObject({ answer, level: expect.closeTo(level), bounds });
      expect(check.levelBound).toBeUndefined();
    }
  });

  it('is settled by a smaller one', () => {
    expect(within(2, tone(-42)).advice).toMatch(/of 2 dB. Lower the emission, or the uncertainty/);
    expect(within(0.5, tone(-42)).answer).toBe('pass');
  });

  it('is not blamed for what a limitation leaves open', () => {
    const GAP = { health: sampled({}, { gaps: 1 }) };
    expect(within(2, tone(-42, GAP)).answer).toBe('inconclusive gap');
    expect(within(2, tone(-40, GAP)).answer).toBe('inconclusive uncertainty gap');
  });

  it('shows no bounds that are within 0.1 dB of each other', () => {
    expect([0.04, 0.06].map((db) => 'bounds' in within(db, tone(-50)))).toEqual([false, true]);
  });

  it('does not hide a fail behind an excess that is excused', () => {
    const health = sampled({ offsetDbfs: -20, offsetCapDbfs: -20 });
    const beside = (level: number) =>
      within(
        2,
        tone(0, {
          health,
          tones: [
            [6490e6, -20],
            [6496e6, level],
          ],
        }),
      );
    expect(beside(-39.2).status).toBe('fail');
    expect(beside(-39.4)).toMatchObject({ answer: 'inconclusive dc-spike', frequencyHz: 6490e6 });
  });
});

describe('of several findings', () => {
  const GAP = { health: sampled({}, { gaps: 1 }) };
  const labelled = (...traces: CalibratedTrace[]) =>
    average(...traces.map((trace, i) => captured([trace], { label: `${i}` })));

  it('the gravest is shown, and then the one with the least margin', () => {
    expect(labelled(tone(-42), tone(-60, GAP), tone(-70, GAP))).toMatchObject({
      status: 'inconclusive',
      capture: 1,
    });
    expect(labelled(flat(-20), tone(-40), tone(-39))).toMatchObject({
      answer: 'fail noise-floor',
      capture: 2,
    });
  });

  it('the first is shown of two that are alike', () => {
    expect(labelled(tone(-50), tone(-50)).capture).toBe(0);
  });

  it('one with a reading is shown before one without', () => {
    const empty = flat(0, { levels: new Float32Array(), ...GAP });
    expect(labelled(empty, tone(-50))).toMatchObject({
      status: 'inconclusive',
      capture: 1,
      level: expect.closeTo(-50),
    });
    expect(labelled(empty, tone(-50, { health: sampled({}, { clippedValues: 1 }) })).codes).toEqual(
      ['clipped', 'gap', 'too-short'],
    );
  });

  it("what explains another's pass is left out", () => {
    const cut = tone(-70, { health: sampled({ cutSeconds: 1e-4, cutDbfs: -20 }) });
    expect(labelled(cut, tone(-50)).answer).toBe('pass');
  });
});

describe('a judge that is asked again', () => {
  it('heeds what has been said of the device since', () => {
    const judge = new Judge(rss220.indoor);
    const held = captured([tone(-50, { health: sampled({ cutSeconds: 1e-4, cutDbfs: -20 }) })]);
    const facts = [{ frameLengthSeconds: 1e-4 }, {}, { periodSeconds: 0.01 }, { periodSeconds: 1 }];
    const statuses = facts.map(
      (each) => checkIn(judge.judge([{ ...held, ...each }]), 'average').status,
    );
    expect(statuses).toEqual(['pass', 'inconclusive', 'pass', 'inconclusive']);
  });

  it('answers as a new one would, as captures come and go', () => {
    const judge = new Judge(rss220.indoor);
    const scan = captured([saved({ detector: 'peak', floor: -45 })], { name: 'm' });
    const open = captured([tone(-50, { health: sampled({}, { gaps: 1 }) })], { name: 'n' });
    const [exact, first] = [
      captured([tone(-50)], { name: 'z' }),
      captured([flat(-90, mhz(8000, 8020))], { name: 'a' }),
    ];
    for (const captures of [
      [scan],
      [scan, exact],
      [scan],
      [first, scan],
      [open, exact],
      [open],
      [exact],
    ])
      expect(judge.judge(captures).checks).toEqual(judged(...captures).checks);
  });
});
