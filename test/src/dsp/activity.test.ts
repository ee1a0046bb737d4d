import { describe, expect, it } from 'vitest';
import { detect } from '../../../operators/detect.js';
import type { ReceiverOptions } from '../../../src/dsp/receiver-options.js';
import { NO_LEVEL_DB } from '../../../src/model/activity.js';
import type { SampleBlock, Stream } from '../../../src/model/block.js';
import { expectNear, measure, tracesOf } from '../../support/measure.js';
import { dB, seeded, TestSignal } from '../../support/signal.js';

const CENTER = 6.5e9;
const RATE = 20e6;
const SLICE = 16e-6;
const record = (seconds: number, rateHz = RATE, seed = 1) =>
  new TestSignal({ rateHz, centerHz: CENTER, seconds, seed });
const real = (seconds: number, rateHz = RATE) => new TestSignal({ rateHz, seconds });
const rms = (options: ReceiverOptions = {}) => detect([{ detector: 'rms' }], options);

function activityOf(input: TestSignal | SampleBlock[], options?: ReceiverOptions) {
  const activity = measure(input, rms(options))[0].health.activity!;
  expect(Object.values(activity).every((value) => Number.isFinite(Number(value)))).toBe(true);
  return activity;
}

/** Frames of 256 µs at −20 dBFS, 40 dB above the noise. */
function tag(seconds: number, starts: number[]) {
  const signal = record(seconds).noise(1e-3);
  for (const start of starts) signal.tone(CENTER + 3e6, 0.1, start, start + 256e-6);
  return signal;
}

describe('a steady input', () => {
  it.each([
    ['noise', () => record(0.02).noise(0.01).blocks()],
    ['real noise', () => real(0.2, 4e6).noise(0.01).blocks()],
    ...[0.001, 0.002, 0.006].flatMap((size) =>
      (['i8', 'u8'] as const).map(
        (type) =>
          [`${type} noise of ${size}`, () => record(0.1, 4e6).noise(size).blocks(type)] as const,
      ),
    ),
    [
      'a clean tone',
      () =>
        record(0.01)
          .tone(CENTER + 1234, 0.5)
          .blocks(),
    ],
    ['a clean DC', () => record(0.01).tone(CENTER, 0.5).blocks()],
    ['weak noise on a strong DC', () => record(0.01).tone(CENTER, 0.9).noise(1e-6).blocks()],
    ...[50, 3e3, 20e3, 31.3e3, 45e3].map(
      (hz) =>
        [`a real tone of ${hz} Hz`, () => real(0.03).tone(hz, 0.5).noise(1e-6).blocks()] as const,
    ),
  ])('has no bursts: %s', (_, blocks) => {
    expect(activityOf(blocks())).toMatchObject({ bursts: false, frames: 0, cutDbfs: NO_LEVEL_DB });
  });

  it('gives the density of its noise, under a strong DC too', () => {
    expectNear(
      activityOf(record(5e-3).noise(1e-5).tone(CENTER, 0.9)).quietDbfsPerHz,
      dB(1e-10 / RATE),
      0.2,
    );
    // Against a sine's power of a half, and over half the rate.
    expectNear(activityOf(real(5e-3).noise(0.01)).quietDbfsPerHz, dB(4e-4 / RATE), 0.2);
  });

  it('gives its crest', () => {
    expectNear(activityOf(record(2e-3).tone(CENTER + 1.2345e6, 0.5)).crest, Math.SQRT2, 0.01);
    expect(activityOf(record(2e-3).noise(0.1)).crest).toBeGreaterThan(3);
  });
});

describe('the offset', () => {
  it.each(['f32', 'i16', 'u8'] as const)('is a steady line at the tuning, in %s', (type) => {
    const activity = activityOf(record(7e-3).noise(0.01).tone(CENTER, 0.5).blocks(type));
    expectNear(activity.offsetDbfs, dB(0.25), 0.02);
    expectNear(activity.offsetCapDbfs, dB(0.51 ** 2), 0.1);
  });

  it('is capped at the noise for a keyed carrier', () => {
    const signal = record(6e-3).noise(1e-5).tone(CENTER, 0.1, 2e-3, 4e-3);
    expectNear(activityOf(signal).offsetCapDbfs, -100, 1);
  });

  it.each([RATE, 500e6])('holds little of a tone 100 kHz away, at %d S/s', (rate) => {
    const signal = record(1.234e-3, rate).tone(CENTER + 1e5, 1);
    expect(activityOf(signal).offsetDbfs).toBeLessThan(-dB((Math.PI * 1e5 * 1e-3) ** 2));
  });

  it('is not given for real samples', () => {
    expect(activityOf(real(2e-3).tone(0, 0.5))).toMatchObject({
      offsetDbfs: NO_LEVEL_DB,
      offsetCapDbfs: NO_LEVEL_DB,
    });
  });
});

