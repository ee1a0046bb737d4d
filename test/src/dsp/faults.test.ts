import { describe, expect, it } from 'vitest';
import { detect } from '../../../operators/detect.js';
import type { ReceiverOptions } from '../../../src/dsp/receiver-options.js';
import type { SampleBlock } from '../../../src/model/block.js';
import { clippedCount } from '../../../src/model/health.js';
import { expectNear, measure } from '../../support/measure.js';
import { dB, seeded, TestSignal } from '../../support/signal.js';

const CENTER = 6.5e9;
const RATE = 20e6;
const TONE = CENTER + 3.21987e6;
/** Of the receiver, at this rate. */
const CELL = 65280;
const record = (seconds = 8e-3) => new TestSignal({ rateHz: RATE, centerHz: CENTER, seconds });
const radio = () => record().noise(1e-3).tone(TONE, 0.25);

function healthOf(input: TestSignal | SampleBlock[], options?: ReceiverOptions) {
  return measure(input, detect([{ detector: 'rms' }], options))[0].health;
}

function altered(
  signal: TestSignal,
  change: (value: number, at: number, all: Float32Array) => number,
) {
  signal.values.set(signal.values.map(change));
  return signal;
}

const clamped = (signal: TestSignal, low: number, high: number) =>
  altered(signal, (value) => Math.max(low, Math.min(high, value)));

function zeroed(signal: TestSignal, from: number, count: number) {
  signal.values.fill(0, 2 * from, 2 * (from + count));
  return signal;
}

describe('a dead channel', () => {
  it.each<[string, Parameters<typeof altered>[1]]>([
    ['a constant Q', (value, at) => (at % 2 ? 0.01 : value)],
    ['a constant I', (value, at) => (at % 2 ? value : 0)],
    ['a Q that copies I', (_, at, all) => all[at - (at % 2)]],
  ])('is %s', (_, change) => {
    for (const type of ['f32', 'i16'] as const)
      expect(healthOf(altered(radio(), change).blocks(type)).deadChannel).toBe(true);
  });

  it('is not a computed signal with no Q, nor equal sidebands', () => {
    const noQ = (signal: TestSignal) => altered(signal, (value, at) => (at % 2 ? 0 : value));
    const signals = [
      record().impulses(0.5, 0, 1e5),
      noQ(record().pulse(CENTER, 0.5, 1.6e-3, 1e-4)),
      noQ(record().tone(TONE, 0.5)),
      radio().tone(2 * CENTER - TONE, 0.25),
    ];
    for (const signal of signals)
      for (const type of ['f32', 'i16'] as const)
        expect(healthOf(signal.blocks(type)).deadChannel).toBeUndefined();
  });
});

describe('noise between pulses', () => {
  const pulses = (perSecond: number, seconds?: number) =>
    record(seconds).noise(1e-3).impulses(0.5, 1e-5, perSecond);

  it('shows a dead channel', () => {
    const noQ = altered(pulses(1e5), (value, at) => (at % 2 ? 0 : value));
    expect(healthOf(noQ).deadChannel).toBe(true);
  });

  it('shows zeros to be filled in', () => {
    const signal = pulses(1e5);
    signal.values.fill(0, 20_000, 30_000);
    expect(healthOf(signal).zeroRuns).toBe(1);
  });

  it('shows a rail that only one pulse in each cell reaches', () => {
    expect(clippedCount(healthOf(clamped(pulses(200, 0.04), -0.3, 0.3)))).toBeGreaterThan(0);
    expect(clippedCount(healthOf(pulses(200, 0.04)))).toBe(0);
  });

  it('is the quiet, even where the pulses are too dense to stand 8 σ out', () => {
    // One sample in 20 has a crest of √19, and the noise is 10⁻⁶ over 20 MHz.
    const { activity } = healthOf(pulses(1e6));
    expect(activity).toMatchObject({ bursts: true, crest: expect.closeTo(Math.sqrt(19), 0) });
    expectNear(activity!.quietDbfsPerHz, dB(1e-6 / RATE), 2.5);
  });
});

