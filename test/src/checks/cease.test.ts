import { describe, expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import { HEALTHY } from '../../../src/model/health.js';
import type { Result } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import { Judge } from '../../../src/verdict/judge.js';
import {
  captured,
  checkIn,
  deviceOff,
  flat,
  judgedAs,
  mhz,
  peakWindow,
  resultOf,
  sampled,
  SPAN,
  tone,
  toneTrace,
  type Look,
  type Taken,
} from '../../support/traces.js';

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
const ceased = (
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
  expect(checkIn(ceased(record(...shape)), 'cease')).toMatchObject({ status, codes });
});

it('lists the beacons of a hand-held device, and leaves them to the engineer', () => {
  const traces = record(15, (t, i) => t < 5 || i % 20 === 10);
  const result = ceased(traces, rss220.handheld);
  expect(checkIn(result, 'cease')).toMatchObject({ status: 'inconclusive', codes: ['link-setup'] });
  expect(result.cessation?.sentLate.map(({ fromSeconds }) => fromSeconds)).toEqual([
    12.5, 13.5, 14.5,
  ]);
  expect(checkIn(ceased(traces), 'cease').status).toBe('fail');
});

it.each([{ gaps: 1 }, { restarts: 1 }])('does not pass time that was not watched: %o', (fault) => {
  const traces = record(14, (t) => t < 3);
  traces[250] = { ...traces[250], health: { ...HEALTHY, ...fault } };
  expect(checkIn(ceased(traces), 'cease')).toMatchObject({
    status: 'inconclusive',
    codes: ['gap'],
  });
});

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