describe('frames', () => {
  it('are counted, timed and measured', () => {
    const activity = activityOf(tag(0.02, [1e-3, 3.2e-3, 8.2e-3, 12e-3]));
    expect(activity).toMatchObject({
      bursts: true,
      frames: 4,
      cutDbfs: NO_LEVEL_DB,
      recordSeconds: 0.02,
    });
    expectNear(activity.frameSeconds, 256e-6, 1.01 * SLICE);
    expectNear(activity.periodSeconds, 5e-3, SLICE);
    expectNear(activity.frameDbfs, -20, 0.05);
    expectNear(activity.frameOverQuietDb, 40, 0.3);
  });

  it('are not split by a short pause', () => {
    expect(activityOf(tag(2e-3, [0.5e-3, 0.79e-3])).frames).toBe(1);
    expect(activityOf(tag(2e-3, [0.5e-3, 0.83e-3])).frames).toBe(2);
  });

  it('may be noise, or lie between exact zeros, or be one pulse', () => {
    const noisy = record(1.2e-3, 100e6).noise(1e-5);
    noisy.values.set(record(0.3e-3, 100e6).noise(0.05).values, 80e3);
    const clean = record(4e-3).tone(CENTER + 3e6, 0.1, 1e-3, 2.5e-3);
    const pulse = record(100e-6, 2e9).noise(1e-7).pulse(CENTER, 0.5, 50e-6, 0.8e-9);
    for (const signal of [noisy, clean, pulse])
      expect(activityOf(signal)).toMatchObject({ bursts: true, frames: 1, cutDbfs: NO_LEVEL_DB });
  });

  it.each([-100e-6, 2e-3 - 156e-6])('do not count when cut, starting at %d', (start) => {
    const activity = activityOf(tag(2e-3, [start]));
    expect(activity).toMatchObject({ bursts: true, frames: 0, periodSeconds: 0 });
    expectNear(activity.cutDbfs, -20, 0.1);
    expectNear(activity.cutSeconds, 154e-6, 2.1e-6);
    expectNear(activity.quietDbfsPerHz, dB(1e-6 / RATE), 0.3);
  });

  it('are not cut by the end of a stretch while the record runs', () => {
    const signal = record(0.03)
      .noise(1e-3)
      .tone(CENTER + 3e6, 0.1, 5e-3, 25e-3);
    const traces = tracesOf(signal, rms({ updateSeconds: 1e-3 }));
    expect(traces.length).toBeGreaterThan(20);
    expect(traces.every(({ health }) => health.activity)).toBe(true);
    for (const options of [{ updateSeconds: 1e-3 }, {}]) {
      const activity = activityOf(signal, options);
      expect(activity).toMatchObject({ frames: 1, cutDbfs: NO_LEVEL_DB });
      expectNear(activity.frameSeconds, 20e-3, 2 * SLICE);
    }
  });

  it('are joined across the ends of a periodic record, and not counted in its replay', () => {
    const activity = activityOf(tag(2e-3, [-100e-6, 1.9e-3]), { periodic: true });
    expect(activity).toMatchObject({
      periodic: true,
      frames: 1,
      cutDbfs: NO_LEVEL_DB,
      recordSeconds: 2e-3,
    });
    expectNear(activity.frameSeconds, 256e-6, 2 * SLICE);
  });

  it('do not depend on the blocks', () => {
    const signal = tag(0.012, [-1e-4, 3.2e-3, 8e-3]);
    const random = seeded(3);
    expect(activityOf(signal.blocks('i16', () => 1 + Math.floor(9000 * random() ** 3)))).toEqual(
      activityOf(signal.blocks('i16')),
    );
  });
});

it('finds sparse pulses in every slice, and the quiet between them', () => {
  const activity = activityOf(record(1e-3, 200e6).noise(1e-4).impulses(0.5, 0, 1e6));
  expect(activity).toMatchObject({ bursts: true, frames: 0 });
  expectNear(activity.crest, Math.sqrt(199), 0.2);
  expectNear(activity.quietDbfsPerHz, dB(1e-8 / 200e6), 1.5);
});

it.each<[Partial<Stream>, number | undefined]>([
  [{ sampleRateHz: 1e9 }, 1e9],
  [{ origin: { name: '', oscilloscope: true } }, RATE],
  [{}, undefined],
  [{ sampleRateHz: 1e9, origin: { name: '', simulated: true } }, undefined],
  [{ sampleRateHz: 1e9, complex: true, centerHz: CENTER }, undefined],
])("gives an oscilloscope's rate: %j", (stream, rateHz) => {
  const [block] = real(1e-3).noise(0.1).blocks();
  const [trace] = measure([{ ...block, stream: { ...block.stream, ...stream } }], rms());
  expect(trace.scopeRateHz).toBe(rateHz);
});
