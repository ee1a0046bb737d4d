import { describe, expect, it } from 'vitest';
import { detect } from '../../../operators/detect.js';
import type { ReceiverOptions } from '../../../src/dsp/receiver-options.js';
import type { SampleBlock } from '../../../src/model/block.js';
import type { Trace } from '../../../src/model/trace.js';
import { expectNear, readAt, tracesOf } from '../../support/measure.js';
import { dB, seeded, TestSignal } from '../../support/signal.js';

const CENTER = 6.5e9;
const TONE = CENTER + 0.7123e6;
const US = 1e-6;
/** Of the 1 MHz filter's impulse response. */
const SIGMA = Math.sqrt(Math.LN2) / (Math.PI * 1e6);

const record = (rateHz: number, seconds: number, seed = 1) =>
  new TestSignal({ rateHz, centerHz: CENTER, seconds, seed });

function traceOf(input: TestSignal | SampleBlock[], options: ReceiverOptions = {}): Trace {
  return tracesOf(input, detect([{ detector: 'rms' }], options)).at(-1)!;
}

function levelsAt(trace: Trace, hz = TONE) {
  const read = (levels = trace.levels) => readAt([{ ...trace, levels }], hz);
  const { energyLevels, onLevels, cutLevels } = trace.burst ?? {};
  return { reading: read(), energy: read(energyLevels), on: read(onLevels), cut: read(cutLevels) };
}

describe.each([
  ['the channelizer at a low rate', 4e6, 800 * US],
  ['the channelizer', 20e6, 200 * US],
  ['the channelizer, in a very short record', 200e6, 40 * US],
  ['power spectra', 1e9, 150 * US],
  ['power spectra, over a wide span', 2e9, 150 * US],
  ['power spectra, in steps of several frames', 250e6, 900 * US],
])('a short record through %s', (_, rateHz, seconds) => {
  /** A carrier 50 dB above the noise in its channel, on between shares of the record. */
  const keyed = (...spans: [number, number][]) => {
    const signal = record(rateHz, seconds).noise(0.1 * Math.sqrt(1e-5 * (rateHz / 1e6)));
    for (const [from, to] of spans) signal.tone(TONE, 0.1, from * seconds, to * seconds);
    return signal;
  };
  /** The filter loses about 1 µs at each end of the record, and 0.15 µs at each of the burst. */
  const slack = (share: number) => 0.05 - dB(1 - (1.4 * US) / (share * seconds));

  it('has no burst if it is steady', () => {
    const signals = [keyed(), keyed([0, 1]), record(rateHz, seconds).tone(TONE, 0.5)];
    for (const signal of [...signals, record(rateHz, seconds)])
      expect(traceOf(signal).burst).toBeUndefined();
  });

  it('gives the energy and the level of a burst inside it', () => {
    const { energy, on, cut } = levelsAt(traceOf(keyed([0.35, 0.6])));
    expectNear(energy, -20 + dB((0.25 * seconds) / 1e-3), 0.15);
    expectNear(on, -20, 0.1);
    expectNear(cut, energy, 0.01);
  });

  it.each([
    [0, 0.3],
    [0.5, 1],
    [0.1, 1],
  ])('knows that it cuts a burst from %d to %d', (from, to) => {
    const { energy, on, cut } = levelsAt(traceOf(keyed([from, to])));
    expectNear(energy, -20 + dB(((to - from) * seconds) / 1e-3), slack(to - from));
    expectNear(on, -20, 0.1);
    expect(cut).toBe(on);
  });

  it('never gives too low a level for a burst, however short', () => {
    for (const length of [3 * US, 5 * US, 9 * US, 14 * US, 19 * US]) {
      const share = length / seconds;
      expect(levelsAt(traceOf(keyed([1 - share, 1]))).cut).toBeGreaterThan(-20.1);
      expect(levelsAt(traceOf(keyed([0.413, 0.413 + share]))).on).toBeGreaterThan(-20.1);
    }
  });

  it('gives the level of the stronger part of a frame', () => {
    const signal = keyed([0.2, 0.9]).tone(TONE, 0.1, 0.65 * seconds, 0.9 * seconds);
    expectNear(levelsAt(traceOf(signal)).on, dB(0.04), 0.15);
  });

  it('keeps a steady carrier whole, under a burst and beside one', () => {
    const beneath = levelsAt(traceOf(keyed([0, 1]).tone(TONE, 0.9, 0.4 * seconds, 0.6 * seconds)));
    expectNear(beneath.energy, dB(0.01 + (0.99 * 0.2 * seconds) / 1e-3), 0.15);
    if (rateHz < 20e6) return;
    const beside = levelsAt(traceOf(keyed([0.3, 0.6]).tone(CENTER - 6e6, 0.1)), CENTER - 6e6);
    expectNear(beside.energy, -20, 0.05);
    // The burst's edges reach 6.7 MHz away with 3.6% of its amplitude.
    expectNear(beside.on, -20, dB(1.036 ** 2));
  });

  it.each([10, 11, 17, 40, 70, 100, 150, 333])('is steady with a train of %d pulses', (pulses) => {
    for (const phase of [0.02, 0.5, 0.9]) {
      const signal = record(rateHz, seconds).noise(1e-6);
      signal.impulses(0.5, (phase * seconds) / pulses, pulses / seconds);
      const { reading, energy, on } = levelsAt(traceOf(signal));
      expect([energy, on], `phase ${phase}`).toEqual([reading, reading]);
    }
  });

  it('is cut with a train of four pulses, whose level is their peak', () => {
    const signal = record(rateHz, seconds).noise(1e-6);
    const { energy, on, cut } = levelsAt(traceOf(signal.impulses(0.5, seconds / 8, 4 / seconds)));
    const peak = (0.5 / rateHz / (SIGMA * Math.sqrt(2 * Math.PI))) ** 2;
    expectNear(energy, dB((4 * peak * SIGMA * Math.sqrt(Math.PI)) / 1e-3), 0.1);
    expectNear(on, dB(peak), 0.1);
    expect(cut).toBe(on);
  });

  it('is cut with a train that stops', () => {
    const signal = record(rateHz, seconds).noise(1e-6);
    const { reading, energy, cut } = levelsAt(
      traceOf(signal.impulses(0.5, seconds / 4, 30 / seconds)),
    );
    expect(energy).toBeLessThan(reading - 0.3);
    expect(cut).toBeGreaterThan(reading + dB(4 / 3) - 0.1);
  });
});

