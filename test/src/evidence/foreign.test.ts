import { describe, expect, it } from 'vitest';
import { HEALTHY } from '../../../src/model/health.js';
import {
  average,
  bench,
  deviceOff,
  flat,
  judged,
  mhz,
  peak,
  peakWindow,
  sampled,
  tone,
  toneTrace,
  type Look,
} from '../../support/traces.js';

describe('f_M among the steps of a sweep', () => {
  const step = (from: number, level: number) =>
    toneTrace({ ...mhz(from, from + 20), tones: [[(from + 13) * 1e6, level]] });
  const window = peakWindow(50e6, -9, mhz(6400, 6600));
  const room = deviceOff(step(6440, -45));

  it.each([
    [[-50, -45, -60], 6413],
    [[-60, -45, -50], 6493],
  ])("passes over the room's line among %o, to %d MHz", (levels, at) => {
    const steps = levels.map((level, i) => step(6400 + 40 * i, level));
    expect(peak([...steps, window], room).frequencyHz).toBeCloseTo(at * 1e6, -4);
  });
});

it('takes an image only from the same detector and filter', () => {
  const mirror = (look: Look) => toneTrace({ ...mhz(6480, 6500), tones: [[6487e6, 0]], ...look });
  for (const look of [{ detector: 'peak' }, { rbwHz: 3e6 }] as const) {
    expect(average([tone(-38), mirror(look)]).status).toBe('fail');
  }
});

it('finds the floor before a calibration that slopes by 20 dB', () => {
  const db = { source: 'horn.csv', frequenciesHz: [6480e6, 6500e6], valuesDb: [0, 20] };
  const look = bench({ terms: [{ kind: 'antenna', name: 'Horn', db }] });
  const floor = (hz: number) => -50 + (hz - 6480e6) / 1e6;
  expect(average(flat(0, { ...look, floor })).answer).toBe('inconclusive noise-floor');
  expect(average(flat(0, { ...look, floor, tones: [[6483e6, -36]] })).status).toBe('fail');
});

it('finds a floor in a sliver that lies between two channels', () => {
  const sliver = flat(-38, { ...mhz(6480.05, 6480.2), health: sampled({ crest: 4.5 }) });
  expect(average(sliver).answer).toBe('inconclusive noise-floor');
});

it.each<[string, Look, boolean]>([
  ['uneven', { floor: (hz) => (hz > 6495e6 ? -48 : -50) }, true],
  ['flat', {}, false],
  ['too narrow to show a floor', { ...mhz(6481, 6484.9), centerHz: 6490e6 }, false],
])('sees the device in a result without timing that is %s: %s', (_, look, seen) => {
  expect(judged(flat(-50, { health: HEALTHY, ...look })).deviceSeen).toBe(seen);
});

it.each([
  [-79, true],
  [-99, false],
])('sees bursts that lift a calibrated view to %d dBm: %s', (level, seen) => {
  // A quiet of −150 dBFS/Hz reads −89.7 dBFS, and the bench takes 10 dB off that.
  const health = sampled({ bursts: true, crest: 9, quietDbfsPerHz: -150 });
  expect(judged(flat(level, { health, ...bench({}, -10) })).deviceSeen).toBe(seen);
});

it('does not see bursts in a window alone unless they stand over its noise', () => {
  const health = sampled({ bursts: true, crest: 9, quietDbfsPerHz: -150 });
  // Noise in 50 MHz reads −72.7 dBFS, and its peaks up to 18 dB more.
  const seen = (level: number) =>
    judged([flat(-89.7, { health }), peakWindow(50e6, level, { health })]).deviceSeen;
  expect([seen(-54), seen(-55.5)]).toEqual([true, false]);
});
