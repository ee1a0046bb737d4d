import { describe, expect, it } from 'vitest';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { Activity } from '../../../src/model/activity.js';
import { HEALTHY, type Health } from '../../../src/model/health.js';
import type { Capture } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import {
  bench,
  captured,
  checkIn,
  deviceOff,
  flat,
  hump,
  judged,
  judgedAs,
  mhz,
  resultOf,
  sampled,
  saved,
  toneTrace,
  width,
  type Look,
  type Taken,
} from '../../support/traces.js';

it('finds the edges across the stitched steps of a sweep', () => {
  const steps = Array.from({ length: 12 }, (_, i) =>
    hump(6500, 520, { ...mhz(5900 + 100 * i, 6000 + 100 * i), stepHz: 1e6 }),
  );
  const result = resultOf(steps);
  expect(result.emission?.lowHz).toBeCloseTo(6240e6, -4);
  expect(result.emission?.highHz).toBeCloseTo(6760e6, -4);
  expect(result.emission?.fractionalBandwidth).toBeCloseTo(0.08, 4);
  expect(checkIn(result, 'uwb-bandwidth').status).toBe('pass');
  expect(result.rankedEmissions.filter(({ level }) => level > -120)).toHaveLength(1);
  expect(resultOf(steps.toSpliced(6, 1)).emission).toBeNull();
});

it('has no emission while an edge is out of view', () => {
  expect(resultOf([hump(6500, 520, mhz(5900, 6750))]).emission).toBeNull();
});

it('judges a narrow view only if it is said to be the fundamental', () => {
  const status = (fundamental: boolean) =>
    checkIn(
      resultOf([hump(6500, 100, mhz(6400, 6600))], rss220.indoor, { fundamental }),
      'uwb-bandwidth',
    ).status;
  expect([status(false), status(true)]).toEqual(['not-measured', 'fail']);
});

it.each([
  ['indoor', 6500, 499, 'fail', 'pass'],
  ['indoor', 3390, 600, 'pass', 'fail'],
  ['gpr', 1000, 201, 'pass', 'pass'],
  ['gpr', 1000, 199, 'fail', 'pass'],
  ['throughWall', 10590, 600, 'pass', 'pass'],
  ['throughWallBelow960', 700, 530, 'pass', 'fail'],
  ['vehicular', 24070, 600, 'pass', 'fail'],
  ['vehicular', 24080, 600, 'pass', 'pass'],
] as const)(
  '%s at %d MHz, %d MHz wide: width %s, place %s',
  (name, center, widthMhz, wide, placed) => {
    const result = resultOf([hump(center, widthMhz)], rss220[name]);
    expect(['uwb-bandwidth', 'containment'].map((id) => checkIn(result, id).status)).toEqual([
      wide,
      placed,
    ]);
  },
);

it('does not make one wide emission of two narrow modes', () => {
  const modes = (a?: string, b?: string) =>
    judged(captured([hump(6500, 400)], { label: a }), captured([hump(7000, 400)], { label: b }));
  expect(checkIn(modes(), 'uwb-bandwidth').status).toBe('fail');
  expect(checkIn(modes('channel 5', 'channel 6'), 'uwb-bandwidth').status).toBe('fail');
});

it('does not take a weak spur in another capture for the main emission', () => {
  const spur = toneTrace({ fromHz: 8e9, toHz: 9e9, stepHz: 5e6, tones: [[8.5e9, -90]] });
  expect(judged(captured([hump(6500, 520)]), captured([spur], { label: 'spurs' })).verdict).toBe(
    'pass',
  );
});

it('takes a lone line for a spur, unless it is said to be the emission or stands on one', () => {
  const line = { tones: [[6550e6, -55]], stepHz: 2e6 } as const;
  const widthOf = (trace: ReturnType<typeof hump>, fundamental = false) =>
    checkIn(resultOf([trace], rss220.indoor, { fundamental }), 'uwb-bandwidth');
  const lone = toneTrace({ fromHz: 5900e6, toHz: 7100e6, ...line });
  const tilted = toneTrace({
    fromHz: 5900e6,
    toHz: 7100e6,
    ...line,
    floor: (hz) => -160 + hz / 1e8,
  });
  for (const trace of [lone, tilted]) {
    expect(widthOf(trace)).toMatchObject({ status: 'not-measured', codes: ['spur-only'] });
  }
  expect(widthOf(lone, true).status).toBe('fail');
  expect(widthOf(hump(6500, 520, line)).status).toBe('fail');
});

