import { describe, expect, it } from 'vitest';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { HoldState } from '../../../src/model/hold.js';
import type { LimitClass } from '../../../src/model/limit-class.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { Judge } from '../../../src/verdict/judge.js';
import type { JudgeOptions } from '../../../src/verdict/merge.js';
import { RunningJudge } from '../../../src/verdict/running-judge.js';
import {
  captured,
  checkIn,
  deviceOff,
  flat,
  judged,
  mhz,
  peakWindow,
  tone,
} from '../../support/traces.js';

function running(options: JudgeOptions = {}, classes = [rss220.indoor]) {
  const judge = new RunningJudge(classes, options);
  const show = (traces: CalibratedTrace[], state: Partial<HoldState> = {}) => {
    judge.setHold({
      ...captured(traces),
      state: { run: 1, phase: 'measuring', seconds: 1, resumed: [], ...state },
    });
    return judge.results()[0];
  };
  return { judge, show };
}

/** The peak fails at the highest average, until a stronger emission elsewhere takes its place. */
const FAILING = [tone(-50), peakWindow(50e6, 3)];
const MOVED = [
  ...FAILING,
  tone(0, { ...mhz(8000, 8020), centerHz: 6490e6, tones: [[8003e6, -45]] }),
  peakWindow(50e6, -9, { ...mhz(8000, 8020), centerHz: 6490e6 }),
];

it('waits for its detectors, and refuses what is not a hold', () => {
  const { judge } = running();
  expect(judge.results()).toMatchObject([
    {
      reasons: [{ code: 'detectors-pending' }],
      traces: [],
      captures: [{ levelOverTime: [], notes: [] }],
    },
  ]);
  expect(() => judge.setHold(tone(-50) as never)).toThrow(/maxHold\(\)/);
});

describe('a fail that a higher reading takes away', () => {
  it('stays as a capture of its own, until the hold is reset', () => {
    const { show } = running({ label: 'H' });
    expect(show(FAILING, { seconds: 2 })).toMatchObject({
      verdict: 'fail',
      captures: { length: 1 },
    });
    for (const result of [show(MOVED), show(MOVED)]) {
      expect(result).toMatchObject({
        verdict: 'fail',
        captures: [{ label: 'H' }, { label: 'H, until 2 s', phase: 'kept' }],
      });
    }
    expect(show(MOVED, { run: 2 }).verdict).toBe('inconclusive');
  });

  it('is not kept while it still stands', () => {
    const { show } = running();
    show(FAILING);
    expect(show([tone(-49), peakWindow(50e6, 4)]).captures).toHaveLength(1);
  });

  it('is kept only for the class that failed', () => {
    const { judge, show } = running();
    show([flat(-90, { ...mhz(4480, 4500), tones: [[4493e6, -50]] })]);
    judge.setClass(findClass('fcc/15.517'));
    expect(judge.results()).toMatchObject([{ verdict: 'pass', captures: { length: 1 } }]);
  });

  it('is not kept from a sweep, nor between holds that tell no run', () => {
    const { judge, show } = running();
    const state = { sweep: {} as HoldState['sweep'], phase: undefined };
    expect([show(FAILING, state).verdict, show(MOVED, state).verdict]).toEqual([
      'fail',
      'inconclusive',
    ]);
    const verdicts = [FAILING, MOVED].map(
      (traces) => (judge.setHold(captured(traces)), judge.results()[0].verdict),
    );
    expect(verdicts).toEqual(['fail', 'inconclusive']);
  });

  it("is not kept once another tuning shows it to be the radio's", () => {
    const { show } = running();
    expect(show([tone(-30)]).verdict).toBe('fail');
    expect(show([tone(-30), tone(-70, { centerHz: 6485e6 })]).verdict).toBe('inconclusive');
  });

  it('is not kept if it may have been link set-up', () => {
    const { show } = running({ releasedAtSeconds: 0 }, [rss220.handheld]);
    const sent = (levels: number[]) =>
      levels.map((level, i) => flat(level, { startSeconds: 5 * i, watchedSeconds: 5 }));
    expect(checkIn(show(sent([-50, -80, -50])), 'cease').answer).toBe('fail link-setup');
    expect(checkIn(show(sent([-50, -80, -50, -80, -80, -80, -50])), 'cease').answer).toBe(
      'inconclusive link-setup',
    );
  });

  it('leaves no pass behind as a capture', () => {
    const { show } = running();
    show([tone(-50)]);
    expect(show([tone(-45)]).captures).toHaveLength(1);
  });
});

