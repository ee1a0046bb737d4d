import { expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import { HEALTHY } from '../../../src/model/health.js';
import { Judge } from '../../../src/verdict/judge.js';
import { captured, checkIn, resultOf, toneTrace, type TraceShape } from '../../support/traces.js';

const STEP = 0.05;
const [on, off] = [-50, -80].map((floor) => toneTrace({ fromHz: 6489e6, toHz: 6490e6, floor }));

/** The switch is released at 2 s, so the deadline is at 12 s. */
function record(seconds: number, isOn: (seconds: number, step: number) => boolean) {
  return Array.from({ length: Math.round(seconds / STEP) }, (_, i) => ({
    ...(isOn(i * STEP, i) ? on : off),
    startSeconds: i * STEP,
    watchedSeconds: STEP,
  }));
}
const judged = (
  traces: ReturnType<typeof record>,
  limitClass = rss220.gpr,
  releasedAtSeconds = 2,
) => resultOf(traces, limitClass, { releasedAtSeconds });

it.each<[string, Parameters<typeof record>, string, string[]]>([
  ['stops in time', [14, (t) => t < 11.8], 'pass', []],
  ['stops late', [14, (t) => t < 12.2], 'fail', []],
  ['starts again', [20, (t) => t < 3 || (t > 18 && t < 18.1)], 'fail', []],
  ['is not watched to the deadline', [11, (t) => t < 3], 'inconclusive', ['too-short']],
  ['may only be pausing', [12.5, (_, i) => i % 60 === 30], 'inconclusive', ['too-short']],
  ['never changes', [14, () => true], 'inconclusive', ['no-transmission']],
])('a radar that %s', (_, shape, status, codes) => {
  expect(checkIn(judged(record(...shape)), 'cease')).toMatchObject({ status, codes });
});

it('lists the beacons of a hand-held device, and leaves them to the engineer', () => {
  const traces = record(15, (t, i) => t < 5 || i % 20 === 10);
  const result = judged(traces, rss220.handheld);
  expect(checkIn(result, 'cease')).toMatchObject({ status: 'inconclusive', codes: ['link-setup'] });
  expect(result.cessation?.sentLate.map(({ fromSeconds }) => fromSeconds)).toEqual([
    12.5, 13.5, 14.5,
  ]);
  expect(checkIn(judged(traces), 'cease').status).toBe('fail');
});

it.each([{ gaps: 1 }, { restarts: 1 }])('does not pass time that was not watched: %o', (fault) => {
  const traces = record(14, (t) => t < 3);
  traces[250] = { ...traces[250], health: { ...HEALTHY, ...fault } };
  expect(checkIn(judged(traces), 'cease')).toMatchObject({
    status: 'inconclusive',
    codes: ['gap'],
  });
});

it('keeps the series bounded, and the moment of stopping sharp, long afterwards', () => {
  const result = judged(
    record(900, (t, i) => t < 311.6 && i % 3 === 0),
    rss220.gpr,
    302,
  );
  expect(result.captures[0].levelOverTime.length).toBeLessThanOrEqual(2048);
  expect(checkIn(result, 'cease').status).toBe('pass');
  expect(result.cessation?.lastSentSeconds).toBeCloseTo(311.6, 0);
});

type Look = Partial<TraceShape>;
const ROOM: Look = { floor: -90 };
const carrier = (level: number): Look => ({ ...ROOM, tones: [[6490e6, level]] });
const seen = (look: Look) => toneTrace({ fromHz: 6480e6, toHz: 6500e6, ...look });

it.each<[string, Look, Look | undefined, string, string[]]>([
  ['falls 12 dB', { floor: -57 }, undefined, 'inconclusive', ['not-silent']],
  ['falls 12 dB, to the ambient', { floor: -57 }, { floor: -58 }, 'pass', []],
  ['falls 12 dB, over a quiet room', { floor: -57 }, ROOM, 'fail', []],
  ['falls 30 dB, over a quiet room', { floor: -75 }, ROOM, 'inconclusive', ['faint-transmission']],
  ['leaves a carrier', carrier(-70), undefined, 'inconclusive', ['not-silent']],
  ["leaves the radio's own spur", carrier(-70), carrier(-70), 'pass', []],
  [
    'hides under a spur',
    { ...carrier(-55), floor: -65 },
    carrier(-55),
    'inconclusive',
    ['not-silent'],
  ],
  ['never stops, over a quiet room', { floor: -45 }, ROOM, 'fail', []],
  ['falls to the noise', ROOM, undefined, 'pass', []],
])('a device at -45 dBm that %s', (_, after, room, status, codes) => {
  const [before, later] = [seen({ floor: -45 }), seen(after)];
  const traces = Array.from({ length: 28 }, (_, i) => ({
    ...(i < 10 ? before : later),
    startSeconds: i / 2,
    watchedSeconds: 0.5,
  }));
  const result = new Judge(rss220.handheld).judge([
    captured(traces, { releasedAtSeconds: 2 }),
    ...(room ? [captured([seen(room)], { ambient: true })] : []),
  ]);
  const check = checkIn(result, 'cease');
  expect([check.status, check.codes.filter((code) => code !== 'link-setup')]).toEqual([
    status,
    codes,
  ]);
});