it('does not trust edges that clipping or noise may have set', () => {
  const clipped = hump(6500, 520, { health: { ...HEALTHY, clippedValues: 5 } });
  const noisy = hump(6500, 520);
  noisy.levels.forEach((level, i) => (noisy.levels[i] = Math.max(level, -86)));
  expect(checkIn(resultOf([clipped]), 'uwb-bandwidth').codes).toEqual(['clipped']);
  expect(checkIn(resultOf([noisy]), 'uwb-bandwidth')).toMatchObject({
    status: 'inconclusive',
    codes: ['noise-floor'],
  });
});

const LINE: Look = { stepHz: 2e6, tones: [[6550e6, -55]] };
const faulty = (health: Partial<Health>): Look => ({ health: sampled({}, health) });
const marked = (trace: CalibratedTrace, facts?: Partial<Capture>) =>
  captured([trace], { fundamental: true, ...facts });

describe('the emission', () => {
  it('lies between the −10 dB points, found between channels', () => {
    const at = (megahertz: number) => expect.closeTo(megahertz * 1e6, -5);
    const result = judged(hump(6500, 522));
    expect(result.emission).toMatchObject({
      maxHz: at(6500),
      lowHz: at(6239),
      highHz: at(6761),
      centerHz: at(6500),
      bandwidthHz: at(522),
    });
    expect(checkIn(result, 'uwb-bandwidth')).toMatchObject({
      clause: '2',
      level: null,
      capture: 0,
      finding: '522 MHz wide, a fraction of 0.080; 500 MHz, or a fraction over 0.2, is needed',
    });
    expect(checkIn(result, 'containment').finding).toBe(
      'fL and fH are 6.239 GHz and 6.761 GHz, and must lie in 3.1 GHz to 10.6 GHz',
    );
  });

  it('reaches to the outermost points, across a dip', () => {
    const { emission } = judged([
      hump(6200, 100, mhz(5900, 6500)),
      hump(6800, 100, { ...mhz(6500, 7100), top: -82.5 }),
    ]);
    expect([emission?.lowHz, emission?.highHz]).toEqual([
      expect.closeTo(6150e6, -5),
      expect.closeTo(6825e6, -5),
    ]);
  });

  it('joins steps that lie no more than a channel apart', () => {
    const across = (gapMhz: number) =>
      judged([hump(6500, 520, mhz(5900, 6500)), hump(6500, 520, mhz(6500 + gapMhz, 7100))])
        .emission;
    expect([across(5)?.bandwidthHz, across(6)]).toEqual([expect.closeTo(520e6, -5), null]);
  });

  it('is not found with an edge out of view, or beside a missing reading', () => {
    const holed = hump(6500, 522);
    holed.levels[(6765e6 - holed.startHz) / holed.stepHz] = NaN;
    const views = [hump(6500, 520, mhz(6250, 7100)), holed, flat(NaN)];
    expect(views.map((view) => judged(view).emission)).toEqual([null, null, null]);
    expect(width(views[0])).toMatchObject({
      answer: 'not-measured narrow-view',
      advice: expect.stringContaining('merge captures'),
    });
  });

  it('is stitched from the captures of one state', () => {
    const [low, high] = [hump(6500, 520, { ...mhz(5900, 6400) }), hump(6500, 520, mhz(6400, 7100))];
    expect(width(captured([low], { name: 'a' }), captured([high], { name: 'b' }))).toMatchObject({
      answer: 'pass',
      capture: 1,
    });
    expect(width(low, captured([high], { label: 'V' })).answer).toBe('not-measured narrow-view');
    expect(width(low, marked(high)).answer).toBe('not-measured narrow-view');
  });

  it('is shown, though not judged, from a narrow view', () => {
    const weaker = captured([hump(8000, 100, { ...mhz(7900, 8100), top: -90 })], { label: 'a' });
    const result = judged(weaker, captured([hump(6500, 100, mhz(6400, 6600))], { label: 'b' }));
    expect(result.emission?.centerHz).toBeCloseTo(6500e6, -5);
    expect(checkIn(result, 'containment').answer).toBe('not-measured narrow-view');
  });

  it.each([
    [3600, 'fail'],
    [3599, 'not-measured'],
  ])('is judged in a view up to %d MHz, of a band from 3100: %s', (to, status) => {
    expect(width(hump(3300, 200, mhz(2900, to))).status).toBe(status);
  });

  it('is not judged in a view outside the band', () => {
    expect(width(hump(2000, 200)).answer).toBe('not-measured narrow-view');
  });

  it('is judged for width alone in a class with no band', () => {
    const anywhere = {
      ...rss220.indoor,
      containment: undefined,
      bandwidth: { clause: '1', minHz: 450e6 },
    };
    const result = judgedAs(anywhere, hump(1000, 400));
    expect(checkIn(result, 'uwb-bandwidth')).toMatchObject({
      status: 'fail',
      finding: expect.stringMatching(/; 450 MHz is needed$/),
    });
    expect(result.checks.map(({ id }) => id)).not.toContain('containment');
  });
});