it('puts a chosen class in the place of one, and ahead of several', () => {
  const classesAfter = (classes: LimitClass[]) => {
    const { judge } = running({}, classes);
    judge.results();
    judge.setClass(rss220.medical);
    return judge.results().map((result) => result.class.slice('rss-220/'.length));
  };
  expect(classesAfter([rss220.indoor])).toEqual(['medical']);
  expect(classesAfter([rss220.indoor, rss220.gpr])).toEqual(['medical', 'indoor', 'gpr']);
});

it('releases at the last sample measured, and forgets that at a later reset', () => {
  const { judge, show } = running();
  const released = (state: Partial<HoldState>) =>
    show([tone(-50)], state).captures[0].releasedAtSeconds;
  expect(released({ seconds: 3 })).toBeUndefined();
  judge.release();
  expect([
    released({ resetAtSeconds: 5 }),
    released({ run: 2, resetAtSeconds: 2 }),
    released({ run: 3, resetAtSeconds: 3 }),
  ]).toEqual([3, 3, undefined]);
});

it.each([
  [
    [tone(-50), tone(-50, { startSeconds: 1 }), tone(-50, { startSeconds: 4, watchedSeconds: 1 })],
    5,
  ],
  [[], 0],
])('releases a plain hold at its end', (traces, seconds) => {
  const { judge } = running();
  judge.setHold(captured(traces));
  judge.release();
  expect(judge.results()[0].captures[0].releasedAtSeconds).toBe(seconds);
});

it('withdraws a pass while the input is silent', () => {
  const { judge, show } = running();
  judge.silent = true;
  expect([show([tone(-50)]).verdict, show([tone(-50)], { phase: undefined }).verdict]).toEqual([
    'inconclusive',
    'pass',
  ]);
});

it('adds up notes and warnings, to 24 of each, and says why the input stopped', () => {
  const { judge, show } = running();
  expect(show([], { cause: 'Reset.' }).captures[0].notes).toEqual([
    'The input stopped early: Reset.',
  ]);
  judge.note({ name: 'radio' });
  expect(show([], { cause: 'Reset.' }).captures[0]).toMatchObject({
    notes: ['radio stopped early: Reset.'],
  });
  for (let i = 0; i < 30; i++)
    judge.note({ notes: [`${i}`], warnings: [{ code: 'gap', message: `${i}` }] });
  const [{ name, notes, warnings }] = show([]).captures;
  const first = Array.from({ length: 24 }, (_, i) => `${i}`);
  expect([name, notes, warnings?.map(({ message }) => message)]).toEqual(['radio', first, first]);
});

it('judges with the ambient that is given', () => {
  const { show } = running({ ambient: judged(tone(-35)) });
  expect(checkIn(show([tone(-35)]), 'average').answer).toBe('inconclusive ambient');
});

it('goes on from a saved result, whose conditions and ambient outlast a reset', () => {
  const facts = {
    name: 'before',
    label: 'H',
    notes: ['Old.'],
    warnings: [{ code: 'old', message: 'Old.' }],
  };
  const captures = [
    captured([tone(-50)], facts),
    captured([tone(-60)], { label: 'V' }),
    deviceOff(tone(-35)),
  ];
  const before = new Judge(rss220.indoor, { uncertaintyDb: 1 }).judge(captures);
  const { judge, show } = running();
  judge.results();
  expect(show([tone(-35)], { resumed: [before] })).toMatchObject({
    conditions: { uncertaintyDb: 1 },
    captures: [facts, { label: 'V' }, { ambient: true }],
  });
  const after = show([tone(-35)], { run: 2 });
  expect(after).toMatchObject({
    verdict: 'inconclusive',
    conditions: { uncertaintyDb: 1 },
    captures: [{ name: 'input' }, { ambient: true }],
  });
});

it('keeps the safety margin of its own class for one that is chosen later', () => {
  const { limits } = new Judge(rss220.indoor, { safetyMarginDb: 3 }).judge([]);
  const { judge, show } = running({}, [limits]);
  judge.setClass(rss220.gpr);
  expect(checkIn(show([tone(-50)]), 'average').limit).toBe(-44.3);
});

it('starts a new run after a hold that told none', () => {
  const { judge, show } = running({ releasedAtSeconds: 2 });
  judge.setHold(captured(FAILING));
  expect(judge.results()[0].verdict).toBe('fail');
  expect(show(MOVED, { resetAtSeconds: 3 })).toMatchObject({
    verdict: 'inconclusive',
    captures: { length: 1 },
  });
});