describe('a record in steps of one second, released at 2 s', () => {
  const NARROW = mhz(6487, 6493);
  /** Each run is [seconds, a flat level or a look]. */
  type Run = [number, number | Look];
  const tracesOf = (runs: Run[]) =>
    runs
      .flatMap(([seconds, look]) =>
        Array<CalibratedTrace>(seconds).fill(
          typeof look === 'number' ? flat(look, NARROW) : flat(-90, { ...NARROW, ...look }),
        ),
      )
      .map((trace, i) => ({ ...trace, startSeconds: i, watchedSeconds: 1 }));
  const resultFor = (runs: Run[], limitClass = rss220.gpr, ...others: Taken[]) =>
    judgedAs(limitClass, captured(tracesOf(runs), { releasedAtSeconds: 2 }), ...others);
  const cease = (...args: Parameters<typeof resultFor>) => checkIn(resultFor(...args), 'cease');
  const spike = (floor: number): Look => ({
    floor,
    tones: [[6490e6, -50]],
    health: sampled({ offsetDbfs: -50, offsetCapDbfs: -50 }),
  });
  const ridge = (db: number): Look => ({ floor: (hz) => (hz > 6490e6 ? -90 + db : -90) });

  it.each<[string, Run[], string, RegExp]>([
    [
      'stops on the deadline',
      [
        [12, -50],
        [2, -80],
      ],
      'pass',
      /^$/,
    ],
    [
      'ends on the deadline',
      [
        [3, -50],
        [9, -80],
      ],
      'pass',
      /^$/,
    ],
    [
      'ends before the deadline',
      [
        [3, -50],
        [8, -80],
      ],
      'inconclusive too-short',
      /until 14 s/,
    ],
    [
      'falls by 5.9 dB',
      [
        [3, -50],
        [11, -55.9],
      ],
      'inconclusive no-transmission',
      /6 dB.*both on and off/,
    ],
    [
      'falls by 6 dB',
      [
        [3, -50],
        [11, -56],
      ],
      'inconclusive not-silent',
      /only 6 dB.*--ambient/,
    ],
    [
      'falls by 19.9 dB',
      [
        [3, -50],
        [11, -69.9],
      ],
      'inconclusive not-silent',
      /only 20 dB/,
    ],
    [
      'falls by 20 dB',
      [
        [3, -50],
        [11, -70],
      ],
      'pass',
      /^$/,
    ],
    [
      'leaves a ridge of 9.9 dB',
      [
        [3, -50],
        [11, ridge(9.9)],
      ],
      'pass',
      /^$/,
    ],
    [
      'leaves a ridge of 10 dB',
      [
        [3, -50],
        [11, ridge(10)],
      ],
      'inconclusive not-silent',
      /remains, 10 dB over/,
    ],
    [
      'is quiet only before it starts',
      [
        [1, -80],
        [2, -50],
        [11, -78],
        [1, ridge(12)],
      ],
      'pass',
      /^$/,
    ],
    [
      'starts only after the deadline',
      [
        [12, -80],
        [2, -50],
      ],
      'inconclusive no-transmission',
      /never changes/,
    ],
    [
      'is silent for 1.5 times its longest pause',
      [
        [1, -50],
        [1, -80],
        [1, -50],
        [6, -80],
        [1, -50],
        [9, -80],
      ],
      'inconclusive too-short',
      /Record for longer/,
    ],
    [
      'is silent for longer than that',
      [
        [1, -50],
        [1, -80],
        [1, -50],
        [6, -80],
        [1, -50],
        [10, -80],
      ],
      'pass',
      /^$/,
    ],
    [
      'rises by 3 dB late',
      [
        [3, -50],
        [9, -80],
        [1, -77],
        [1, -80],
      ],
      'pass',
      /^$/,
    ],
    [
      'rises by 3.1 dB late',
      [
        [3, -50],
        [9, -80],
        [1, -76.9],
        [1, -80],
      ],
      'inconclusive faint-transmission',
      /Shield the bench/,
    ],
    [
      'sends 20.1 dB lower late',
      [
        [3, -50],
        [9, -80],
        [1, -70.1],
        [1, -80],
      ],
      'inconclusive faint-transmission',
      /far weaker/,
    ],
    [
      'sends 20 dB lower late',
      [
        [3, -50],
        [9, -80],
        [1, -70],
        [1, -80],
      ],
      'fail',
      /^$/,
    ],
    [
      'sends 5.9 dB over the quiet late',
      [
        [3, -70],
        [9, -80],
        [1, -74.1],
        [1, -80],
      ],
      'inconclusive faint-transmission',
      /far weaker/,
    ],
    [
      "goes on under the radio's own line",
      [
        [3, spike(-58)],
        [9, spike(-90)],
        [2, spike(-58)],
      ],
      'fail',
      /^$/,
    ],
    [
      "stops under the radio's own line",
      [
        [3, spike(-58)],
        [11, spike(-90)],
      ],
      'inconclusive no-transmission',
      /--ambient/,
    ],
    [
      "goes on over the radio's own line",
      [
        [3, spike(-40)],
        [9, spike(-90)],
        [2, spike(-40)],
      ],
      'fail',
      /^$/,
    ],
  ])('of a device that %s', (_, runs, answer, advice) => {
    expect(cease(runs)).toMatchObject({ answer, advice: expect.stringMatching(advice) });
  });

  it('shows what was sent late, each burst at its highest', () => {
    const result = resultFor([
      [3, -50],
      [8, -80],
      [1, -55],
      [1, -52],
      [1, -54],
      [1, -80],
      [1, -60],
    ]);
    expect(result.cessation).toEqual({
      capture: 0,
      releasedAtSeconds: 2,
      deadlineSeconds: 12,
      thresholdLevel: -77,
      lastSentSeconds: 16,
      sentLate: [
        { fromSeconds: 11, toSeconds: 14, level: -52 },
        { fromSeconds: 15, toSeconds: 16, level: -60 },
      ],
    });
    expect(checkIn(result, 'cease').finding).toBe(
      'Last sent 14 s after the release; 10 s are allowed',
    );
    expect(
      resultFor([
        [12, -50],
        [2, -80],
      ]).cessation?.sentLate,
    ).toEqual([]);
    expect(resultFor([[14, -50]]).cessation).toMatchObject({
      thresholdLevel: null,
      lastSentSeconds: null,
      sentLate: [],
    });
    expect(
      cease([
        [1, -50],
        [13, -80],
      ]).finding,
    ).toMatch(/^Last sent 0 s/);
  });

  it("reads the whole level where that shows the late burst, and the rest where the radio's line hides it", () => {
    const threshold = (floor: number) =>
      resultFor([
        [3, spike(floor)],
        [9, spike(-90)],
        [2, spike(floor)],
      ]).cessation?.thresholdLevel;
    // What lies over 15 dB under the line cannot be read.
    expect([threshold(-40), threshold(-58)]).toEqual([expect.closeTo(-47), expect.closeTo(-62)]);
  });

  it("fails a device that never stops under the radio's line, given an ambient", () => {
    const room = deviceOff(flat(0, { ...NARROW, ...spike(-90) }));
    expect(cease([[14, spike(-58)]]).answer).toBe('inconclusive no-transmission');
    expect(cease([[14, spike(-58)]], rss220.gpr, room).answer).toBe('fail');
  });

  it.each<[string, Look, string]>([
    ['3 dB lower', { floor: -63 }, 'pass'],
    ['3 dB higher', { floor: -57 }, 'pass'],
    ['3.1 dB higher', { floor: -56.9 }, 'inconclusive not-silent'],
    ['3.1 dB lower', { floor: -63.1 }, 'inconclusive faint-transmission'],
    ['6 dB lower', { floor: -66 }, 'fail'],
    ['of a wider span', { floor: -60, ...SPAN }, 'pass'],
    ['that starts higher', { floor: -60, fromHz: 6488e6 }, 'inconclusive not-silent'],
    ['that ends lower', { floor: -60, toHz: 6492e6 }, 'inconclusive not-silent'],
  ])('of a device that falls by 10 dB, with an ambient %s', (_, look, answer) => {
    expect(
      cease(
        [
          [3, -50],
          [11, -60],
        ],
        rss220.gpr,
        deviceOff(flat(0, { ...NARROW, ...look })),
      ).answer,
    ).toBe(answer);
  });

  it.each([
    [-56.9, 'fail'],
    [-57.1, 'inconclusive faint-transmission'],
  ])('takes a late %d dBm, in a room that reaches −60, for %s', (level, answer) => {
    expect(
      cease(
        [
          [3, -50],
          [9, -80],
          [2, level],
        ],
        rss220.gpr,
        deviceOff(flat(-60, NARROW)),
      ).answer,
    ).toBe(answer);
  });

  it('cannot tell on which side of the deadline a step that spans it was sent', () => {
    const traces = tracesOf([
      [13, -50],
      [1, -80],
      [1, -77],
    ]);
    const released = (releasedAtSeconds: number) =>
      checkIn(resultOf(traces, rss220.gpr, { releasedAtSeconds }), 'cease');
    expect(released(2.5)).toMatchObject({
      answer: 'inconclusive uncertainty',
      advice: expect.stringContaining('Try again'),
    });
    expect(released(2).answer).toBe('fail');
  });

  const beacon = (on: number, off: number): Run[] => [
    [off, -80],
    [on, -50],
  ];
  it.each<[string, Run[], string]>([
    ['fills 4 of the 10 s left', [[12, -50], ...beacon(2, 3), ...beacon(2, 3)], 'inconclusive'],
    ['fills half of what is left', [[12, -50], ...beacon(2, 2), ...beacon(2, 2)], 'fail'],
    ['ends 1.5 pauses before the record', [[12, -50], ...beacon(1, 2), [3, -80]], 'inconclusive'],
    ['ends earlier than that', [[12, -50], ...beacon(1, 2), [4, -80]], 'fail'],
    [
      'is half as dense as the traffic before the release',
      [[1, -50], ...beacon(1, 10), ...beacon(1, 3)],
      'fail',
    ],
    [
      'follows traffic that began after the release',
      [[4, -80], [8, -50], ...beacon(2, 3), ...beacon(2, 3)],
      'inconclusive',
    ],
  ])('of a hand-held device whose late sending %s', (_, runs, status) => {
    expect(cease(runs, rss220.handheld)).toMatchObject({
      status,
      codes: ['link-setup'],
      advice: expect.stringContaining('against the protocol'),
    });
  });

  it('keeps a fail, but no pass, in clipped samples', () => {
    const clipped = { floor: -50, health: sampled({}, { clippedValues: 1 }) };
    expect(
      cease([
        [3, clipped],
        [11, -80],
      ]).answer,
    ).toBe('inconclusive clipped');
    expect(
      cease([
        [13, clipped],
        [1, -80],
      ]).answer,
    ).toBe('fail clipped');
  });

  it('needs a moment of release, and the rms detector', () => {
    const unreleased = resultOf(
      tracesOf([
        [3, -50],
        [11, -80],
      ]),
      rss220.gpr,
    );
    expect([checkIn(unreleased, 'cease').answer, unreleased.cessation]).toEqual([
      'not-measured',
      null,
    ]);
    expect(
      checkIn(resultOf([peakWindow(50e6, -9)], rss220.gpr, { releasedAtSeconds: 2 }), 'cease'),
    ).toMatchObject({
      answer: 'inconclusive no-transmission',
      advice: expect.stringContaining('rms detector'),
    });
  });

  it('is missing until it has been watched to the deadline', () => {
    const missing = (result: Result) =>
      result.missing.filter(({ check }) => check === 'cease').map(({ message }) => message);
    expect(missing(judgedAs(rss220.gpr, tone(-50)))).toEqual([
      expect.stringMatching(/not measured.*--released-at/),
    ]);
    expect(
      missing(
        resultFor([
          [3, -50],
          [8, -80],
        ]),
      ),
    ).toEqual([expect.stringContaining('Record until')]);
    expect(
      missing(
        resultFor([
          [3, -50],
          [11, -80],
        ]),
      ),
    ).toEqual([]);
  });
});