describe('noise', () => {
  it.each([3 * US, 10 * US, 30 * US, 100 * US, 900 * US])('is steady for %d s', (seconds) => {
    for (let seed = 0; seed < 30; seed++)
      expect(traceOf(record(200e6, seconds, seed).noise(0.01)).burst).toBeUndefined();
  });

  it('is a burst where it rises by 6 dB across a wide band, too little for one channel', () => {
    const signal = record(500e6, 30 * US).noise(0.01);
    signal.values.set(record(500e6, 15 * US, 2).noise(0.02).values, signal.values.length / 2);
    const { onLevels, cutLevels, energyLevels } = traceOf(signal).burst!;
    const mean = (levels: Float32Array) =>
      dB(levels.reduce((sum, level) => sum + 10 ** (level / 10), 0) / levels.length);
    const floor = dB((1e-4 * 1.0645e6) / 500e6);
    expect(cutLevels).toEqual(onLevels);
    expect(mean(onLevels)).toBeGreaterThan(floor + 6);
    expectNear(mean(energyLevels), floor + dB(1 + 3 * 0.014), 0.4);
  });
});

describe('a burst', () => {
  const signal = (seconds: number) =>
    record(20e6, seconds)
      .noise(1e-4)
      .tone(TONE, 0.1, 100 * US, 200 * US);

  it('is not given for a record of 1 ms, or a periodic one', () => {
    expect(traceOf(signal(990 * US)).burst).toBeDefined();
    expect(traceOf(signal(1e-3)).burst).toBeUndefined();
    expect(traceOf(signal(300 * US), { periodic: true }).burst).toBeUndefined();
  });

  it('does not depend on the blocks', () => {
    const random = seeded(5);
    const ragged = signal(300 * US).blocks('f32', () => 1 + Math.floor(900 * random()));
    expect(traceOf(ragged).burst).toEqual(traceOf(signal(300 * US)).burst);
  });

  it('is found behind a decimator, and in a record too large to wait for', () => {
    const scope = new TestSignal({ rateHz: 20e9, seconds: 500 * US });
    scope.tone(TONE, 0.1, 200 * US, 350 * US);
    for (const options of [{ fromHz: 6.49e9, toHz: 6.51e9 }, {}]) {
      const { energy, on, cut } = levelsAt(traceOf(scope, options));
      expectNear(energy, -20 + dB(0.15), 0.05);
      expectNear(on, -20, 0.05);
      expectNear(cut, energy, 0.01);
    }
  });
});
