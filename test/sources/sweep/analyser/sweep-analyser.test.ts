import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { maskCharts } from '../../../../sinks/report/spectrum-charts.js';
import { findClass } from '../../../../src/limits/classes.js';
import { rss220 } from '../../../../src/limits/rss-220.js';
import { checkOf, codesOf, GAUSSIAN_DB, standIn, sweepOn, tag } from '../../../support/analyser.js';
import { reloaded } from '../../../support/results.js';
import type { Line } from '../../instruments/analysers/stand-in/index.js';

const within = (value: number, db: number) => expect.closeTo(value, -Math.log10(2 * db));
const BELOW_960 = { fromHz: 400e6, toHz: 470e6 };
const GNSS = { fromHz: 1570e6, toHz: 1580e6 };
const DBM_UNDER_960 = -49.2;

describe('the average', () => {
  it('covers a range in as many segments as its points need, with no hole', async () => {
    const analyser = await standIn('keysight', { wide: tag() }, { mostPoints: 501 });
    const { result, all } = await sweepOn(analyser.address, { fromHz: 6e9, toHz: 7.1e9 });
    const scans = analyser.runs.filter(
      ({ detection, points }) => detection === 'rms' && points > 100,
    );
    expect(new Set(scans.map(({ startHz }) => startHz)).size).toBe(5);
    expect(result).toMatchObject({
      verdict: 'pass',
      stable: true,
      coverage: [{ fromHz: 6e9, toHz: 7.1e9 }],
    });
    expect(all.slice(0, -1).map(({ verdict }) => verdict)).not.toContain('pass');
    // 500 MHz of flat top, and two skirts that each hold 0.9 of 2 MHz × 10 / ln 10.
    const megahertz = 500 + (2 * 0.9 * 20) / Math.LN10;
    expect(result.emission!.totalPowerDbm).toEqual(
      within(-44 - GAUSSIAN_DB + 10 * Math.log10(megahertz), 0.2),
    );
    expect(reloaded(result).checks).toEqual(result.checks);
  });

  it.each([0.003, 0.02, 0.1])(
    'finds a period of %d s, and holds until the trace is whole',
    async (periodSeconds) => {
      const analyser = await standIn('rohde-schwarz', { wide: tag({ periodSeconds }) });
      const { result } = await sweepOn(analyser.address);
      expect(result.captures[0].periodSeconds).toBeCloseTo(periodSeconds, 4);
      expect(result.verdict).toBe('pass');
      expect(Math.abs(result.emission!.bandwidthHz - 540e6)).toBeLessThan(2e6);
    },
  );

  it('finds the period beside a stronger carrier, and so a spur that comes with the frames', async () => {
    const keying = { frameSeconds: 5e-4, periodSeconds: 0.03 };
    const lines = [
      { hz: 6.12e9, dbm: -42 },
      { hz: 6.85e9, dbm: -37, ...keying },
    ];
    const analyser = await standIn('keysight', {
      lines,
      wide: tag({ averageDbm: -50, peakDbm: -9, ...keying }),
    });
    const { result } = await sweepOn(analyser.address);
    expect(checkOf(result, 'average')).toMatchObject({ status: 'fail', level: within(-40, 0.2) });
  });

  it('gives no pass, and no bandwidth fail, after a --dwell that is too short for the period', async () => {
    const analyser = await standIn('keysight', { wide: tag({ periodSeconds: 0.1 }) });
    const { result } = await sweepOn(analyser.address, { dwellSeconds: 0.003 });
    expect(result.verdict).toBe('inconclusive');
    expect(codesOf(result, 'average')).toContain('intermittent');
  });

  it('gives no pass to an emission that came once, and not again while it listened', async () => {
    let runs = () => 0;
    const scene = {
      get lines() {
        return runs() <= 1 ? [{ hz: 6.5e9, dbm: -45 }] : [];
      },
    };
    const analyser = await standIn('keysight', scene);
    runs = () => analyser.runs.length;
    const { result } = await sweepOn(analyser.address, { fromHz: 6.4e9, toHz: 6.6e9 });
    expect([result.verdict, codesOf(result, 'average')]).toEqual([
      'inconclusive',
      expect.arrayContaining(['intermittent']),
    ]);
    expect(codesOf(reloaded(result), 'average')).toContain('intermittent');
  });

  it('takes frames that nearly fill a short period for no rarer than they are', async () => {
    const wide = tag({ periodSeconds: 0.88e-3, frameSeconds: 0.564e-3, averageDbm: -45 });
    const { result } = await sweepOn((await standIn('keysight', { wide })).address);
    expect(result.verdict).toBe('pass');
    expect(result.captures[0].periodSeconds ?? 0).toBeLessThan(0.003);
  });

  it.each([1, 2, 3, 4, 5])(
    'listens again where its hold meets a spur that comes every 10 ms: seed %d',
    async (seed) => {
      const lines = [{ hz: 4.6e9, dbm: -67, frameSeconds: 1e-3, periodSeconds: 0.01 }];
      const analyser = await standIn('keysight', { lines }, { seed });
      const { result } = await sweepOn(analyser.address, { fromHz: 4.5e9, toHz: 4.7e9 });
      expect([result.verdict, result.captures[0].periodSeconds]).toEqual(['fail', 0.01]);
      expect(result.warnings.map(({ code }) => code)).not.toContain('period-unknown');
    },
  );

  it('warns where it heard nothing to take a period from', async () => {
    const { result } = await sweepOn((await standIn('keysight')).address, {
      fromHz: 4.5e9,
      toHz: 4.7e9,
    });
    expect(result.warnings.map(({ code }) => code)).toContain('period-unknown');
    expect(result.traces[0].watchedSeconds).toBeGreaterThanOrEqual(0.02);
  });

  it('finds f_M for a peak that is asked for alone', async () => {
    const analyser = await standIn('rohde-schwarz', { wide: tag({ peakDbm: 2 }) });
    const { result } = await sweepOn(`${analyser.address}?attenuation=20`, { detectors: ['peak'] });
    expect(checkOf(result, 'peak')).toMatchObject({ status: 'fail', level: within(2, 0.2) });
  });

  it('does not fail on its floor in a sliver of a range', async () => {
    const analyser = await standIn('keysight', { floorDbmPerMhz: -75 });
    const { result } = await sweepOn(analyser.address, { fromHz: 950e6, toHz: 963e6 });
    expect(codesOf(result, 'average')).toEqual(['noise-floor']);
  });

  // Between two points of the scan, a line reads 0.9 dB low.
  it.each([
    [-41.1, 'fail'],
    [-41.5, 'pass'],
  ])('reads a line of %d dBm between two points', async (dbm, status) => {
    const analyser = await standIn('rohde-schwarz', { lines: [{ hz: 6500.25e6, dbm }] });
    const { result } = await sweepOn(analyser.address, { fromHz: 6.4e9, toHz: 6.6e9 });
    expect(checkOf(result, 'average')).toMatchObject({ status, level: within(dbm, 0.1) });
  });

  it('does not fail on its own floor, in any detector', async () => {
    const analyser = await standIn('rohde-schwarz', { floorDbmPerMhz: -32 });
    const { result } = await sweepOn(analyser.address);
    expect([codesOf(result, 'average'), codesOf(result, 'peak')]).toEqual([
      ['noise-floor'],
      ['noise-floor'],
    ]);
  });

  it.each([
    ['upper', 7e9],
    ['lower', 9.5e9],
  ] as const)('tunes to the IF behind a mixer: %s', async (sideband, loHz) => {
    const wide = tag({ centerHz: Math.abs(7987.2e6 - loHz), averageDbm: -51, peakDbm: -10 });
    const analyser = await standIn('rohde-schwarz', { wide }, { topHz: 3e9 });
    const setup = { path: [{ loHz, sideband, lossDb: 7 }] };
    const { result } = await sweepOn(analyser.address, { fromHz: 7.6e9, toHz: 8.4e9, setup });
    expect(result).toMatchObject({
      verdict: 'pass',
      emission: { centerHz: within(7987.2e6, 1e6) },
    });
    expect([checkOf(result, 'average').level, checkOf(result, 'peak').level]).toEqual([
      within(-44, 0.1),
      within(-3, 0.1),
    ]);
  });

  it('names what the analyser does not reach', async () => {
    const analyser = await standIn('keysight', { wide: tag() }, { topHz: 7e9 });
    const { result, warnings } = await sweepOn(analyser.address, { toHz: 9e9 });
    expect(warnings).toEqual([expect.stringMatching(/Not covered: 7 GHz to 9 GHz/)]);
    expect(result.coverage.at(-1)!.toHz).toBe(7e9);
    const { error } = await sweepOn(analyser.address, { fromHz: 7.5e9, toHz: 9e9 });
    expect(error?.message).toMatch(/reaches from 9 kHz to 7 GHz.*mixer/);
  });
});

