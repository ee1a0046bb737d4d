import { describe, expect, it } from 'vitest';
import { Calibrator } from '../../../src/calibration/calibrator.js';
import type { Setup } from '../../../src/calibration/setup.js';
import { findClass } from '../../../src/limits/classes.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import { HEALTHY } from '../../../src/model/health.js';
import type { Capture, Conditions } from '../../../src/model/result.js';
import type { CalibratedTrace } from '../../../src/model/trace.js';
import {
  bench,
  captured,
  deviceOff,
  flat,
  hump,
  judged,
  judgedAs,
  METER,
  mhz,
  peakWindow,
  resultOf,
  saved,
  tone,
  warningsIn,
  type Look,
  type Taken,
} from '../../support/traces.js';

const through = (setup: Setup, trace: CalibratedTrace) =>
  judged(new Calibrator(setup).apply(trace));
const matching = (...patterns: RegExp[]) =>
  patterns.map((pattern) => expect.stringMatching(pattern));

it('has none for a sound capture', () => {
  expect(judged(tone(-50), deviceOff(flat(-120))).warnings).toEqual([]);
});

describe('noise near the limit', () => {
  const noise = (...captures: Taken[]) => warningsIn(judged(...captures), 'noise-floor');
  /** The limit is −70 dBm here. */
  const low = (floor: number, from = 4000, more?: Look) =>
    flat(floor, { ...mhz(from, from + 20), ...more });
  const AIR = bench({ distanceM: 3 });

  it('says what gain or distance would clear it', () => {
    // -96 dBm + 106.99 + 40 dB/m - 95.23 is -44.24 dBm: 3.06 dB short of 6 dB under the limit.
    const result = through(
      { antenna: { factorDbPerM: 40 }, distanceM: 3 },
      flat(-96, { unit: 'dBm' }),
    );
    expect(warningsIn(result, 'noise-floor')).toEqual(
      matching(/4 dB more low-noise gain, or a distance of 1\.9 m/),
    );
  });

  it.each<[string, Taken[], boolean]>([
    ['5.9 dB under it', [low(-75.9)], true],
    ['6 dB under it', [low(-76)], false],
    ['in 24 channels', [low(-73, 4000, { toHz: 4006e6 })], true],
    ['in 23 channels', [low(-73, 4000, { toHz: 4005.75e6 })], false],
    ['in dBFS', [low(-73, 4000, { unit: 'dBFS' })], false],
    ['with an ambient', [low(-73), deviceOff(low(-90))], false],
    ['that was once 6.1 dB under it', [[low(-76.1), low(-73, 4000, { startSeconds: 1 })]], false],
    ['that was once 5.9 dB under it', [[low(-75.9), low(-73, 4000, { startSeconds: 1 })]], true],
    [
      'that was once under the looser of two limits',
      [[low(-60, 4740), low(-50, 4740, { startSeconds: 1 })]],
      true,
    ],
    ['beside a quieter step', [[low(-73), low(-90, 4100, { startSeconds: 1 })]], true],
    ['through a cable, too strong for noise', [flat(-44)], false],
    ['through a cable, over the limit', [flat(-41)], true],
    ['over the air', [flat(-44, AIR)], true],
    [
      'through a cable, in a wider filter',
      [saved({ floor: -44, rbwHz: 2e6, stepHz: 250e3 })],
      true,
    ],
    ['through a cable, at 60 dB over thermal noise', [low(-54, 11_000)], true],
    [
      'between the edges of the emission',
      [
        [
          hump(6500, 0, { ...mhz(5900, 6400), floor: -90 }),
          low(-44, 6400, AIR),
          hump(6500, 0, { ...mhz(6420, 7000), floor: -90 }),
        ],
      ],
      false,
    ],
    ['below the emission', [low(-73), hump(6500, 520, { top: -50 })], true],
    ['above the emission', [low(-54, 11_000, { floor: -55 }), hump(6500, 520, { top: -42 })], true],
  ])('%s', (_, captures, warns) => expect(noise(...captures)).toHaveLength(Number(warns)));

  it('lists three ranges, and the worst shortfall', () => {
    const steps = [-75, -71.5, -74, -75, -75].map((floor, i) => low(floor, 4000 + 100 * i));
    expect(noise(steps)).toEqual(
      matching(
        /from 4 GHz to 4.02 GHz, 4.1 GHz to 4.12 GHz, 4.2 GHz to 4.22 GHz and 2 more ranges\..* 5 dB more low-noise gain\.$/,
      ),
    );
    expect(noise(steps.slice(0, 3))).toEqual(matching(/4.22 GHz\. Unless/));
  });

  it('is weighed against the middle of a sloping limit', () => {
    // The limit falls from 66 dBµV at 150 kHz to 56 at 500 kHz, and is 61.76 at 250 kHz.
    const mains = (floor: number) =>
      flat(floor, { ...METER, ...mhz(0.2, 0.3), rbwHz: 9e3, unit: 'dBuV' });
    const count = (floor: number) =>
      warningsIn(judgedAs(findClass('fcc/15.207'), mains(floor)), 'noise-floor').length;
    expect([count(55.7), count(55.8)]).toEqual([0, 1]);
  });
});

