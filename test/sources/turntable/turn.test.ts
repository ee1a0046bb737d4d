import { expect, it } from 'vitest';
import { Turn, type Angle, type TurnOptions } from '../../../sources/turntable/turn.js';
import type { Turntable } from '../../../sources/turntable/turntable.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { reloaded } from '../../support/results.js';
import { checkIn, flat, mhz, resultOf, sampled, tone } from '../../support/traces.js';

function turnOf(anglesDeg: number[], options: Partial<TurnOptions> = {}) {
  const table = { anglesDeg, settings: { toleranceDeg: 2 } } as unknown as Turntable;
  return new Turn(table, { name: 'radio', limits: [rss220.indoor], ...options });
}

/** Measures as the command does, with the table half a degree off. */
function take(turn: Turn, angle: Angle, ...traces: CalibratedTrace[]) {
  const hold = turn.begin(angle, angle.wantedDeg + 0.5);
  const [{ label, azimuthDeg }] = turn.seedOf(angle).captures;
  hold(resultOf(traces, rss220.indoor, { label, azimuthDeg }));
}

const leftOf = ({ left }: Turn) => left.map(({ wantedDeg }) => wantedDeg);
const savedOf = (turn: Turn) => turn.results().map(reloaded);

/** One angle is finished, one half done and one not begun. */
function interrupted() {
  const turn = turnOf([0, 120, 240], { label: 'H' });
  take(turn, turn.angles[0], tone(-50));
  turn.finish(turn.angles[0]);
  take(turn, turn.angles[1], tone(-47));
  return turn;
}

it('passes only after the last angle, also when saved and resumed', () => {
  const saved = savedOf(interrupted());
  expect(saved[0]).toMatchObject({
    verdict: 'inconclusive',
    reasons: [{ code: 'angles-left' }],
    headroomDb: null,
  });
  expect(saved[0].azimuths?.checks[0].angles).toMatchObject([
    { azimuthDeg: 0.5, status: 'pass' },
    { azimuthDeg: 120.5, status: 'inconclusive', levelBound: 'lower' },
    { azimuthDeg: 240, status: 'not-measured', level: null },
  ]);
  expect(saved[0].warnings.map(({ code }) => code)).not.toContain('unused-input');

  const turn = turnOf([0, 120, 240], { saved });
  expect(leftOf(turn)).toEqual([120, 240]);
  expect(turn.left.map((angle) => turn.seedOf(angle).traces.length)).toEqual([1, 0]);
  for (const angle of turn.left) {
    expect(turn.results()[0].verdict).toBe('inconclusive');
    take(turn, angle, tone(-47));
    turn.finish(angle);
  }
  const [{ verdict, captures }] = turn.results();
  expect([verdict, ...captures.map(({ label }) => label)]).toEqual([
    'pass',
    ...['0.5', '120.5', '240.5'].map((deg) => `H, azimuth ${deg}°`),
  ]);
});

it('takes every angle under another label or range, and names those that a new arc drops', () => {
  const saved = savedOf(interrupted());
  expect(leftOf(turnOf([0, 120], { saved, label: 'V' }))).toEqual([0, 120]);
  expect(leftOf(turnOf([0, 120], { saved, options: { '--to': 7e9 } }))).toEqual([0, 120]);
  const warnings: string[] = [];
  turnOf([0, 120], { saved, onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/did not finish 240°/)]);
});

it.each([
  [-30, 'fail'],
  [-50, 'pass'],
])('takes anew an angle that the table left, whose %d dBm then is a %s', (level, verdict) => {
  const first = turnOf([0]);
  take(first, first.angles[0], tone(level));
  first.doubt(first.angles[0]);
  expect(first.results()[0].verdict).not.toBe('pass');
  const turn = turnOf([0], { saved: savedOf(first) });
  expect(turn.seedOf(turn.left[0]).traces).toEqual([]);
  take(turn, turn.angles[0], tone(-50));
  turn.finish(turn.angles[0]);
  expect(turn.results()[0].verdict).toBe(verdict);
});

it.each([
  [30, [0, 240], 0.25],
  [4, [240], undefined],
])(
  'shares a period from frames %d dB over the quiet only if they are clear',
  (db, left, period) => {
    const turn = turnOf([0, 120, 240]);
    const frames = {
      bursts: true,
      frames: 4,
      periodSeconds: 0.25,
      frameSeconds: 2e-4,
      frameOverQuietDb: db,
    };
    // The first angle is a null, and was watched for 10 ms.
    take(turn, turn.angles[0], flat(-90, mhz(6480, 6500)));
    take(turn, turn.angles[1], tone(-50, { health: sampled({ ...frames, recordSeconds: 1.1 }) }));
    for (const angle of turn.angles.slice(0, 2)) {
      turn.finish(angle);
      turn.shareTiming(angle);
    }
    expect(leftOf(turn)).toEqual(left);
    expect(turn.seedOf(turn.angles[2]).captures[0].periodSeconds).toBe(period);
    expect(checkIn(turn.results()[0], 'average').codes).toEqual(period ? ['intermittent'] : []);
  },
);