describe('the GNSS bands', () => {
  it.each([
    [undefined, -85, 'fail'],
    [undefined, -85.7, 'pass'],
    [0.02, -85, 'fail'],
    [0.02, -85.7, 'pass'],
  ])('with a period of %s, judge a line of %d dBm in 1 kHz', async (periodSeconds, dbm, status) => {
    const analyser = await standIn('keysight', { lines: [{ hz: 1575.42025e6, dbm }] });
    const { result } = await sweepOn(analyser.address, { ...GNSS, periodSeconds });
    expect(checkOf(result, 'gnss')).toMatchObject({ status, rbwHz: 1e3, level: within(dbm, 0.15) });
    // All of it in 1 kHz, a hundred times, would take 2,000 s.
    expect(analyser.clockSeconds()).toBeLessThan(300);
  });
});

it.each([
  ['two legal lines in one wide filter', [1575.42e6, 1575.44e6], -86, GNSS],
  ['a line just outside the band', [1558.98e6], -80, { fromHz: 1555e6, toHz: 1565e6 }],
])('passes the GNSS limit with %s', async (_, hertz, dbm, range) => {
  const analyser = await standIn('keysight', { lines: hertz.map((hz) => ({ hz, dbm })) });
  const { result } = await sweepOn(analyser.address, { ...range, periodSeconds: 0.02 });
  expect(checkOf(result, 'gnss').status).toBe('pass');
});

