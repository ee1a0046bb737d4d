import { expect, it } from 'vitest';
import {
  bench,
  deviceOff,
  flat,
  judged,
  METER,
  mhz,
  minus,
  peakWindow,
  sampled,
  saved,
  tone,
  type Look,
  type Taken,
} from '../../support/traces.js';

const on = (floor: number, level: number, more?: Look) =>
  tone(minus(level, floor), { floor, ...more });
const line = (hz: number, more?: Look) => tone(0, { tones: [[hz, -60]], ...more });
const bursts = (quiet: number, more?: Look): Look => ({
  health: sampled({ bursts: true, quietDbfsPerHz: quiet - 10 * Math.log10(1.0645e6) }),
  ...more,
});
const SCOPE = { centerHz: 0, scopeRateHz: 50e9 };

it.each<[string, Taken[], boolean]>([
  ['flat noise', [flat(-80)], false],
  ['a line 5.9 dB over the floor', [on(-80, -74.1)], false],
  ['a line 6.1 dB over the floor', [on(-80, -73.9)], true],
  ['a line 6.1 dB over a calibrated floor', [on(-80, -73.9, bench({}, -20))], true],
  ['a line in one step of several', [[flat(-70, mhz(8000, 8020)), on(-90, -80)]], true],
  ['a line in one capture of several', [flat(-70), on(-90, -80)], true],
  ['a line from a dead input', [tone(-60, { health: sampled({}, { varied: false }) })], false],
  ['no readings', [flat(0, { levels: new Float32Array() })], false],
  [
    "the radio's own line",
    [line(6490e6, { health: sampled({ offsetDbfs: -60, offsetCapDbfs: -60 }) })],
    false,
  ],
  ["an oscilloscope's own line", [line(6250e6, { ...mhz(6240, 6260), ...SCOPE })], false],
  ['an offset in real samples', [line(1e6, { ...mhz(1, 40), centerHz: 0, floor: -90 })], false],
  [
    'a line 5 MHz up in real samples',
    [line(5e6, { ...mhz(1, 40), centerHz: 0, floor: -90 })],
    true,
  ],
  [
    'a line 1 MHz up in a saved trace',
    [saved({ ...mhz(1, 40), floor: -90, tones: [[1e6, -60]] })],
    true,
  ],
  [
    'a line above the bandwidth',
    [tone(-60, { ...SCOPE, ...bench({ bandwidthHz: 6485e6 }) })],
    false,
  ],
  [
    'a view above the bandwidth',
    [flat(-60, { ...mhz(6490, 6492), ...SCOPE, ...bench({ bandwidthHz: 6e9 }) })],
    false,
  ],
  ['a carrier that fills a narrow view', [flat(-60, mhz(6490, 6492))], true],
  ['a narrow saved trace', [saved({ ...mhz(6490, 6492), floor: -60 })], false],
  ['a line that the room has too', [tone(-60), deviceOff(tone(-62))], false],
  ['a line well over the room', [tone(-60), deviceOff(tone(-64))], true],
  ['noise 5.9 dB over the room', [flat(-60), deviceOff(flat(-65.9))], false],
  ['noise 6.1 dB over the room', [flat(-60), deviceOff(flat(-66.1))], true],
  [
    'noise that the room reaches only in part',
    [flat(-60), deviceOff(flat(-60, mhz(6480, 6490)))],
    false,
  ],
  ['bursts that raise the reading by 3 dB', [flat(-60, bursts(-73, bench({}, 10)))], true],
  [
    'bursts that raise it by less than noise scatters',
    [flat(-60, bursts(-72.7, bench({}, 10)))],
    false,
  ],
  ['a peak that the average beside it does not show', [[flat(-80), peakWindow(50e6, -20)]], false],
  ['a line in a peak trace alone', [tone(-60, { detector: 'peak' })], true],
  [
    'a line on a meter, beside a flat average',
    [[flat(-80, mhz(290, 310)), line(300.6e6, METER)]],
    true,
  ],
])('deviceSeen, with %s', (_, captures, seen) => {
  expect(judged(...captures).deviceSeen).toBe(seen);
});

it('sees a device over a noisy room in one part of the view, and in bursts on a floor', () => {
  expect(
    judged(flat(-60), deviceOff(flat(-60, mhz(6480, 6490)), flat(-70, mhz(6491, 6500)))).deviceSeen,
  ).toBe(true);
  const ripple = { floor: (hz: number) => (hz > 6485e6 && hz < 6488e6 ? -60 : -62) };
  expect(judged(flat(0, ripple), deviceOff(flat(-67))).deviceSeen).toBe(true);
  expect(judged(flat(0, bursts(-64, ripple))).deviceSeen).toBe(true);
});