describe('a narrow emission in a wide view', () => {
  const shelves = (...ranges: [number, number, number][]) =>
    hump(6500, 0, {
      ...LINE,
      floor: (hz) => ranges.find(([from, to]) => hz >= from * 1e6 && hz <= to * 1e6)?.[2] ?? -120,
    });

  it.each<[string, CalibratedTrace, string]>([
    [
      '49 MHz wide',
      hump(6500, 49, { top: -106, stepHz: 1e6, ...mhz(6200, 6800) }),
      'not-measured spur-only',
    ],
    ['51 MHz wide', hump(6500, 51, { top: -106, stepHz: 1e6, ...mhz(6200, 6800) }), 'fail'],
    ['beside a wide one 6.1 dB over the floor', shelves([6100, 6146, -113.9]), 'fail'],
    [
      'beside a wide one 5.9 dB over the floor',
      shelves([6100, 6146, -114.1]),
      'not-measured spur-only',
    ],
    ['beside another narrow one', shelves([6100, 6144, -100]), 'not-measured spur-only'],
    [
      'beside a rise at either end',
      shelves([5000, 6100, -100], [7000, 8000, -100]),
      'not-measured spur-only',
    ],
    [
      'that covers the whole band',
      hump(6500, 0, { ...LINE, ...mhz(3100, 10_600), stepHz: 10e6, floor: -120 }),
      'fail',
    ],
  ])('%s', (_, trace, answer) => expect(width(trace).answer).toBe(answer));

  it('is settled by a capture of where the device sends', () => {
    expect(width(shelves()).advice).toMatch(/narrow line.*Measure where the device sends/);
    expect(
      width(shelves(), captured([hump(8000, 520, { top: -60 })], { label: 'main' })).answer,
    ).toBe('pass');
  });
});

describe('beside the main emission', () => {
  const main = hump(6500, 520, { top: -60 });
  const other = (top: number, widthMhz: number, facts?: Partial<Capture>, look?: Look) =>
    captured([hump(8000, widthMhz, { top, ...look })], { label: 'other', ...facts });
  const CLIPPED = faulty({ clippedValues: 1 });

  it.each<[string, Taken[], string]>([
    [
      'a doubtful one 9.9 dB weaker counts',
      [main, other(-69.9, 520, {}, CLIPPED)],
      'inconclusive clipped',
    ],
    ['a doubtful one 10.1 dB weaker does not', [main, other(-70.1, 520, {}, CLIPPED)], 'pass'],
    [
      'a doubtful one counts if it is marked',
      [marked(main), other(-80, 520, { fundamental: true }, CLIPPED)],
      'inconclusive clipped',
    ],
    [
      'a doubtful one does not count beside a marked one',
      [marked(main), other(-50, 520, {}, CLIPPED)],
      'pass',
    ],
    ['a weak one that is too narrow still fails', [main, other(-80, 400)], 'fail'],
    [
      'one that is said to be spurious does not',
      [main, other(-50, 400, { spurious: true })],
      'pass',
    ],
    [
      'one that is out of view changes nothing',
      [main, other(-60, 100, {}, mhz(7900, 8100))],
      'pass',
    ],
  ])('%s', (_, captures, answer) => expect(width(...captures).answer).toBe(answer));

  it('the one that fails is shown', () => {
    expect(judged(main, other(-80, 400)).emission?.centerHz).toBeCloseTo(8000e6, -5);
  });

  it.each<[string, CalibratedTrace, string]>([
    ['2.9 dB stronger', hump(6500, 520, { top: -57.1, ...CLIPPED }), 'pass'],
    ['3.1 dB stronger', hump(6500, 520, { top: -56.9, ...CLIPPED }), 'inconclusive clipped'],
    ['with a gap', hump(6500, 520, { top: -60, ...faulty({ gaps: 1 }) }), 'pass'],
    ['that reaches above it', hump(7100, 520, { top: -60, ...CLIPPED }), 'inconclusive clipped'],
    ['that reaches below it', hump(5900, 520, { top: -60, ...CLIPPED }), 'inconclusive clipped'],
  ])('a faulty capture of its state, %s', (_, trace, answer) =>
    expect(width(main, trace).answer).toBe(answer),
  );
});