describe('below 960 MHz', () => {
  const sweepBelow = async (line: Partial<Line>, quirks = {}, options = {}) => {
    const analyser = await standIn(
      'rohde-schwarz',
      { lines: [{ hz: 433.931e6, dbm: -40, ...line }] },
      quirks,
    );
    return { analyser, ...(await sweepOn(analyser.address, { ...BELOW_960, ...options })) };
  };

  it.each([
    [12, 'pass'],
    [8.5, 'fail'],
  ])(
    'settles a peak over the limit with a final reading %d dB under it',
    async (quasiPeakBelowDb, status) => {
      const { result } = await sweepBelow({ quasiPeakBelowDb });
      expect(checkOf(result, 'quasi-peak')).toMatchObject({
        status,
        limit: within(DBM_UNDER_960, 0.1),
      });
      if (status === 'fail')
        expect(checkOf(result, 'quasi-peak').level).toEqual(within(-40 - quasiPeakBelowDb, 0.1));
    },
  );

  it('plots the scan against the limit that it stood in for', async () => {
    const { result } = await sweepBelow({ quasiPeakBelowDb: 12 });
    const [{ x, series }] = maskCharts(
      result,
      result.limits.masks.find(({ id }) => id === 'quasi-peak')!,
    );
    expect([x.from, x.to, series.map(({ label }) => label)]).toEqual([
      400e6,
      470e6,
      ["Analyser's peak, 120 kHz", 'Limit, 3.4'],
    ]);
  });

  it('lists a line once, and not its skirts', async () => {
    const { result } = await sweepBelow({ dbm: -52 });
    const listed = result.rankedEmissions.filter(({ level }) => level > -85);
    expect(listed).toMatchObject([{ detector: 'quasi-peak', level: within(-52, 0.1) }]);
  });

  it('takes no final reading where the peak is well under the limit', async () => {
    const { result, analyser } = await sweepBelow({ dbm: -60 });
    expect(checkOf(result, 'quasi-peak').status).toBe('pass');
    expect(analyser.runs.filter(({ detection }) => detection === 'quasi-peak')).toEqual([]);
  });

  it('without the EMI option, passes on the peak or says what is missing', async () => {
    expect((await sweepBelow({ dbm: -55 }, { emi: false })).result.verdict).toBe('pass');
    const { result } = await sweepBelow({ quasiPeakBelowDb: 12 }, { emi: false });
    expect([result.verdict, codesOf(result, 'quasi-peak')]).toEqual([
      'inconclusive',
      ['not-bounded'],
    ]);
  });

  it('does not fail on a transmitter that the ambient has too', async () => {
    const ambient = (await sweepBelow({ hz: 433.96e6 })).result;
    const { result } = await sweepBelow({}, {}, { ambient });
    expect(result.verdict).toBe('inconclusive');
    expect(codesOf(result, 'quasi-peak')).toContain('ambient');
  });

  it('reads both meters on the mains', async () => {
    // 58 dBµV of peak, 57 of quasi-peak and 52 of average, against 60 and 50.
    const line = { hz: 12.001e6, dbm: 58 - 106.99, quasiPeakBelowDb: 1, averageBelowDb: 6 };
    const { result } = await sweepBelow(
      line,
      {},
      { fromHz: 11e6, toHz: 13e6, limits: findClass('fcc/15.207') },
    );
    expect(checkOf(result, 'quasi-peak').status).toBe('pass');
    expect(checkOf(result, 'cispr-average')).toMatchObject({
      status: 'fail',
      level: within(52, 0.1),
    });
  });
});

