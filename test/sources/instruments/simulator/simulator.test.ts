import { firstValueFrom, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { parseAddress } from '../../../../sources/instruments/address.js';
import { openInstrument } from '../../../../sources/instruments/open-instrument.js';
import {
  frameChips,
  HRP_CHANNELS,
  PREAMBLE_CODE,
} from '../../../../sources/instruments/simulator/hrp-frame.js';
import { Simulation } from '../../../../sources/instruments/simulator/simulation.js';
import type { SampleBlock } from '../../../../src/model/block.js';
import { filteredPower, meanLevelDb } from '../../../support/direct-reading.js';
import { dB } from '../../../support/signal.js';

function renderer(address: string, sampleRateHz: number, centerHz: number) {
  return new Simulation(parseAddress(address)).through({ sampleRateHz, centerHz, flatShare: 0.42 });
}

function record(address: string, rateHz: number, centerHz: number, seconds = 1e-3, from = 0) {
  const render = renderer(address, rateHz, centerHz);
  const stream = { sampleRateHz: rateHz, centerHz, complex: centerHz !== 0 };
  return { stream, samples: render(from * rateHz, Math.round(seconds * rateHz)), firstIndex: 0 };
}

const dbm = (block: SampleBlock, hz: number) => meanLevelDb(block, hz) + 10;

describe('the HRP frame', () => {
  it('has a preamble code of 64 pulses with perfect periodic autocorrelation', () => {
    const correlation = PREAMBLE_CODE.map((_, shift) =>
      PREAMBLE_CODE.reduce((sum, chip, k) => sum + chip * PREAMBLE_CODE[(k + shift) % 127], 0),
    );
    expect(correlation).toEqual([64, ...new Array(126).fill(0)]);
  });

  it.each([
    [0, 141],
    [20, 189],
  ])('with 64 symbols of SYNC and %i bytes lasts %i µs', (payloadBytes, microseconds) => {
    const chips = frameChips({ syncSymbols: 64, payloadBytes }, 1);
    expect(Math.round(chips.length / 499.2)).toBe(microseconds);
  });

  it('has the channels of the standard', () => {
    expect(HRP_CHANNELS.map(({ centerHz }) => centerHz / 1e6)).toEqual([
      499.2, 3494.4, 3993.6, 4492.8, 3993.6, 6489.6, 6988.8, 6489.6, 7488, 7987.2, 8486.4, 7987.2,
      8985.6, 9484.8, 9984, 9484.8,
    ]);
  });
});

describe('sim:tag', () => {
  it('reads its stated level at its strongest preamble line, and nowhere more', () => {
    // Lines stand 499.2/508 MHz apart, and the spectrum is even and flat to 125 MHz.
    const levels = [25e6, 75e6, 125e6].flatMap((offsetHz) => {
      const block = record('sim:tag?channel=9&level=-42', 64e6, 7987.2e6 + offsetHz);
      const lines = Array.from({ length: 160 }, (_, line) => (line * 499.2e6) / 508);
      return lines
        .filter((hz) => Math.abs(hz - offsetHz) <= 25e6)
        .map((hz) => dbm(block, 7987.2e6 + hz));
    });
    expect(Math.max(...levels)).toBeGreaterThan(-42.05);
    expect(Math.max(...levels)).toBeLessThan(-41.98);
  });

  it('reads the same through any rate and centre, complex or real', () => {
    const levels = [
      record('sim:tag?channel=0&payload=20', 7.3e6, 601e6),
      record('sim:tag?channel=0&payload=20', 61.44e6, 580e6),
      record('sim:tag?channel=0&payload=20', 2e9, 0),
    ].map((block) => dbm(block, 600e6));
    expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(0.02);
  });

  it('falls off as a root raised cosine, and has no aliases', () => {
    // One chip rate apart the chips' own spectrum repeats, which leaves the pulse's.
    const at = (hz: number) =>
      dbm(record('sim:tag?noise=-200', 10e6, 6489.6e6 + hz), 6489.6e6 + hz);
    const raisedCosine = (hz: number) => (1 + Math.cos((Math.PI * (hz - 125e6)) / 250e6)) / 2;
    expect(at(324e6) - at(324e6 - 499.2e6)).toBeCloseTo(
      dB(raisedCosine(324e6) / raisedCosine(175.2e6)),
      1,
    );
    expect(at(400e6)).toBeLessThan(-190);
  });

  it('has an echo that lowers the level at some frequencies and raises it at none', () => {
    const [still, moving] = [0, 6.5].map((from) => record('sim:tag', 40e6, 6489.6e6, 1e-3, from));
    const changes = Array.from({ length: 12 }, (_, k) => 6484e6 + k * 1e6).map(
      (hz) => dbm(moving, hz) - dbm(still, hz),
    );
    expect(Math.max(...changes)).toBeLessThan(0.01);
    expect(Math.min(...changes)).toBeLessThan(-6);
  });

  it('stops when told to', () => {
    expect(dbm(record('sim:tag?stop=1', 10e6, 6489.6e6, 0.011, 1), 6489.6e6)).toBeLessThan(-88);
  });

  it('has a clock harmonic in GPS L1 as a fault', () => {
    expect(dbm(record('sim:tag?fault=gnss&noise=-130', 10e6, 1575e6), 1574.4e6)).toBeCloseTo(
      -80,
      1,
    );
  });
});

describe('the other signals', () => {
  it.each([100e6, 0])('tones and noise have their levels with the centre at %d', (centerHz) => {
    const hz = centerHz + 2e6;
    expect(dbm(record(`sim:tone?frequency=${hz}&level=-30`, 10e6, centerHz), hz)).toBeCloseTo(
      -30,
      2,
    );
    // The filter's noise bandwidth is 1.0645 MHz.
    const noise = dbm(record('sim:noise?noise=-80', 10e6, centerHz, 0.02), hz);
    expect(Math.abs(noise - (-80 + dB(1.0645)))).toBeLessThan(0.15);
  });

  it.each([100e6, 0])('an impulse peaks at 2·area·Bimp volts with the centre at %d', (centerHz) => {
    const block = record('sim:pulses?area=1e-8&prf=1003', 10e6, centerHz);
    const peak = Math.max(...filteredPower(block, centerHz + 2e6));
    expect(Math.abs(dB(peak) - dB((2 * 1e-8 * 1.5054e6) ** 2))).toBeLessThan(0.25);
  });

  it('the radar has its level at its strongest, and the slope of a Ricker wavelet', () => {
    expect(dbm(record('sim:radar', 5e6, 400e6, 5e-3), 400e6)).toBeCloseTo(-50, 1);
    const octaveUp = dB((4 * Math.exp(-3)) ** 2);
    expect(dbm(record('sim:radar', 5e6, 800e6, 5e-3), 800e6)).toBeCloseTo(-50 + octaveUp, 1);
  });
});

describe('a sim: address', () => {
  it.each(['sim:tag?fault=leakage', 'sim:radar?frequency=6G'])('%s cuts anywhere', (address) => {
    const render = renderer(address, 10e6, 6490e6);
    const whole = render(0, 5000);
    const parts = [...render(0, 777), ...render(777, 1), ...render(778, 4222)];
    expect(Math.max(...parts.map((value, i) => Math.abs(value - whole[i])))).toBeLessThan(1e-7);
  });

  it('is seeded', () => {
    const [a, again, b] = [3, 3, 4].map((seed) =>
      renderer(`sim:noise?seed=${seed}`, 1e6, 1e9)(0, 9),
    );
    expect(again).toEqual(a);
    expect(b).not.toEqual(a);
  });

  it('is labelled, calibrated and finite unless asked to be endless', async () => {
    const input = await openInstrument('sim:noise?seconds=0.025', { sampleRateHz: 1e6 });
    const blocks = await lastValueFrom(input.blocks$.pipe(toArray()));
    expect(blocks.map(({ firstIndex }) => firstIndex)).toEqual([0, 10_000, 20_000]);
    expect(input.totalSamples).toBe(25_000);
    const endless = await openInstrument('sim:noise', { endless: true });
    expect(endless.totalSamples).toBeUndefined();
    const { stream } = await firstValueFrom(endless.blocks$);
    expect(stream.origin).toMatchObject({ simulated: true, fullScaleDbm: 10 });
  });

  it.each([
    ['sim:tags', /no "tags".*sim:tag, sim:radar/],
    ['sim:tag?chanel=9', /no parameter "chanel".*channel/],
    ['sim:tag?channel=16', /channel is "16".*0 to 15/],
    ['sim:tag?level=', /level is ""/],
    ['sim:noise?spur=1G', /1575.42M@-70/],
    ['sim:noise?rate=0', /sample rate 0/],
  ])('%s is refused with the remedy', async (address, message) => {
    await expect(openInstrument(address)).rejects.toThrow(message);
  });
});