describe('the quiet', () => {
  const steps = (levelAt: (step: number) => number, count = 280, seconds = STEP) =>
    Array.from({ length: count }, (_, i) =>
      flat(levelAt(i), { ...mhz(6489, 6490), startSeconds: i * seconds, watchedSeconds: seconds }),
    );

  it.each([
    [2, -77],
    [4, -97],
  ])(
    'is not set by a dip of under 0.15 s: %d steps give a threshold of %d',
    (dips, thresholdLevel) => {
      const traces = steps((i) => (i < 60 ? -50 : i >= 100 && i < 100 + dips ? -100 : -80));
      expect(ceased(traces).cessation?.thresholdLevel).toBe(thresholdLevel);
    },
  );

  it('is the lowest level of a record that is shorter than that', () => {
    expect(ceased(steps((i) => (i ? -80 : -50), 2)).cessation?.thresholdLevel).toBe(-77);
  });

  it('after the deadline is what must be 20 dB down', () => {
    const traces = steps((i) => (i < 3 ? -50 : i < 6 ? -71 : -69), 14, 1);
    expect(checkIn(ceased(traces), 'cease').answer).toBe('inconclusive not-silent');
  });

  it('is broken by no more than 100 listed bursts', () => {
    expect(ceased(steps((i) => (i % 2 ? -50 : -80), 240, 0.5)).cessation?.sentLate).toHaveLength(
      100,
    );
  });
});
