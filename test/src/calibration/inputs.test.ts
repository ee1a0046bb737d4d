import { describe, expect, it } from 'vitest';
import { calibrationFor, type CalibrateOptions } from '../../../src/calibration/calibration.js';
import { tracesOfSpectra } from '../../../src/calibration/spectra.js';
import { MaxHold } from '../../../src/hold/max-hold.js';
import type { Origin } from '../../../src/model/block.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Spectrum } from '../../../src/model/spectrum.js';

const LNA = { path: [{ name: 'LNA', gainDb: 20 }] };
const gainOf = (db: number): Origin => ({
  name: 'a',
  applied: [{ name: 'external gain', db: -db }],
});

function spectrum(megahertz: number[], more: Partial<Spectrum> = {}): Spectrum {
  return {
    ...{ detector: 'quasi-peak', rbwHz: 120e3, unit: 'dBm', origin: { name: 'a' } },
    frequenciesHz: Float64Array.from(megahertz, (mhz) => mhz * 1e6),
    levels: Float32Array.from(megahertz, () => -50),
    ...more,
  };
}

describe('a calibration', () => {
  it("has the option's bandwidth, or else the set-up's, or else the input's, with no level too", () => {
    const origin = { name: 'a', bandwidthHz: 20e6, gainDb: 30 };
    const receiver = { bandwidthHz: 1e9 };
    const of = (setup: CalibrateOptions) => calibrationFor(setup, 'dBFS', origin);
    expect(of({ receiver, bandwidthHz: 2e9 }).bandwidthHz).toBe(2e9);
    expect(of({ receiver, fullScaleDbm: 0 }).bandwidthHz).toBe(1e9);
    expect(of({})).toMatchObject({ unit: 'dBFS', bandwidthHz: 20e6, gainDb: 30 });
    expect(calibrationFor({ receiver }, 'dBm').bandwidthHz).toBeUndefined();
  });

  it.each<[string, CalibrateOptions, number, number, RegExp?]>([
    ['the same gain once', LNA, 20.4, -50, /external gain.*counts once/],
    ['another gain as well', LNA, 20.6, -70, /external gain.*counts twice/],
    [
      'only one of two equal amplifiers as it',
      { path: [...LNA.path, ...LNA.path] },
      20,
      -70,
      /once/,
    ],
    ['an equal loss as well', { path: [{ lossDb: 20 }] }, -20, -30, /counts twice/],
    ['it with no warning where there is no path', {}, 20, -50],
  ])('beside an applied gain counts %s', (_, setup, db, level, text) => {
    const [{ levels, calibration }] = tracesOfSpectra(
      [spectrum([100], { origin: gainOf(db) })],
      setup,
    );
    expect(levels[0]).toBe(level);
    expect(calibration?.notes.at(-1)).toMatch(/external gain/);
    expect(calibration?.warnings).toEqual(
      text && [{ code: 'applied-twice', message: expect.stringMatching(text) }],
    );
  });

  it('is not shared by traces that differ in what was applied, and they are held apart', () => {
    const facts = [{}, { origin: gainOf(20) }, { dwellSeconds: 0.1, held: true }];
    const hold = new MaxHold();
    const spectra = facts.map((more) => spectrum([100, 101], more));
    for (const trace of tracesOfSpectra(spectra, LNA)) hold.add(trace);
    const { traces } = hold.snapshot();
    expect(traces.map(({ levels }) => levels[0])).toEqual([-70, -50, -70]);
    expect(traces[2].analyser).toMatchObject(facts[2]);
  });
});

describe("a spectrum's points", () => {
  const pointsOf = (given: Spectrum, range?: Partial<FrequencyRange>) =>
    tracesOfSpectra([given], {}, undefined, range).map(({ startHz, stepHz, levels }) =>
      [...levels].map((_, i) => (startHz + i * stepHz) / 1e6),
    );

  it('keep their own frequencies if they are final readings', () => {
    expect(pointsOf(spectrum([180, 213, 260]))).toEqual([
      [180, 213],
      [213, 260],
    ]);
    expect(pointsOf(spectrum([213]))).toEqual([[213]]);
  });

  it('go on an even grid within a tenth of the RBW, or in a peak scan', () => {
    expect(pointsOf(spectrum([180, 220.01, 260]))).toEqual([[180, 220, 260]]);
    expect(pointsOf(spectrum([180, 213, 260], { detector: 'peak' }))).toEqual([[180, 220, 260]]);
  });

  it('are clipped to a range', () => {
    const [range, megahertz] = [{ fromHz: 112e6, toHz: 138e6 }, [100, 110, 120, 130, 140, 150]];
    const scan = spectrum(megahertz, { detector: 'peak' });
    expect(pointsOf(scan, range)).toEqual([[110, 120, 130, 140]]);
    expect(tracesOfSpectra([scan], {}, undefined, range)).toMatchObject([range]);
    expect(pointsOf(spectrum(megahertz), range)).toEqual([[120, 130]]);
    expect(pointsOf(scan, { fromHz: 1e9 })).toEqual([]);
    expect(pointsOf(scan, { toHz: 1e9 })).toEqual([megahertz]);
  });
});
