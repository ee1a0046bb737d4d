import { describe, expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import {
  bench,
  captured,
  deviceOff,
  finalReading,
  flat,
  judged,
  judgedAs,
  METER,
  mhz,
  peakWindow,
  resultOf,
  saved,
  SPAN,
  tone,
  toneTrace,
  type Look,
  type Taken,
} from '../../support/traces.js';

it('ranks a rippled emission across many steps as one, and a spur beside it as another', () => {
  const floor = (hz: number) => (hz < 6400e6 ? -50 + 2 * Math.sin(hz / 13e6) : -90);
  const steps = Array.from({ length: 30 }, (_, i) =>
    toneTrace({
      fromHz: 6e9 + 20e6 * i,
      toHz: 6.02e9 + 20e6 * i,
      floor,
      stepHz: 1e6,
      tones: [[6500e6, -60]],
    }),
  );
  const levels = resultOf(steps).rankedEmissions.map(({ level }) => Math.round(level));
  expect(levels.filter((level) => level > -90)).toEqual([-48, -60]);
});

it('ranks each spur that is over the limit, however shallow the dip between them', () => {
  const tones = [
    [6490e6, -36],
    [6492e6, -38],
    [6505e6, -42],
    [6510e6, -50],
  ] as const;
  const { rankedEmissions } = resultOf([
    toneTrace({ fromHz: 6480e6, toHz: 6520e6, floor: -45, tones }),
  ]);
  expect(rankedEmissions.map(({ frequencyHz }) => Math.round(frequencyHz / 1e6))).toEqual([
    6490, 6492, 6505,
  ]);
});

const rowsOf = (...captures: Taken[]) =>
  judged(...captures).rankedEmissions.map(({ frequencyHz, level }) => [
    Math.round(frequencyHz / 1e6),
    Number(level.toFixed(1)),
  ]);

/** One level for each megahertz from `from` on. */
const points = (levels: number[], from = 6480, more?: Look) =>
  saved(
    {
      ...mhz(from, from + levels.length - 1),
      stepHz: 1e6,
      floor: (hz) => levels[hz / 1e6 - from],
      ...more,
    },
    { detector: 'rms', spacingHz: 1e6 },
  );

it.each<[string, number[], number[][]]>([
  [
    'a dip of 10.1 dB parts two',
    [-90, -50, -65.1, -65.1, -55, -90],
    [
      [6481, -50],
      [6484, -55],
    ],
  ],
  ['a dip of 9.9 dB under the lower does not', [-90, -50, -64.9, -64.9, -55, -90], [[6481, -50]]],
  ['nor one under the first', [-90, -55, -64.9, -64.9, -50, -90], [[6484, -50]]],
  [
    'a dip that deepens counts from its bottom',
    [-50, -61, -80, -69, -90],
    [
      [6480, -50],
      [6483, -69],
    ],
  ],
  [
    'a rise to the end is one',
    [-50, -90, -70, -60],
    [
      [6480, -50],
      [6483, -60],
    ],
  ],
  ['a missing first reading hides none', [NaN, -60, -50, -90], [[6482, -50]]],
  [
    'a spur over the limit falls by 2 dB on both sides',
    [-30, -38, -36, -37, -38, -38],
    [
      [6480, -30],
      [6482, -36],
    ],
  ],
  ['ripple does not', [-30, -38, -36, -37, -37.9, -39], [[6480, -30]]],
  ['nor a summit that falls on one side only', [-30, -37, -36, -39, -39], [[6480, -30]]],
  ['a spur under the limit has no row', [-38, -45, -41.4, -45, -45], [[6480, -38]]],
  [
    'a spur just over it has',
    [-38, -45, -41.2, -45, -45],
    [
      [6480, -38],
      [6482, -41.2],
    ],
  ],
])('%s', (_, levels, rows) => expect(rowsOf(points(levels))).toEqual(rows));

it('shows each row in full', () => {
  const [row] = judged(
    tone(-45, bench({}, 10)),
    deviceOff(tone(-47, bench({}, 10))),
  ).rankedEmissions;
  expect(row).toMatchObject({
    check: 'average',
    detector: 'rms',
    rbwHz: 1e6,
    limit: -41.3,
    marginDb: expect.closeTo(3.7),
    ambient: true,
    capture: 0,
    correction: { reading: expect.closeTo(-55) },
  });
  expect(judged(tone(-45), deviceOff(tone(-49))).rankedEmissions[0].ambient).toBe(false);
});

describe('the length of the list', () => {
  /** `count` lines whose levels rise and fall again, with the highest at `top`. */
  const comb = (count: number, top: number, dip: number) =>
    Array.from({ length: 3 * count }, (_, i) =>
      i % 3 === 1 ? top - Math.abs(i - 1.5 * count) / 40 : dip,
    );
  const highest = (levels: number[], count: number) =>
    levels
      .toSorted((a, b) => b - a)
      .slice(0, count)
      .map((level) => expect.closeTo(level));
  const levelsOf = (...captures: Taken[]) =>
    judged(...captures).rankedEmissions.map(({ level }) => level);

  it.each([
    ['hills', comb(46, -50, -90)],
    ['spurs', comb(26, -30, -37)],
  ])('is the ten worst %s of a check', (_, levels) => {
    expect(levelsOf(points(levels))).toEqual(highest(levels, 10));
  });

  it('keeps a failing hill among stronger spurs, but no passing one', () => {
    const beside = (level: number) =>
      levelsOf(points([...comb(15, -30, -37), -90, level, -90])).at(-1);
    expect(beside(-41)).toBeCloseTo(-41);
    expect(beside(-42)).toBeGreaterThan(-31);
  });

  it('is twenty in all, worst first', () => {
    const mask = rss220.indoor.masks[2];
    const masks = [-40, -45, -42].map((level) => ({
      ...mask,
      id: `${level}`,
      segments: [{ ...mhz(6e3, 7e3), level }],
    }));
    const { rankedEmissions } = judgedAs({ ...rss220.indoor, masks }, points(comb(11, -50, -90)));
    expect(rankedEmissions.map(({ check }) => check)).toEqual([
      ...Array(10).fill('-45'),
      ...Array(10).fill('-42'),
    ]);
  });
});

describe('across traces', () => {
  it('a slope that leads up to a hill in the next step has no row', () => {
    const [slope, hill] = [
      [-95, -85, -75],
      [-75, -62, -50, -90],
    ];
    expect(rowsOf([points(slope), points(hill, 6482)])).toEqual([[6484, -50]]);
    expect(rowsOf([points(hill.toReversed()), points(slope.toReversed(), 6483)])).toEqual([
      [6481, -50],
    ]);
    expect(rowsOf(points(slope), points(hill, 6482))).toEqual([
      [6484, -50],
      [6482, -75],
    ]);
  });

  it('a slope keeps its row beside a weaker hill, whatever lies beyond that', () => {
    const [slope, hills] = [
      [-95, -85, -75],
      [-80, -99, -99, -99, -50, -99],
    ];
    expect(rowsOf([points(slope), points(hills, 6482)])).toEqual([
      [6486, -50],
      [6482, -75],
    ]);
    expect(rowsOf([points(hills.toReversed()), points(slope.toReversed(), 6485)])).toEqual([
      [6481, -50],
      [6485, -75],
    ]);
  });

  it('a skirt under a tighter limit has a row beside its top', () => {
    expect(rowsOf(points([-99, -90, -75, -60, -50, -90], 4748))).toEqual([
      [4750, -75],
      [4752, -50],
    ]);
  });

  it('hills of one height that overlap are one, on either side of the worst', () => {
    const shelf = (from: number, level: number) =>
      points([-90, level, level, level, level, -90], from);
    const shelves = [
      shelf(6480, -54),
      shelf(6484, -52),
      shelf(6488, -50),
      shelf(6492, -53),
      shelf(6496, -55),
    ];
    expect(
      rowsOf(...shelves, shelf(6470, -56), shelf(6510, -57)).map(([, level]) => level),
    ).toEqual([-50, -56, -57]);
  });

  it('a far weaker hill joins no two others', () => {
    const bridge = points([-99, ...Array(9).fill(-70), -99]);
    expect(
      rowsOf(points([-90, -50, -90]), points([-90, -52, -90], 6488), bridge).map(
        ([, level]) => level,
      ),
    ).toEqual([-50, -52]);
  });
});

describe('a second-best reading', () => {
  const peaks = (...captures: Taken[]) =>
    judged(...captures)
      .rankedEmissions.filter(({ check }) => check !== 'average')
      .map(({ rbwHz, level, limit, detector }) => [
        detector,
        rbwHz,
        Math.round(level),
        Math.round(limit) + 0,
      ]);

  it('from a narrow window is ranked against the scaled limit, unless it is over the full one', () => {
    expect(peaks([tone(-50), peakWindow(10e6, -10)])).toEqual([['peak', 10e6, -10, -14]]);
    expect(peaks([tone(-50), peakWindow(10e6, 2)])).toEqual([['peak', 10e6, 2, 0]]);
  });

  it('gives way to the widest window of its state only', () => {
    const narrow = [tone(-50), peakWindow(10e6, -10), peakWindow(20e6, -6)];
    expect(peaks(narrow)).toEqual([['peak', 20e6, -6, -8]]);
    expect(peaks(narrow, captured([tone(-50), peakWindow(50e6, -3)], { label: 'V' }))).toEqual([
      ['peak', 20e6, -6, -8],
    ]);
    expect(peaks(narrow, [tone(-50), peakWindow(50e6, -3)])).toEqual([['peak', 50e6, -3, 0]]);
  });

  it('from a scan gives way to a final reading, within one RBW of it', () => {
    const scan = saved({
      ...METER,
      detector: 'peak',
      tones: [
        [300.6e6, -45],
        [301.5e6, -51],
      ],
    });
    const rows = peaks(scan, finalReading(300.6e6, -52, METER));
    expect(rows.slice(0, 2)).toEqual([
      ['peak', 120e3, -51, -49],
      ['quasi-peak', 120e3, -52, -49],
    ]);
  });

  it('that may read low gives way to one that may read high', () => {
    const [low, high] = [
      saved({ floor: -45, rbwHz: 900e3, stepHz: 250e3 }),
      saved({ floor: -50, rbwHz: 3e6, stepHz: 250e3 }),
    ];
    expect(rowsOf(low, high).map(([, level]) => level)).toEqual([-50]);
  });

  it('from a meter that has not settled is its peak', () => {
    const meter = { settled: false, peakLevels: flat(-55, METER).levels };
    expect(peaks(flat(-70, { ...METER, meter }))).toEqual([['peak', 120e3, -55, -49]]);
  });
});

it('finds the worst among more hills and spurs than it keeps, wherever they lie', () => {
  const rising = (top: number, dip: number) =>
    Array.from({ length: 150 }, (_, i) => (i % 3 === 1 ? top - (148 - i) / 30 : dip));
  for (const levels of [rising(-50, -90), rising(-30, -38)]) {
    const found = rowsOf(points(levels)).map(([megahertz]) => megahertz);
    expect(found).toEqual(Array.from({ length: 10 }, (_, n) => 6480 + 148 - 3 * n));
  }
});

it('takes ripple in a valley for no hill', () => {
  expect(rowsOf(points([-50, -70, -75, -70, -75, -80]))).toEqual([[6480, -50]]);
});

it('takes the foot of a higher summit for no spur', () => {
  expect(rowsOf(points([-45, -38, -30, -45]))).toEqual([[6482, -30]]);
  expect(rowsOf(points([-30, -37, -45, -38, -37.5, -45, -45]))).toEqual([
    [6480, -30],
    [6484, -37.5],
  ]);
});

it('joins hills that overlap in whatever order their captures come', () => {
  const shelf = (name: string, from: number, level: number) =>
    captured([points([-90, level, level, level, level, -90], from)], { name });
  const shelves = [
    shelf('a', 6492, -55),
    shelf('b', 6488, -54),
    shelf('c', 6484, -52),
    shelf('d', 6480, -50),
  ];
  expect(rowsOf(...shelves).map(([, level]) => level)).toEqual([-50]);
});

it('ranks each of several final readings, and only where a limit applies', () => {
  const finals = saved({
    ...METER,
    ...mhz(940, 970),
    stepHz: 10e6,
    floor: (hz) => (hz === 950e6 ? -52 : -70),
  });
  expect(
    judged(finals).rankedEmissions.filter(({ check }) => check === 'quasi-peak')[0],
  ).toMatchObject({ frequencyHz: 950e6, level: -52 });
  expect(judged(saved({ ...mhz(6480, 6500), stepHz: 1e6 })).watched).toMatchObject([SPAN]);
});