describe('the room', () => {
  const room = (...traces: CalibratedTrace[]) =>
    warningsIn(judged(tone(-50), deviceOff(...traces)), 'ambient');

  it('is reported within 6 dB of a limit, with the shielding that it needs', () => {
    expect(room(tone(-35), flat(-45, mhz(8000, 8020)))).toEqual(
      matching(/6.493 GHz is 6\.3 dB over the limit.*13 dB of shielding.*noise\)\.$/),
    );
    expect(room(tone(-47.2, bench({ distanceM: 1 })))).toEqual(
      matching(/5\.9 dB under the limit.* 1 dB of shielding.*distance of 0.89 m/),
    );
    expect(room(tone(-47.4))).toEqual([]);
  });

  it('is not reported for the peak, nor in dBFS', () => {
    expect(room(peakWindow(50e6, 3))).toEqual([]);
    const relative = tone(-35, { unit: 'dBFS' });
    expect(warningsIn(judged(relative, deviceOff(relative)), 'ambient')).toEqual([]);
  });

  it('is a mismatch if any one trace of it is', () => {
    const [on, other] = [
      [tone(-50), flat(-90, mhz(8000, 8020))],
      flat(-90, { centerHz: 6485e6, ...bench({}, 3) }),
    ];
    expect(warningsIn(judged(on, deviceOff(flat(-90), other)), 'ambient-mismatch')).toHaveLength(1);
  });
});

it('warns of the near field once for each bench, at the end of its range that needs most', () => {
  // The far field of 0.3 m begins at 2D²/λ, which is 3 m at 5 GHz.
  const at = (from: number, distanceM = 3) =>
    flat(-90, { ...mhz(from, from + 20), ...bench({ distanceM, antennaSizeM: 0.3 }) });
  const near = (...traces: CalibratedTrace[]) => warningsIn(judged(traces), 'near-field');
  expect(near(at(4000))).toEqual([]);
  expect(near(at(4000), at(6480), at(7000), at(8000, 10))).toEqual(matching(/^At 7.02 GHz/));
});

