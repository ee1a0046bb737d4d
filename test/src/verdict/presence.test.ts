import { expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { Capture } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import {
  average,
  bench,
  captured,
  checkIn,
  flat,
  hump,
  judged,
  judgedAs,
  mhz,
  sampled,
  tone,
  warningsIn,
  type Look,
  type Taken,
} from '../../support/traces.js';

const noise = (from = 6000, to = 6500, more?: Look) =>
  flat(-90, { ...mhz(from, to), stepHz: 5e6, ...more });
const spur = () => noise(6000, 6600, { tones: [[6100e6, -60]] });
const said = (facts: Partial<Capture>, ...traces: CalibratedTrace[]) => captured(traces, facts);
const main = () => said({ label: 'main' }, hump(8000, 520, { top: -60 }));
const UNSEEN = 'inconclusive device-not-seen';

it.each<[string, Taken[], string, boolean, number]>([
  ['noise over 500 MHz of the band', [noise()], UNSEEN, false, 0],
  ['noise over 495 MHz of it', [noise(6000, 6495)], 'pass', false, 1],
  ['noise over two ranges of 250 MHz', [noise(6000, 6250), noise(7000, 7250)], UNSEEN, false, 0],
  ['noise mostly outside the band', [noise(10_200, 11_000)], 'pass', false, 1],
  [
    'noise mostly above the bandwidth',
    [noise(6000, 7000, { centerHz: 0, ...bench({ bandwidthHz: 6.4e9 }) })],
    'pass beyond-bandwidth',
    false,
    1,
  ],
  [
    'noise beside a range with no readings',
    [flat(-90), noise(7000, 8000, { levels: new Float32Array() })],
    'pass too-short',
    false,
    1,
  ],
  ['noise that is meant to be empty', [said({ spurious: true }, noise())], 'pass', false, 1],
  [
    'narrow noise, said to be the fundamental',
    [said({ fundamental: true }, flat(-90))],
    UNSEEN,
    false,
    0,
  ],
  [
    'an empty fundamental beside a line',
    [said({ fundamental: true }, flat(-90)), tone(-50)],
    UNSEEN,
    true,
    0,
  ],
  [
    'two fundamentals, one of them empty',
    [
      said({ fundamental: true }, flat(-90, mhz(8000, 8020))),
      said({ fundamental: true }, hump(6500, 520)),
    ],
    'pass',
    true,
    0,
  ],
  ['a lone line in 600 MHz of the band', [spur()], UNSEEN, false, 0],
  ['a line in a narrow view', [tone(-50)], 'pass', true, 0],
  ['a lone line beside a state with the emission', [spur(), main()], 'pass', true, 0],
  ['noise beside a state with the emission', [noise(), main()], UNSEEN, true, 0],
  ['narrow noise beside a state with the emission', [flat(-90), main()], 'pass', true, 1],
  ['the same, meant to be empty', [said({ spurious: true }, flat(-90)), main()], 'pass', true, 0],
  [
    'the same, meant to be empty in part',
    [said({ spurious: true }, flat(-90)), flat(-91), main()],
    'pass',
    true,
    1,
  ],
  [
    'noise in the state of the emission',
    [said({ label: 'main' }, noise()), main()],
    'pass',
    true,
    0,
  ],
  ['noise that was kept for a fail', [said({ phase: 'kept' }, noise()), main()], 'pass', true, 0],
  ['noise beside a fail', [noise(), said({ label: 'V' }, tone(-30))], 'fail', true, 0],
  [
    'noise that is open anyway',
    [noise(6000, 6500, { health: sampled({}, { gaps: 1 }) })],
    'inconclusive gap',
    false,
    1,
  ],
  ['noise in a sweep with steps left', [said({ phase: 'sweeping' }, noise())], 'pass', false, 1],
])('%s', (_, captures, answer, deviceSeen, warnings) => {
  const result = judged(...captures);
  expect([checkIn(result, 'average').answer, result.deviceSeen]).toEqual([answer, deviceSeen]);
  expect(warningsIn(result, 'device-not-seen')).toHaveLength(warnings);
});

it('says what was seen, in which state, and what would settle it', () => {
  expect(average(noise()).advice).toMatch(
    /^Nothing stands 6 dB above the floor and the ambient, where.*--spurious/,
  );
  expect(average(said({ label: 'H' }, spur()), said({ label: 'H' }, flat(-90))).advice).toMatch(
    /^No more than a narrow line stands out in "H"/,
  );
  expect(average(said({ fundamental: true }, noise()), flat(-90)).advice).toMatch(
    /whole period\.$/,
  );
  expect(warningsIn(judged(said({ label: 'H' }, flat(-90))), 'device-not-seen')).toEqual([
    expect.stringMatching(/not seen in "H".*Add a capture of its main emission/),
  ]);
});

it('takes any line for the device in a class with no band', () => {
  const anywhere = { ...rss220.indoor, containment: undefined };
  expect(judgedAs(anywhere, spur())).toMatchObject({ verdict: 'pass', deviceSeen: true });
  expect(judgedAs(anywhere, noise())).toMatchObject({ verdict: 'pass', deviceSeen: false });
});

it('weighs the emissions of each state apart', () => {
  const other = said({ fundamental: true }, hump(8000, 520, { top: -60 }));
  expect(judged(spur(), other).deviceSeen).toBe(true);
  expect(judged(said({ label: 'H' }, spur()), said({ label: 'V' }, flat(-90))).deviceSeen).toBe(
    false,
  );
  expect(judged(said({ label: 'H' }, spur()), said({ label: 'V' }, tone(-50))).deviceSeen).toBe(
    true,
  );
  expect(average(spur(), flat(-90), main()).answer).toBe('pass');
});
