import { from, lastValueFrom, of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { calibrate } from '../../operators/calibrate.js';
import { detect } from '../../operators/detect.js';
import { measure, type MeasureOptions } from '../../operators/measure.js';
import { mixerOf, type CalibrateOptions } from '../../src/calibration/calibration.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import { measure as held, readAt, traceAt, tracesOf } from '../support/measure.js';
import { dB, TestSignal } from '../support/signal.js';
import { checkIn, warningsIn } from '../support/traces.js';

const UPPER = { loHz: 5e9, sideband: 'upper' } as const;
const LOWER = { loHz: 9.5e9, sideband: 'lower' } as const;

const radio = (centerHz = 1500e6) =>
  new TestSignal({ rateHz: 20e6, centerHz, seconds: 3e-3 }).noise(1e-5);
/** −20 dBFS at 1503 MHz. */
const capture = () => radio().tone(1503e6, 0.1);

const judge = (
  input: TestSignal | Spectrum[],
  setup: CalibrateOptions,
  more?: Partial<MeasureOptions>,
) =>
  lastValueFrom(
    from(Array.isArray(input) ? [input] : input.blocks()).pipe(
      measure({ ...more, limits: rss220.indoor, setup, threads: 1 }),
    ),
  );

const table = (source: string, ...rows: [megahertz: number, db: number][]) => ({
  source,
  frequenciesHz: rows.map(([megahertz]) => megahertz * 1e6),
  valuesDb: rows.map(([, db]) => db),
});

describe('samples behind a mixer', () => {
  it.each([
    [UPPER, false, 6503e6],
    [LOWER, false, 7997e6],
    [UPPER, true, 6497e6],
    [LOWER, true, 8003e6],
    [{ upconverterLoHz: 125e6 }, false, 1378e6],
    [{}, true, 1497e6],
  ])('reads a tone through %j, inverted: %s, at %d Hz', async (mixer, invert, hz) => {
    const average = checkIn(
      await judge(capture(), { ...mixer, fullScaleDbm: -30 }, { invert }),
      'average',
    );
    expect(Math.abs(average.frequencyHz! - hz)).toBeLessThan(10e3);
    expect(average.level).toBeCloseTo(-50, 1);
  });

  it('gives the same levels, bursts and meters as the mirrored signal would directly', () => {
    // LO − IF takes 700 MHz to 300 MHz. A burst at +0.7 MHz there is at −0.7 MHz here.
    const burst = (centerHz: number, offsetHz: number) =>
      new TestSignal({ rateHz: 4e6, centerHz, seconds: 8e-4 }).tone(
        centerHz + offsetHz,
        0.1,
        3e-4,
        6e-4,
      );
    const requests = [
      { detector: 'rms' },
      { detector: 'quasi-peak' },
      { detector: 'peak', rbwHz: 1e6 },
    ] as const;
    const setup = { loHz: 1e9, sideband: 'lower' } as const;
    const mixed = held(burst(700e6, -0.7e6), detect(requests, { setup }));
    const direct = held(burst(300e6, 0.7e6), detect(requests));
    const read = (all: typeof mixed, hz: number) =>
      all.flatMap((trace) =>
        [trace.levels, trace.meter?.peakLevels, trace.burst?.onLevels].flatMap((levels) =>
          levels ? readAt([{ ...trace, levels }], hz) : [],
        ),
      );
    const expected = read(direct, 300.7e6);
    expect(expected).toHaveLength(5);
    expect(read(mixed, 300.7e6)).toEqual(expected.map((level) => expect.closeTo(level, 1)));
    expect(mixed.map(({ centerHz }) => centerHz)).toEqual([300e6, 300e6, 300e6]);
  });

  it("runs the CISPR filters of the antenna's bands behind an up-converter, from 9 kHz", () => {
    const signal = new TestSignal({ rateHz: 500e3, centerHz: 125.1e6, seconds: 0.06 });
    const setup = { upconverterLoHz: 125e6 };
    const traces = held(
      signal.tone(125.06e6, 0.1).tone(125.2e6, 0.01),
      detect([{ detector: 'peak' }], { setup }),
    );
    expect(traceAt(traces, 60e3)).toMatchObject({ rbwHz: 200, fromHz: 9e3, toHz: 150e3 });
    expect(traceAt(traces, 200e3).rbwHz).toBe(9e3);
    expect(readAt(traces, 60e3)).toBeCloseTo(-20, 1);
    expect(readAt(traces, 200e3)).toBeCloseTo(-40, 1);
  });

  it('keeps the frequencies above 0 Hz of an inverted band that reaches below', () => {
    // The samples show at −2 MHz what is truly at 4 MHz.
    const signal = new TestSignal({ rateHz: 10e6, centerHz: 1e6, seconds: 2e-3 }).tone(-2e6, 0.1);
    const traces = held(signal, detect([{ detector: 'rms' }], { invert: true }));
    expect(readAt(traces, 4e6)).toBeCloseTo(-20, 1);
    expect(traces[0].fromHz).toBeGreaterThanOrEqual(0.75e6);
  });

  it('refuses a band that lies below 0 Hz at the antenna', async () => {
    await expect(judge(capture(), { loHz: 1e9, sideband: 'lower' })).rejects.toThrow(/below 0 Hz/);
  });

  it('refuses a chain in which only one operator knows of the mixer', () => {
    const run = (told?: CalibrateOptions, calibrated?: CalibrateOptions) =>
      tracesOf(capture(), (blocks$) =>
        blocks$.pipe(detect([{ detector: 'rms' }], { setup: told }), calibrate(calibrated)),
      );
    expect(() => run(undefined, UPPER)).toThrow(/same mixer/);
    expect(() => run(UPPER)).toThrow(/same mixer/);
    expect(readAt(run(UPPER, UPPER), 6503e6)).toBeCloseTo(-20, 1);
  });
});

describe('tables', () => {
  const chain = (mixer: CalibrateOptions, megahertz: number, ifTo = 2003): CalibrateOptions => ({
    receiver: { fullScaleDbm: table('radio.csv', [1403, -30], [1703, -33]) },
    path: [
      { gainDb: table('lna.csv', [megahertz - 100, 20], [megahertz + 300, 28]) },
      { ...mixer, lossDb: table('mixer.csv', [megahertz - 100, 6], [megahertz + 100, 8]) },
      { lossDb: table('if.csv', [1003, 1], [ifTo, 1 + (ifTo - 1003) / 250]) },
    ],
  });

  it.each([
    [UPPER, 6503],
    [LOWER, 7997],
  ])('reads each on its own side of %j', async (mixer, megahertz) => {
    const { level } = checkIn(await judge(capture(), chain(mixer, megahertz)), 'average');
    expect(level).toBeCloseTo(-20 - 31 - 22 + 7 + 3, 1);
  });

  it('names its own frequencies where one falls short', async () => {
    const { answer, advice } = checkIn(await judge(capture(), chain(LOWER, 7997, 1505)), 'average');
    expect(answer).toBe('inconclusive outside-calibration');
    expect(advice).toContain('if.csv, 1.003 GHz to 1.505 GHz at the receiver');
    expect(advice).toContain('7.995 GHz to 8.497 GHz');
  });

  it('lie ahead of a mixer that is not in the path, and the result says so', async () => {
    const path = [{ gainDb: table('lna.csv', [6403, 20], [6603, 24]) }];
    const result = await judge(capture(), { ...UPPER, path, fullScaleDbm: -10 });
    expect(checkIn(result, 'average').level).toBeCloseTo(-52, 1);
    expect(result.notes.join(' ')).toMatch(/No conversion loss.*all of the path/);
  });
});

describe('mixerOf', () => {
  const path = [{ ...UPPER, lossDb: 7, imageRejectionDb: 40 }];

  it("retunes the path's mixer, whose image rejection then goes", async () => {
    expect(mixerOf({ path, ...UPPER })).toEqual({ ...UPPER, imageRejectionDb: 40 });
    expect(mixerOf({ path, ...LOWER })).toEqual(LOWER);
    const result = await judge(capture(), { path, ...LOWER, fullScaleDbm: -30 });
    expect(checkIn(result, 'average').level).toBeCloseTo(-43, 1);
    expect(result.notes.join(' ')).toMatch(/takes the place of the set-up's own/);
  });

  it.each<[CalibrateOptions, RegExp]>([
    [{ loHz: 5e9 }, /both loHz and sideband/],
    [{ sideband: 'upper' }, /both loHz and sideband/],
    [{ ...UPPER, loHz: -1e6 }, /loHz is -1000000/],
    [{ ...UPPER, upconverterLoHz: 1e8 }, /Leave out loHz/],
    [{ path: [{ lossDb: 1, imageRejectionDb: 30 }] }, /is no mixer/],
    // 9.5 GHz − (5 GHz + IF)
    [{ path: [{ ...LOWER, lossDb: 7 }, ...path] }, /loHz: 4.5 GHz, sideband: lower/],
  ])('refuses %j', (setup, message) => expect(() => mixerOf(setup)).toThrow(message));
});

describe('the warning image-band', () => {
  it.each([
    [UPPER, '3.497 GHz'],
    [LOWER, '11.003 GHz'],
    [{ loHz: 1e9, sideband: 'upper' } as const, '503 MHz'],
    [{ upconverterLoHz: 125e6 }, '1.628 GHz'],
  ])('names the other frequency that %j takes to 1503 MHz', async (mixer, other) => {
    const result = await judge(capture(), { ...mixer, fullScaleDbm: -15 });
    expect(warningsIn(result, 'image-band')[0]).toContain(`may come from ${other}`);
  });

  it.each([
    [19.9, -15, 1],
    [20, -15, 0],
    [0, -30, 0],
  ])(
    'with %d dB of rejection at a full scale of %d dBm comes %d times',
    async (db, fullScaleDbm, count) => {
      const path = [{ ...UPPER, lossDb: 0, imageRejectionDb: db }];
      expect(warningsIn(await judge(capture(), { path, fullScaleDbm }), 'image-band')).toHaveLength(
        count,
      );
    },
  );
});

describe('spectra behind a mixer', () => {
  /** 1490 to 1510 MHz, with −45 dBm at 1503 MHz. */
  const spectrum = (unit: Spectrum['unit'] = 'dBm'): Spectrum => ({
    ...{ detector: 'rms', rbwHz: 1e6, unit, dwellSeconds: 1e-3, origin: { name: 'trace' } },
    frequenciesHz: Float64Array.from({ length: 201 }, (_, i) => 1490e6 + i * 1e5),
    levels: Float32Array.from({ length: 201 }, (_, i) =>
      dB(1e-9 + 10 ** -4.5 * 2 ** -(((i - 130) / 5) ** 2)),
    ),
  });

  it.each([
    [UPPER, 6503e6],
    [LOWER, 7997e6],
  ])('moves them through %j, and cuts them at the antenna', async (mixer, hz) => {
    const path = [{ ...mixer, lossDb: 7 }, { lossDb: table('if.csv', [1403, 0], [1603, 2]) }];
    const range = { fromHz: hz - 4e6, toHz: hz + 2e6 };
    const result = await judge([spectrum()], { path }, range);
    expect(checkIn(result, 'average')).toMatchObject({
      frequencyHz: hz,
      level: expect.closeTo(-37, 2),
    });
    expect(result.coverage).toEqual([range]);
    expect(warningsIn(result, 'image-band')).toHaveLength(1);
  });

  it.each(['dB', 'dBuV/m'] as const)('moves one in %s too', async (unit) => {
    const result = await judge([spectrum(unit)], LOWER, { spectrumDistanceM: 3 });
    expect(checkIn(result, 'average').frequencyHz).toBe(7997e6);
    expect(result.calibrations[0].mixer).toEqual(LOWER);
  });

  it('leaves out what lies below 0 Hz, and refuses a spectrum that all does', async () => {
    const { traces } = await judge([spectrum()], { upconverterLoHz: 1500e6 });
    expect(traces).toMatchObject([{ fromHz: 0, toHz: 10e6 }]);
    const measuring = measure({ limits: rss220.indoor, setup: { upconverterLoHz: 2e9 } });
    await expect(lastValueFrom(of([spectrum()]).pipe(measuring))).rejects.toThrow(/below 0 Hz/);
  });
});
