import { describe, expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import {
  captured,
  checkIn,
  flat,
  judged,
  judgedAs,
  mhz,
  peak,
  peakWindow,
  sampled,
  tone,
  TONE_HZ,
  type Look,
  type Taken,
} from '../../support/traces.js';

const wide = (level: number, more?: Look) => peakWindow(50e6, level, more);
const ELSEWHERE = mhz(7980, 8000);
const second = (level: number, peakLevel?: number) => [
  tone(0, { ...ELSEWHERE, tones: [[7993e6, level]] }),
  ...(peakLevel === undefined ? [] : [wide(peakLevel, ELSEWHERE)]),
];
const NO_WINDOW = 'not-measured no-peak-window';

describe('the peak', () => {
  it('is judged in the widest window at the highest average', () => {
    expect(peak([tone(-50), wide(-3), peakWindow(10e6, -10)])).toMatchObject({
      answer: 'pass',
      rbwHz: 50e6,
      limit: 0,
      frequencyHz: expect.closeTo(TONE_HZ, -3),
    });
    expect(peak([tone(-50), wide(0.1)]).answer).toBe('fail');
  });

  it('heeds a narrower window that saw what the widest missed', () => {
    expect(peak([tone(-50), wide(-60), peakWindow(10e6, -10)]).answer).toBe(
      'inconclusive reduced-rbw',
    );
    expect(peak([tone(-50), wide(-60), peakWindow(10e6, 1)]).status).toBe('fail');
  });

  it("takes its limit from the highest average's frequency", () => {
    const range = mhz(4740, 4760);
    const limit = (hz: number) =>
      peak([tone(0, { ...range, tones: [[hz, -75]] }), wide(-40, range)]).limit;
    expect([limit(4745e6), limit(4756e6)]).toEqual([-28.7, 0]);
  });

  it("passes over the radio's own line for the highest average, unless there is nothing else", () => {
    const health = sampled({ offsetDbfs: -45, offsetCapDbfs: -45 });
    const at = (look: Look) => peak([tone(0, { health, ...look }), wide(-3)]).frequencyHz;
    expect(
      at({
        tones: [
          [6490e6, -45],
          [6496e6, -50],
        ],
      }),
    ).toBeCloseTo(6496e6, -4);
    expect(at({ tones: [[6490e6, -45]], ...mhz(6489.9, 6490.1) })).toBeCloseTo(6490e6, -4);
  });

  it('looks for the highest average only where its limit applies', () => {
    const range = mhz(950, 970);
    const traces = [
      tone(0, {
        ...range,
        tones: [
          [953e6, -50],
          [964e6, -80],
        ],
      }),
      flat(-20, mhz(900, 920)),
      wide(-40, range),
    ];
    expect(peak(traces)).toMatchObject({ answer: 'pass', frequencyHz: expect.closeTo(964e6, -4) });
  });

  it('needs a window there, with a reading', () => {
    expect(peak([tone(-50), wide(-3, mhz(6480, 6490))])).toMatchObject({
      answer: NO_WINDOW,
      advice: expect.stringMatching(/reaches 6.493 GHz.*Tune there/),
    });
    expect(peak([tone(-50), wide(0, { levels: new Float32Array() })]).answer).toBe(NO_WINDOW);
  });

  it('without an average passes only if it passes everywhere, and is settled by one', () => {
    expect(peak(wide(-3)).answer).toBe('pass');
    const over = tone(3, { detector: 'peak', rbwHz: 50e6, ...mhz(6300, 6700), floor: -30 });
    expect(peak(over)).toMatchObject({
      answer: 'inconclusive no-maximum',
      advice: expect.stringContaining('Add the rms detector'),
    });
    expect(peak([tone(-50), wide(3)]).answer).toBe('fail');
  });

  it('does not pass alone in a record that is too short for the average', () => {
    const empty = tone(0, { levels: new Float32Array() });
    expect(peak([empty, wide(-3)]).answer).toBe('not-measured too-short');
    expect(judged([empty, wide(-3)])).toMatchObject({ verdict: 'inconclusive', coverage: [] });
    expect(peak([empty, wide(3)]).answer).toBe('inconclusive no-maximum');
  });
});

describe('a peak away from the highest average of −50 dBm', () => {
  const both = (level: number, peakLevel: number, own = -3) => [
    tone(-50),
    wide(own),
    ...second(level, peakLevel),
  ];

  it.each([
    [-60, 0, 'pass'],
    [-60, 0.1, 'inconclusive peak-elsewhere'],
    [-51.1, 3, 'inconclusive peak-elsewhere'],
    [-50.9, 3, 'fail'],
  ])('on an average of %d, at %d dBm, is %s', (level, peakLevel, answer) => {
    const flatThere = flat(level, { ...ELSEWHERE, health: sampled() });
    const check = peak([tone(-50), wide(-3), flatThere, wide(peakLevel, ELSEWHERE)]);
    expect(check.status === 'fail' ? check.status : check.answer).toBe(answer);
    expect(check.frequencyHz! > 7e9).toBe(answer !== 'pass');
  });

  it('is settled by measuring that emission by itself', () => {
    expect(peak(both(-60, 3)).advice).toMatch(
      /only at the highest average, 6.493 GHz.*--from and --to/,
    );
    expect(peak(both(-60, 3), second(-60, 3)).status).toBe('fail');
  });

  it('is not shown in place of a fail at the highest average', () => {
    expect(peak(both(-60, 9, 1))).toMatchObject({ answer: 'fail', level: 1 });
  });

  it('does not fail where its own limit is higher', () => {
    const low = mhz(4480, 4500);
    const traces = [
      tone(0, { ...low, tones: [[4493e6, -75]] }),
      wide(-40, low),
      flat(-75.5),
      wide(-10),
    ];
    expect(peak(traces)).toMatchObject({ answer: 'inconclusive peak-elsewhere', limit: -28.7 });
  });

  it('counts in a capture of peaks alone', () => {
    expect(peak([tone(-50), wide(-3)], [wide(-3), wide(3, ELSEWHERE)]).answer).toBe(
      'inconclusive peak-elsewhere',
    );
  });
});

describe('among several captures', () => {
  it('the peak of a weaker mode still fails beside a stronger one', () => {
    expect(peak([tone(-42), wide(-3)], second(-55, 2)).answer).toBe('fail');
  });

  it.each<[string, Taken, string]>([
    ['saw the emission within 3 dB', [tone(-44.9), wide(-3)], 'pass'],
    ['saw it 3.1 dB lower', [tone(-45.1), wide(-3)], NO_WINDOW],
    ['has only peaks', wide(-3), 'pass'],
    ['has only peaks, of another state', captured([wide(-3)], { label: 'V' }), NO_WINDOW],
  ])('a window is borrowed from one that %s: %#', (_, other, answer) => {
    expect(peak(tone(-42), other).answer).toBe(answer);
  });

  it.each<[string, Taken, string]>([
    ['9.9 dB weaker', second(-51.9), NO_WINDOW],
    ['10.1 dB weaker', second(-52.1), 'pass'],
    ['weaker, but the fundamental', captured(second(-70), { fundamental: true }), NO_WINDOW],
    ['stronger', second(-41.5), NO_WINDOW],
  ])('there is no pass while a main emission has no window: %s', (_, other, answer) => {
    expect(peak([tone(-42), wide(-3)], other).answer).toBe(answer);
  });

  it('a fail stands though a main emission has no window, which is still missing', () => {
    const result = judged([tone(-42), wide(3)], second(-42));
    expect(checkIn(result, 'peak').answer).toBe('fail no-peak-window');
    expect(result.missing.map(({ check }) => check)).toContain('peak');
  });

  it('peaks alone narrow each other only within one state', () => {
    const [narrow, full] = [peakWindow(10e6, -10), wide(-3)];
    expect(peak(narrow, full).answer).toBe('pass');
    expect(peak(narrow, captured([full], { label: 'V' })).answer).toBe('inconclusive reduced-rbw');
  });
});

describe('with a second window at the highest average', () => {
  it('a fail there is shown, though the other window passes', () => {
    const traces = [tone(-50), wide(1), peakWindow(10e6, -30), ...second(-50.5, 9)];
    expect(peak(traces)).toMatchObject({ status: 'fail', level: 1 });
  });

  it("another capture's excess is weighed against its own highest average", () => {
    const other = [tone(-50), wide(-3), ...second(-45, 3)];
    expect(peak([tone(-50), wide(-3)], other).answer).toBe('fail');
  });
});

it('takes no window that is over the limit only where no limit applies', () => {
  const range = mhz(940, 980);
  const window = peakWindow(1e6, 0, { ...range, floor: (hz) => (hz < 950e6 ? -20 : -80) });
  expect(peak([tone(0, { ...range, tones: [[970e6, -80]] }), window]).answer).toBe(
    'pass reduced-rbw',
  );
});

it('has no peak to judge in a class whose limit is not in force yet', () => {
  const mask = rss220.indoor.masks[4];
  const masks = [{ ...mask, segments: [{ ...mask.segments[0], since: '2999-01-01' }] }];
  expect(checkIn(judgedAs({ ...rss220.indoor, masks }, [tone(-50), wide(3)]), 'peak').answer).toBe(
    'not-measured',
  );
});

it('passes on peaks alone where the average lies outside every limit', () => {
  expect(peak([flat(-90, mhz(300, 320)), wide(-3)]).answer).toBe('pass');
});