it('scans the peak everywhere for a class that limits it everywhere', async () => {
  const analyser = await standIn('rohde-schwarz', {
    wide: tag(),
    lines: [{ hz: 8.8e9, dbm: -20, frameSeconds: 1e-8, periodSeconds: 1e-3 }],
  });
  const { result } = await sweepOn(analyser.address, {
    toHz: 9e9,
    limits: findClass('eu/generic'),
  });
  expect(checkOf(result, 'peak')).toMatchObject({
    status: 'fail',
    frequencyHz: within(8.8e9, 10e6),
    level: within(-20, 0.3),
  });
});

it('gives a complete result from 9 kHz to 40 GHz', async () => {
  const analyser = await standIn(
    'rohde-schwarz',
    { wide: tag(), floorDbmPerMhz: -115 },
    { topHz: 43.5e9 },
  );
  const { result } = await sweepOn(`${analyser.address}?coupling=dc`, {
    fromHz: 9e3,
    toHz: 40e9,
    limits: rss220.indoor,
    periodSeconds: 0.02,
  });
  expect([result.verdict, result.missing, result.complete]).toEqual(['pass', [], true]);
}, 60_000);

describe('an overload', () => {
  const blocker = { hz: 5.5e9, dbm: 12 };

  it.each(['keysight', 'rohde-schwarz', 'rigol-dsa'] as const)(
    'on a %s gives no pass, but added attenuation proves a fail',
    async (model) => {
      const legal = await standIn(model, { wide: tag(), lines: [blocker] });
      const { result, warnings } = await sweepOn(legal.address);
      expect([result.verdict, codesOf(result, 'average')]).toEqual(['inconclusive', ['clipped']]);
      const attenuation = /\?attenuation=\d+/.exec(warnings.at(-1)!)![0];
      expect(
        (await sweepOn(legal.address + attenuation)).result.checks.flatMap((c) =>
          c.reasons.map((r) => r.code),
        ),
      ).not.toContain('clipped');

      const over = await standIn(model, { wide: tag({ averageDbm: -39.5 }), lines: [blocker] });
      expect(checkOf((await sweepOn(over.address)).result, 'average')).toMatchObject({
        status: 'fail',
        level: within(-39.5, 0.6),
      });
    },
  );

  it('that no attenuation ends proves nothing', async () => {
    const analyser = await standIn(
      'keysight',
      { wide: tag({ averageDbm: -10 }), lines: [blocker] },
      { compressionDbm: -80 },
    );
    const { result } = await sweepOn(analyser.address);
    expect(result.verdict).toBe('inconclusive');
    expect(codesOf(result, 'average')).toContain('clipped');
  });
});

