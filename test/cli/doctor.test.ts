import { expect, it } from 'vitest';
import { Capture } from '../../cli/actions/doctor/capture.js';
import { centerFor } from '../../cli/actions/doctor/center.js';
import { lossFinding, rateFinding } from '../../cli/actions/doctor/checks.js';
import { floorFinding } from '../../cli/actions/doctor/floor.js';
import { DoctorLog } from '../../cli/actions/doctor/log.js';
import { HEALTHY } from '../../src/model/health.js';
import { mhz, toneTrace } from '../support/traces.js';

const stream = { sampleRateHz: 1000, centerHz: 0, complex: false };

/** 5 s in blocks of 10 ms. The one that ends at `t` comes at `arrival(t)`, or is lost. */
function captured(arrival: (t: number) => number | undefined, pace: Capture['pace'] = 'stream') {
  const capture = Object.assign(new Capture(), { pace });
  let breakBefore: 'gap' | undefined;
  for (let k = 0; k < 500; k++) {
    const at = arrival((k + 1) / 100);
    const block = { stream, samples: new Int8Array(10), firstIndex: 10 * k, breakBefore };
    if (at !== undefined) capture.add(block, at);
    breakBefore = at === undefined ? 'gap' : undefined;
  }
  return capture;
}

it.each<[string, (t: number) => number, string, RegExp]>([
  ['comes in bursts', (t) => Math.ceil(t / 0.52) * 0.52, 'ok', /^1 kS\/s by/],
  ['starts with a backlog', (t) => Math.max(t, 1), 'ok', /^1 kS\/s by/],
  ['gives a quarter', (t) => 4 * t, 'problem', /^250 S\/s.*lost unseen/],
  ['runs at 10 for 8', (t) => 0.8 * t, 'problem', /^1.25 kS\/s.*every frequency/],
  ['is not paced', (t) => t / 100, 'problem', /^100 kS\/s/],
])('times a stream that %s', (_, arrival, status, message) => {
  expect(rateFinding(captured(arrival))).toMatchObject({
    status,
    message: expect.stringMatching(message),
  });
});

it('does not time a recording in a pipe', () => {
  expect(rateFinding(captured((t) => t / 100, 'pipe')).status).toBe('skipped');
});

it('counts a known loss as a loss, and not against the rate', () => {
  const capture = captured((t) => (t > 2 && t <= 3 ? undefined : t));
  expect(rateFinding(capture).status).toBe('ok');
  expect(lossFinding(capture, HEALTHY).message).toMatch(/^1000 samples were lost in 1 gap/);
});

it('chooses a frequency that the radio can tune', () => {
  const center = (fromHz: number, toHz: number) => centerFor({ ranges: [{ fromHz, toHz }] });
  expect([center(1e6, 7.2e9), center(1e6, 6e9), center(22e6, 948e6)]).toEqual([
    6489.6e6, 3993.6e6, 485e6,
  ]);
});

it('chooses it at the antenna, behind a mixer', () => {
  const center = (loHz: number, sideband: 'upper' | 'lower') =>
    centerFor({ ranges: [{ fromHz: 1e6, toHz: 6e9 }] }, { loHz, sideband });
  expect([
    center(5e9, 'upper'),
    center(7e9, 'upper'),
    center(9.5e9, 'lower'),
    center(-125e6, 'upper'),
  ]).toEqual([1489.6e6, 987.2e6, 3010.4e6, 138.385e6]);
});

it("takes the floor within an oscilloscope's own bandwidth, behind a mixer", async () => {
  const mixer = { loHz: 7e9, sideband: 'lower' } as const;
  const origin = { name: 'scope', oscilloscope: true, bandwidthHz: 100e6 };
  const floor = (hz: number) => (hz >= 6.9e9 ? -60 : -90);
  const trace = toneTrace({ ...mhz(6500, 6990), floor, unit: 'dBFS', mixer, origin });
  expect((await floorFinding([trace], { setup: mixer } as never)).message).toMatch(/^-60.0 dBFS/);
});

it('keeps the start and the end of an instrument that never stops talking', () => {
  const log = new DoctorLog(() => {});
  for (let n = 0; n < 10_000; n++) log.note('fact', `${n}: ${'x'.repeat(1000)}`);
  const lines = log.exchanges();
  expect([lines.length, log.facts.length]).toEqual([2001, 100]);
  expect([lines[0], lines[1000], lines[2000]].join()).toMatch(/ 0: x.*8000 lines.* 9999: x/);
  expect(lines.join('\n').length).toBeLessThan(1.1e6);
});
