import { expect, it } from 'vitest';
import type { Capture } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { mergeResults } from '../../../src/verdict/merge.js';
import { plain, reloaded } from '../../support/results.js';
import {
  average,
  captured,
  checkIn,
  flat,
  hump,
  judged,
  mhz,
  sampled,
  tone,
  warningsIn,
  width,
} from '../../support/traces.js';

const at = (azimuthDeg: number, trace: CalibratedTrace, facts: Partial<Capture> = {}) =>
  captured([trace], { azimuthDeg, label: 'H', ...facts });
const lobe = (more = {}) => hump(6500, 520, { top: -45, ...more });
const nothing = () => flat(-120, { ...mhz(5900, 7100), stepHz: 5e6 });

it('never lets one azimuth settle another, even under one label', () => {
  const lossy = tone(-50, { health: sampled({}, { gaps: 1 }) });
  expect(average(at(0, lossy), at(0, tone(-50))).status).toBe('pass');
  expect(average(at(0, lossy), at(30, tone(-50))).answer).toBe('inconclusive gap');
});

it.each<[string, CalibratedTrace]>([
  ['unseen', nothing()],
  ['narrow', hump(6500, 200, { top: -65 })],
  ['a little weaker and narrower', hump(6500, 480, { top: -47 })],
  ['a mere line', flat(-120, { ...mhz(5900, 7100), stepHz: 5e6, tones: [[6500e6, -70]] })],
  ['barely over the floor', hump(6500, 520, { top: -108.5 })],
])('passes a device that is %s in a null', (_, trace) => {
  for (const facts of [{}, { fundamental: true }]) {
    const result = judged(at(0, trace, facts), at(90, lobe(), facts));
    expect([result.verdict, checkIn(result, 'uwb-bandwidth').answer]).toEqual(['pass', 'pass']);
    expect(Number(result.emission?.bandwidthHz) / 1e6).toBeCloseTo(520, 0);
    expect(result.missing.map(({ check }) => check)).not.toContain('device-not-seen');
  }
});

it('names the angles at which nothing was seen', () => {
  const result = judged(at(0, nothing()), at(90, lobe()), at(180, nothing()));
  expect(warningsIn(result, 'antenna-null')).toEqual([expect.stringContaining('0°, 180° in "H"')]);
});

it('fails an emission that is narrow at its strongest angle, once no angle is left', () => {
  const angles = [at(0, hump(6500, 400, { top: -45 })), at(90, hump(6500, 800, { top: -48 }))];
  expect(width(...angles).answer).toBe('fail');
  const pending = captured([], { azimuthDeg: 180, label: 'H', phase: 'sweeping' });
  expect(width(...angles, pending).status).toBe('inconclusive');
});

it('fails an edge that only a weaker angle puts outside the band', () => {
  // It is 10 dB under the strongest angle at 3300 − 260 √0.8 = 3067 MHz.
  const [strong, weak] = [hump(3400, 520, { top: -75 }), hump(3300, 520, { top: -77 })];
  expect(checkIn(judged(at(0, strong)), 'containment').status).toBe('pass');
  expect(checkIn(judged(at(0, strong), at(90, weak)), 'containment').status).toBe('fail');
});

it.each([
  ['the band', nothing()],
  ['a narrow range', flat(-90)],
])('does not pass a device that is seen at no angle, in %s', (_, trace) => {
  expect(average(at(0, trace), at(90, trace)).answer).toBe('inconclusive device-not-seen');
  const spurious = { spurious: true };
  expect(average(at(0, trace, spurious), at(90, trace, spurious)).status).toBe('pass');
});

it('asks each label to show the device at some angle', () => {
  expect(average(at(0, lobe()), at(0, nothing(), { label: 'V' })).codes).toEqual([
    'device-not-seen',
  ]);
});

it('has the level at each angle and the worst, in any order and after saving', () => {
  const parts = [
    judged(at(120, tone(-40))),
    judged(at(30, tone(-50))),
    judged(at(30, tone(-45), { label: 'V' })),
  ];
  const result = mergeResults(parts);
  const near = (db: number) => expect.closeTo(db, 1);
  expect(result.azimuths).toMatchObject({
    worst: { check: 'average', azimuthDeg: 120, label: 'H', marginDb: near(-1.3) },
    checks: [
      {
        id: 'average',
        angles: [
          { label: 'H', azimuthDeg: 30, status: 'pass', level: near(-50), capture: 0 },
          { label: 'H', azimuthDeg: 120, status: 'fail', level: near(-40), capture: 1 },
          { label: 'V', azimuthDeg: 30, status: 'pass', level: near(-45), capture: 2 },
        ],
      },
    ],
  });
  expect(plain(mergeResults(parts.toReversed().map(reloaded)))).toEqual(plain(result));
  expect(plain(reloaded(result))).toEqual(plain(result));
  expect(judged(tone(-50))).not.toHaveProperty('azimuths');
});