describe("the analyser's own corrections", () => {
  const TABLE = 'CORR:CSET1:DATA 1e9,6,9e9,6;:CORR:CSET1 ON;:CORR:CSET:ALL ON';
  const TRANSDUCER = "CORR:TRAN:SEL 'CABLE';:CORR:TRAN:DATA 1e9,6,9e9,6;:CORR:TRAN ON";
  const OFFSET = 'DISP:WIND:TRAC:Y:RLEV:OFFS 6';
  const [cable, amplifier] = [{ path: [{ lossDb: 6 }] }, { path: [{ gainDb: 6 }] }];

  // prettier-ignore
  it.each([
    ['keysight', OFFSET, {}, '', 6, false],
    ['keysight', OFFSET, cable, '', 6, false],
    ['keysight', OFFSET, { path: [{ lossDb: 2 }, { lossDb: 4 }] }, '', 6, false],
    ['keysight', OFFSET, { path: [{ lossDb: 2 }] }, '', 8, true],
    ['keysight', `${OFFSET};:DISP:WIND:TRAC:Y:RLEV:OFFS:STAT OFF`, {}, '', 0, false],
    ['keysight', 'CORR:SA:GAIN 6', {}, '', -6, true],
    ['keysight', 'CORR:SA:GAIN 6', {}, '?corrections=off', 0, false],
    ['keysight', 'CORR:SA:GAIN 6', amplifier, '', -6, false],
    ['keysight', 'CORR:SA:GAIN 6', cable, '', 6, true],
    ['keysight', TABLE, {}, '', 6, false],
    ['keysight', TABLE, cable, '', 6, false],
    ['keysight', TABLE, { path: [{ lossDb: 10 }] }, '', 16, true],
    ['keysight', TABLE, { path: [{ lossDb: 1 }, { lossDb: 4 }, { lossDb: 2 }] }, '', 7, false],
    ['keysight', `${OFFSET};:CORR:SA:GAIN 2`, { path: [{ lossDb: 4 }] }, '', 4, false],
    ['keysight', TABLE, cable, '?corrections=keep', 12, true],
    ['rohde-schwarz', TRANSDUCER, {}, '', 6, false],
    ['rohde-schwarz', TRANSDUCER, cable, '', 6, false],
    ['rohde-schwarz', TRANSDUCER, amplifier, '', 0, true],
  ] as const)('on a %s, %s with %j%s adds %d dB', async (model, left, setup, query, db, warns) => {
    const analyser = await standIn(model, { lines: [{ hz: 6.5e9, dbm: -60 }] }, { left });
    const found = analyser.settings();
    const { result } = await sweepOn(analyser.address + query, { fromHz: 6.45e9, toHz: 6.55e9, setup, periodSeconds: 1e-3, detectors: ['rms'] });
    expect(checkOf(result, 'average').level).toEqual(within(-60 + db, 0.3));
    expect(result.warnings.some(({ code }) => /instrument-correction|applied-twice/.test(code))).toBe(warns);
    expect(analyser.settings()).toEqual(found);
  });
});

describe('a sweep that is stopped', () => {
  it('breaks off a run that does not end, and puts the analyser back', async () => {
    const analyser = await standIn('keysight', { wide: tag() }, { endlessRun: 2 });
    const found = analyser.settings();
    const stop$ = new Subject<void>();
    const swept = sweepOn(analyser.address, { stop$ });
    await expect.poll(() => analyser.runs.length).toBe(2);
    stop$.next();
    const { result } = await swept;
    expect(checkOf(result, 'average').level).toEqual(within(-44, 0.2));
    // It has not listened for the period yet.
    expect([result.verdict, codesOf(result, 'average')]).toEqual([
      'inconclusive',
      ['intermittent'],
    ]);
    expect([analyser.runs[1].state, analyser.settings()]).toEqual(['aborted', found]);
  });

  it('gives no pass from half a hold, and goes on with that hold', async () => {
    const wide = tag({ periodSeconds: 0.05 });
    const options = { fromHz: 6e9, toHz: 7e9, periodSeconds: 0.05 };
    const quirks = { mostPoints: 1001 };
    const whole = await standIn('keysight', { wide }, quirks);
    await sweepOn(whole.address, options);

    const stop$ = new Subject<void>();
    const first = await standIn('keysight', { wide }, quirks);
    const onProgress = ({ label }: { label: string }) =>
      void (label === 'Hold at 6.5 GHz' && stop$.next());
    const half = (await sweepOn(first.address, { ...options, stop$, onProgress })).result;
    expect([half.verdict, codesOf(half, 'average')]).toEqual([
      'inconclusive',
      expect.arrayContaining(['intermittent']),
    ]);

    const second = await standIn('keysight', { wide }, quirks);
    const { result } = await sweepOn(second.address, {
      ...options,
      periodSeconds: undefined,
      resume: reloaded(half),
    });
    expect(result).toMatchObject({
      verdict: 'pass',
      emission: { bandwidthHz: within(540e6, 2e6) },
    });
    expect(checkOf(result, 'uwb-bandwidth').status).toBe('pass');
    expect(second.clockSeconds()).toBeLessThan(0.6 * whole.clockSeconds());
  });
});