describe('edges that the bench may have set', () => {
  const noisy = (floor: number, more?: Look) =>
    hump(6500, 0, {
      floor: (hz) => Math.max(floor, -75 - 10 * ((hz - 6500e6) / 260e6) ** 2),
      ...more,
    });
  const scope = (bandwidthMhz: number, more?: Look) =>
    hump(6500, 520, { centerHz: 0, ...bench({ bandwidthHz: bandwidthMhz * 1e6 }), ...more });
  const spike = (level: number): Look => ({
    tones: [[6500e6, level]],
    health: sampled({ offsetDbfs: level, offsetCapDbfs: level }),
  });
  const far = (hz: number): Look => ({ tones: [[hz, -80]] });

  it.each<[string, Taken[], string]>([
    ['noise 2.9 dB under them', [noisy(-87.9)], 'inconclusive noise-floor'],
    ['noise 3.1 dB under them', [noisy(-88.1)], 'pass'],
    [
      'noise in one step only',
      [[noisy(-86, mhz(5900, 6500)), noisy(-100, mhz(6500, 7100))]],
      'pass',
    ],
    ['a bandwidth under the upper edge', [scope(6750)], 'inconclusive beyond-bandwidth'],
    ['a bandwidth over it', [scope(6770)], 'pass'],
    ['a radio above the bandwidth', [scope(6750), hump(6500, 520, mhz(6700, 7100))], 'pass'],
    [
      'a radio below it',
      [scope(6750), hump(6500, 520, mhz(5900, 6300))],
      'inconclusive beyond-bandwidth',
    ],
    ["the radio's own line on top", [hump(6500, 520, spike(-60))], 'inconclusive dc-spike'],
    [
      'a line of the room above',
      [hump(6500, 400, far(7000e6)), deviceOff(hump(0, 1, { ...mhz(5900, 7100), ...far(7000e6) }))],
      'inconclusive ambient',
    ],
    [
      'a line of the room below',
      [hump(6500, 400, far(6000e6)), deviceOff(hump(0, 1, { ...mhz(5900, 7100), ...far(6000e6) }))],
      'inconclusive ambient',
    ],
    ['a quiet room', [hump(6500, 520), deviceOff(hump(0, 1, mhz(5900, 7100)))], 'pass'],
    ['a gap', [hump(6500, 520, faulty({ gaps: 1 }))], 'inconclusive gap'],
    [
      'a gap, in an emission that is too narrow',
      [hump(6500, 400, faulty({ gaps: 1 }))],
      'fail gap',
    ],
    [
      'a dwell under the period',
      [captured([hump(6500, 400)], { periodSeconds: 1 })],
      'inconclusive intermittent',
    ],
  ])('%s', (_, captures, answer) => expect(width(...captures).answer).toBe(answer));
});