it.each<[string, CalibratedTrace, string[]]>([
  ['an unknown bandwidth', tone(-50, { scopeRateHz: 50e9 }), ['bandwidth-unknown']],
  ['an RMS trace with no sweep time', saved({}), ['sweep-time']],
  ['one with a sweep time', saved({}, { dwellSeconds: 1e-3 }), []],
  ['a peak trace', saved({ detector: 'peak' }), []],
  ['a hopping survey', saved({}, { survey: true }), []],
  [
    'an old record of 0.8 ms',
    tone(-38, { health: HEALTHY, watchedSeconds: 8e-4 }),
    ['short-average'],
  ],
  ['an old record of 1 ms', tone(-38, { health: HEALTHY, watchedSeconds: 1e-3 }), []],
  [
    'an old record with no readings',
    tone(0, { health: HEALTHY, watchedSeconds: 0, levels: new Float32Array() }),
    [],
  ],
  ['a steady record of 0.8 ms', tone(-38, { watchedSeconds: 8e-4 }), []],
])('says what %s leaves unsaid', (_, trace, codes) => {
  const { warnings } = judged([trace, tone(0, { ...mhz(8000, 8020), tones: [[8003e6, -50]] })]);
  expect(warnings.map(({ code }) => code).filter((code) => code !== 'unused-input')).toEqual(codes);
  for (const warning of warnings) expect(Object.keys(warning)).toEqual(['code', 'message']);
});

describe('an input that adds nothing', () => {
  const idle = (...captures: Taken[]) => warningsIn(judged(...captures), 'unused-input');
  const named = (trace: CalibratedTrace) => captured([trace], { name: 'b.sigmf' });

  it('is named, unless none adds anything', () => {
    const [outside, empty] = [flat(-90, mhz(300, 320)), flat(0, { levels: new Float32Array() })];
    expect(idle(tone(-50), named(outside))).toEqual(matching(/^b.sigmf has no reading/));
    expect(idle(tone(-50), named(empty))).toEqual(matching(/^b.sigmf has no reading/));
    expect(idle(named(outside))).toEqual([]);
  });

  it('may be the ambient', () => {
    const far = flat(-90, mhz(8000, 8020));
    expect(idle(tone(-50), deviceOff(far))).toEqual(matching(/ambient shares no range/));
    expect(idle([tone(-50), far], deviceOff(far))).toEqual([]);
  });
});

it.each<[string, Conditions & Partial<Capture>, RegExp[]]>([
  [
    'rss-220/indoor',
    { releasedAtSeconds: 0 },
    [/^--released-at has no effect: rss-220\/indoor does not ask/],
  ],
  ['rss-220/gpr', { releasedAtSeconds: 0 }, []],
  ['rss-220/indoor', { elevationDeg: 30 }, [/^--elevation-deg.*no limit for an elevation/]],
  ['rss-220/indoor', { certified: '2012-01-01' }, [/^--certified.*no dated limit/]],
  ['rss-220/vehicular', { elevationDeg: 30, certified: '2012-01-01' }, []],
  [
    'cispr-32/b',
    { pulseWidthSeconds: 1e-9, lowestHz: 1e8 },
    [/^--pulse-width.*range of its own/, /^--lowest-frequency has no effect/],
  ],
  ['rss-220/indoor', { pulseWidthSeconds: 1e-9, lowestHz: 30e6 }, []],
  [
    'rss-220/indoor',
    { lowestHz: 31e6, elevationDeg: 0 },
    [/^--elevation-deg/, /^--lowest-frequency counts as 30 MHz/],
  ],
])('under %s, %o', (id, options, patterns) => {
  const { warnings } = resultOf([tone(-50)], findClass(id), options);
  expect(warnings.map(({ message }) => message)).toEqual(matching(...patterns));
});

it('repeats the warnings and notes of sources and set-ups, each once', () => {
  const [own, benches] = ['a', 'b'].map((code) => ({
    warnings: [{ code, message: code }],
    notes: [code],
  }));
  const result = judgedAs(
    rss220.gpr,
    captured([tone(-50, bench(benches))], own),
    captured([tone(-51)], own),
  );
  expect([result.warnings.map(({ code }) => code), result.notes]).toEqual([
    ['a', 'b'],
    ['a', 'b'],
  ]);
  expect(judged(tone(-50)).notes).toEqual(rss220.indoor.notes);
});
