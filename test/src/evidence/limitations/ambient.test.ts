import { expect, it } from 'vitest';
import { Calibrator } from '../../../../src/calibration/calibrator.js';
import { mergeResults } from '../../../../src/verdict/merge.js';
import {
  average,
  bench,
  checkIn,
  deviceOff,
  flat,
  judged,
  mhz,
  minus,
  sampled,
  saved,
  SPAN,
  tone,
  TONE_HZ,
  warningsIn,
  type Look,
} from '../../../support/traces.js';

it.each([
  [-32.1, 'inconclusive ambient', null],
  [-31.9, 'fail', expect.closeTo(minus(-31.9, -35))],
])('%d dBm over a room of −35 is %s, and is shown as it reads', (level, answer, lower) => {
  expect(average(tone(level), deviceOff(tone(-35)))).toMatchObject({
    answer,
    level: expect.closeTo(level),
    bounds: { lower },
  });
});

it('excuses no other frequency', () => {
  const on = tone(0, {
    tones: [
      [TONE_HZ, -35],
      [6484e6, -41],
    ],
  });
  expect(average(on, deviceOff(tone(-35)))).toMatchObject({
    answer: 'fail ambient',
    frequencyHz: expect.closeTo(6484e6, -3),
  });
});

it('is settled on a shielded bench', () => {
  const open = judged(tone(-35), deviceOff(tone(-35)));
  expect(checkIn(open, 'average').advice).toMatch(/6.493 GHz.*Shield the bench/);
  expect([-50, -35].map((level) => mergeResults([open, judged(tone(level))]).verdict)).toEqual([
    'pass',
    'fail',
  ]);
});

it('counts the highest of several rooms, each where it reaches', () => {
  const rooms = [tone(-60), tone(-35, { centerHz: 6485e6 }), flat(-20, mhz(6470, 6485))];
  expect(average(tone(-35), deviceOff(...rooms)).answer).toBe('inconclusive ambient');
  expect(average(tone(-35), deviceOff(rooms[0], rooms[2])).answer).toBe('fail');
});

it.each([
  [-35.1, 'inconclusive'],
  [-34.9, 'fail'],
])('allows for held noise that reaches 7 dB over −42 dBm: %d is %s', (level, status) => {
  const room = saved({ floor: (hz) => (hz < 6484e6 ? -42 : -41) });
  const other = saved({ floor: -90, ...mhz(6470, 6481) });
  expect(average(saved({ tones: [[TONE_HZ, level]] }), deviceOff(room, other)).status).toBe(status);
});

it.each<[string, Look, string, number]>([
  ['the same bench', bench({ gainDb: 20.05 }, 10.05), 'inconclusive', 0],
  ['no stated gain', bench({}, 10), 'inconclusive', 0],
  ['another gain', bench({ gainDb: 20.2 }, 10), 'fail', 1],
  ['another calibration', bench({ gainDb: 20 }, 9.8), 'fail', 1],
  ['a dead input', { ...bench({}, 10), health: sampled({}, { varied: false }) }, 'fail', 0],
  ['another detector', { ...bench({}, 0), detector: 'peak' }, 'fail', 0],
])('an ambient with %s', (_, look, status, mismatches) => {
  const result = judged(tone(-35, bench({ gainDb: 20 }, 10)), deviceOff(tone(-35, look)));
  expect(checkIn(result, 'average').status).toBe(status);
  expect(warningsIn(result, 'ambient-mismatch')).toEqual(
    Array(mismatches).fill(expect.stringMatching(/than input.*Take it again/)),
  );
});

it('compares a sloping calibration only where both measured', () => {
  const lossDb = { source: 'cable.csv', frequenciesHz: [6400e6, 6600e6], valuesDb: [0, 20] };
  const through = (range: Look) =>
    new Calibrator({ fullScaleDbm: 0, path: [{ lossDb }] }).apply(
      tone(-45, { unit: 'dBFS', ...range }),
    );
  expect(average(through(SPAN), deviceOff(through(mhz(6450, 6550)))).answer).toBe(
    'inconclusive ambient',
  );
});

it.each([flat(0, { levels: new Float32Array() }), flat(NaN)])(
  'an ambient with no readings excuses no line',
  (room) => {
    expect(average(tone(-38), deviceOff(room)).answer).toBe('fail');
  },
);

it('an ambient that was too short does not tell noise from the device', () => {
  const room = flat(0, { levels: new Float32Array() });
  expect(average(flat(-38), deviceOff(room)).answer).toBe('inconclusive noise-floor');
});