describe('a rail of any value', () => {
  it.each(['f32', 'i16', 'i8'] as const)('counts every %s value on it', (type) => {
    const blocks = clamped(radio(), -0.17, 0.19).blocks(type);
    const share = (Math.acos(0.17 / 0.25) + Math.acos(0.19 / 0.25)) / Math.PI;
    expectNear(clippedCount(healthOf(blocks)) / blocks[0].samples.length, share, 0.02);
  });

  it('is found in volts, whose source declares no limit', () => {
    const [block] = clamped(
      new TestSignal({ rateHz: 10e9, seconds: 5e-6 }).tone(3.9137e9, 0.45).noise(4e-4),
      -1,
      0.3,
    ).blocks();
    const stream = { ...block.stream, rails: { low: -Infinity, high: Infinity } };
    expectNear(
      clippedCount(healthOf([{ ...block, stream }])) / 5e4,
      Math.acos(2 / 3) / Math.PI,
      0.01,
    );
  });

  it('is not the crest of a clean tone', () => {
    const random = seeded(4);
    for (let trial = 0; trial < 240; trial++) {
      const whole = RATE / Math.ceil(2 + 40 * random());
      const hz = [whole, whole + 10 ** (3 * random() - 1), 10 ** (1 + 6 * random())][trial % 3];
      const type = (['f32', 'i16', 'i8', 'u8'] as const)[trial % 4];
      const signal = new TestSignal({
        rateHz: RATE,
        centerHz: random() < 0.5 ? 0 : undefined,
        seconds: 1e-3,
      })
        .tone(hz, 0.05 + 0.9 * random())
        .noise(random() < 0.5 ? 0 : 10 ** (-8 + 6 * random()));
      expect(healthOf(signal.blocks(type)).clippedValues, `${hz} Hz in ${type}`).toBe(0);
    }
  });

  it('is found under a tone ten times too strong, whose phases repeat', () => {
    const signal = clamped(
      record(2e-3)
        .noise(1e-3)
        .tone(CENTER + 1e5, 4),
      -0.4,
      0.4,
    );
    const share = (2 * Math.acos(0.1)) / Math.PI;
    expectNear(clippedCount(healthOf(signal)) / signal.values.length, share, 0.02);
  });

  it.each<[string, (phase: number) => number]>([
    ['a square wave', (phase) => (phase < 0.5 ? 0.4 : -0.4)],
    [
      'a square wave with soft edges',
      (phase) => 0.4 * Math.tanh(9 * Math.sin(2 * Math.PI * phase)),
    ],
    ['Gaussian pulses', (phase) => 0.4 * Math.exp(-((40 * (phase - 0.5)) ** 2))],
  ])('is not the level at which a computed signal rests: %s', (_, shape) => {
    const signal = altered(new TestSignal({ rateHz: RATE, seconds: 2e-3 }), (_, at) =>
      shape((at / 267.4123) % 1),
    );
    for (const type of ['f32', 'i16'] as const)
      expect(clippedCount(healthOf(signal.blocks(type)))).toBe(0);
  });

  it('is not the top of impulses, nor of a few codes of noise', () => {
    expect(clippedCount(healthOf(record().impulses(0.4, 0, 1e5)))).toBe(0);
    expect(clippedCount(healthOf(record().impulses(0.4, 0, 1e5).noise(1e-4).blocks('i16')))).toBe(
      0,
    );
    for (const size of [0.002, 0.006, 0.02])
      expect(clippedCount(healthOf(record().noise(size).blocks('i8')))).toBe(0);
  });
});

describe('what drives the converter to its rails', () => {
  const driven = (hz: number) => record(2e-3).noise(1e-4).tone(hz, 1.5).blocks('i16');

  it('is out of view beyond the usable share, or the range asked for', () => {
    expect(healthOf(driven(CENTER + 9.5e6)).clippedOutOfView).toBe(true);
    expect(healthOf(driven(TONE), { toHz: CENTER }).clippedOutOfView).toBe(true);
    expect(healthOf(driven(TONE), { fromHz: CENTER }).clippedOutOfView).toBeUndefined();
  });

  it('is looked for only where something clipped', () => {
    const [block] = record(2e-3)
      .noise(1e-4)
      .tone(CENTER + 9.5e6, 0.5)
      .blocks();
    expect(healthOf([block]).clippedOutOfView).toBeUndefined();
    expect(healthOf([{ ...block, overrange: true }]).clippedOutOfView).toBe(true);
  });
});

describe('zeros in a noisy record', () => {
  it.each([
    [0, 5000],
    [30_001, 128],
    [CELL - 70, 128],
    [CELL - 5, 3000],
    [CELL - 3000, 2950],
    [40_000, 100_000],
    [155_000, 5000],
  ])('are one run from sample %d for %d, and no burst', (from, count) => {
    for (const type of ['f32', 'i16'] as const) {
      const { zeroRuns, activity } = healthOf(
        zeroed(radio().tone(CENTER, 0.5), from, count).blocks(type),
      );
      expect(zeroRuns).toBe(1);
      expect(activity).toMatchObject({ bursts: false, frames: 0, recordSeconds: 8e-3 });
      expectNear(activity!.quietDbfsPerHz, dB(0.25 ** 2 / RATE), 0.1);
      expectNear(activity!.offsetCapDbfs, dB(0.75 ** 2), 0.1);
    }
  });

  it('are found after a long silent start, however the blocks are cut', () => {
    const signal = zeroed(zeroed(radio(), 0, CELL + 100), 100_000, 200);
    expect(healthOf(signal).zeroRuns).toBe(2);
    expect(healthOf(signal.blocks('f32', () => 101))).toEqual(healthOf(signal));
  });

  it('are not a shorter run, silence around a computed signal, or a few codes of noise', () => {
    const inputs = [
      zeroed(radio(), 30_001, 127).blocks(),
      ...(['f32', 'i16', 'i8'] as const).flatMap((type) => [
        record().tone(TONE, 0.1, 1e-3, 2.5e-3).blocks(type),
        record().pulse(TONE, 0.5, 1e-3, 1e-6).blocks(type),
        record().impulses(0.5, 0, 1e3).blocks(type),
      ]),
      ...[0.002, 0.003, 0.006].map((size) => record().noise(size).blocks('i8')),
    ];
    for (const blocks of inputs) expect(healthOf(blocks).zeroRuns).toBeUndefined();
  });
});