describe('an emission that is too narrow', () => {
  it.each<[Capture['phase'], number, string]>([
    ['measuring', 1, 'inconclusive still-rising'],
    ['measuring', 3, 'fail'],
    ['sweeping', 3, 'inconclusive still-rising'],
    ['cut', 1, 'fail'],
  ])('while %s, after %d s, is %s', (phase, seconds, answer) => {
    const held = (widthMhz: number) =>
      captured(Array(seconds).fill(hump(6500, widthMhz, { watchedSeconds: 1 })), { phase });
    expect(width(held(400)).answer).toBe(answer);
    expect(width(held(520)).codes).not.toContain('still-rising');
  });

  const FRAME = { bursts: true, frames: 1 };
  const sweep = (widthMhz: number, low: Partial<Activity>, high: Partial<Activity>) => [
    hump(6500, widthMhz, { ...mhz(5900, 6500), health: sampled(low) }),
    hump(6500, widthMhz, { ...mhz(6500, 7100), health: sampled(high) }),
  ];

  it.each<[string, Taken, string]>([
    ['a step that met no frame', sweep(400, FRAME, {}), 'inconclusive intermittent'],
    ['a frame in every step', sweep(400, FRAME, FRAME), 'fail'],
    ['no bursts', sweep(400, {}, {}), 'fail'],
    [
      'a period that each step covers',
      captured(sweep(400, FRAME, {}), { periodSeconds: 0.005 }),
      'fail',
    ],
    ['one tuning', hump(6500, 400, { health: sampled({ bursts: true }) }), 'fail'],
    ['enough width after all', sweep(520, FRAME, {}), 'pass'],
  ])('in a sweep with %s', (_, taken, answer) => expect(width(taken).answer).toBe(answer));
});

it('finds an edge in a step that reaches the level only between its channels', () => {
  const sliver = flat(-70, mhz(6490.05, 6490.2));
  const { emission } = judged([
    flat(-100, mhz(6480, 6490)),
    sliver,
    flat(-100, mhz(6490.25, 6500)),
  ]);
  expect(emission).toMatchObject({ lowHz: 6490.05e6, highHz: 6490.2e6 });
});

it('finds an emission that lies in the first or last channel of a step', () => {
  for (const [hz, range] of [
    [6490.25e6, mhz(6490.1, 6500)],
    [6489.75e6, mhz(6480, 6489.9)],
  ] as const) {
    const needle = flat(0, { ...range, floor: (at) => (at === hz ? -60 : -100) });
    const { emission } = judged([flat(-100, mhz(6470, 6510)), needle]);
    expect(emission?.bandwidthHz).toBeCloseTo(125e3, -2);
  }
});

it('does not bridge a step with no readings, nor a hole between two parts', () => {
  const [low, high] = [hump(6500, 520, mhz(5900, 6400)), hump(6500, 520, mhz(6600, 7100))];
  expect(judged([low, flat(NaN, { ...mhz(6400, 6600), stepHz: 5e6 }), high]).emission).toBeNull();
  expect(judged([flat(-120, mhz(4000, 4020)), hump(6500, 520)]).emission).not.toBeNull();
});

it('takes a capture with one faulty step for faulty', () => {
  const steps = [
    hump(6500, 520, mhz(5900, 6500)),
    hump(6500, 520, { ...mhz(6500, 7100), ...faulty({ clippedValues: 1 }) }),
  ];
  expect(width(steps, hump(6500, 520)).answer).toBe('pass');
});

it('judges each capture of a state alone where together they show no edges', () => {
  expect(width(hump(6500, 520), flat(-75, mhz(8000, 8020))).answer).toBe('pass');
});

it('is not misled by a slow sweep with a known period, which bends no shape', () => {
  const floor = (hz: number) => -75 - 10 * ((hz - 6500e6) / 260e6) ** 2;
  const slow = saved({ ...mhz(6000, 7000), stepHz: 1e6, floor }, { dwellSeconds: 0.01 });
  expect(width(slow).answer).toBe('inconclusive sweep-time');
  expect(width(captured([slow], { periodSeconds: 0.005 })).answer).toBe('pass');
});

it('waits for any one capture that may still grow, or have missed a frame', () => {
  const [low, high] = [hump(6500, 400, mhz(5900, 6500)), hump(6500, 400, mhz(6500, 7100))];
  expect(width(low, captured([high], { phase: 'sweeping' })).answer).toBe(
    'inconclusive still-rising',
  );
  const steps = [
    hump(6500, 400, { ...mhz(5900, 6200), health: HEALTHY }),
    hump(6500, 400, { ...mhz(6200, 6500), health: sampled({ bursts: true, frames: 1 }) }),
  ];
  expect(width(steps, high).answer).toBe('inconclusive intermittent');
});
