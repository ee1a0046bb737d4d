// These run on the JavaScript backend, and again on tfjs-node from test/system/tensorflow.test.ts.
import { describe, expect, it } from 'vitest';
import { Receiver } from '../../../../src/dsp/receiver.js';
import { selectEngine } from '../../../../src/engines/select.js';
import { scoped, tensorBackend } from '../../../../src/engines/tfjs/backend.js';
import { CrestHold } from '../../../../src/engines/tfjs/crest-hold.js';
import { fft } from '../../../../src/engines/tfjs/fft.js';
import { InverseDft } from '../../../../src/engines/tfjs/inverse-dft.js';
import { PIECE_VALUES, piecesOf } from '../../../../src/engines/tfjs/pieces.js';
import { product } from '../../../../src/engines/tfjs/product.js';
import { extremes, moments } from '../../../../src/engines/tfjs/statistics.js';
import { TfjsEngine } from '../../../../src/engines/tfjs/tfjs-engine.js';
import type { DetectorRequest } from '../../../../src/model/trace.js';
import { expectNear, holdAll } from '../../../support/measure.js';
import { dB, seeded, TestSignal } from '../../../support/signal.js';

const { tf, name } = tensorBackend();
const REAL = Boolean(process.env.LIMITLINE_TEST_TFJS_DIR);
const TURN = 2 * Math.PI;

it('runs on tfjs-node only where the test run names it', () => {
  expect(name).toBe(REAL ? 'tfjs-node' : 'JavaScript');
});

it.each([16, 24, 60])('puts the tone of each frame of %d samples in its bin', (length) => {
  const bins = [1, 7];
  const angles = bins.flatMap((bin) => Array.from({ length }, (_, n) => (TURN * bin * n) / length));
  const frames = {
    re: Float32Array.from(angles, Math.cos),
    im: Float32Array.from(angles, Math.sin),
  };
  const { re, im } = fft(frames, length);
  re.forEach((value, at) => {
    const expected = at % length === bins[Math.floor(at / length)] ? length : 0;
    expect(Math.hypot(value - expected, im[at])).toBeLessThan(1e-4);
  });
});

it.each([
  [24, 16],
  [60, 40],
  [36, 96],
])('transforms %d equal bins to the Dirichlet kernel at %d points', (taps, points) => {
  const dft = new InverseDft(taps, points);
  const delay = 0.3 / points;
  const bins = dft.rows.map(({ tap, part }) =>
    tap < taps ? (part ? Math.sin : Math.cos)(-TURN * tap * delay) : 0,
  );
  const powers = scoped(() => dft.powerOf(tf.tensor(bins, [bins.length, 1])).dataSync());
  expect(powers).toHaveLength(points);
  powers.forEach((power, t) => {
    const angle = Math.PI * (t / points - delay);
    expect(Math.sqrt(power)).toBeCloseTo(Math.abs(Math.sin(taps * angle) / Math.sin(angle)), 3);
  });
});

it('adds up a product that it takes in parts', () => {
  const ramp = Array.from({ length: 200 }, (_, n) => n + 1);
  const sums = scoped(() => {
    const rows = tf.tensor([ramp, ramp.map(() => 1)]);
    return [...product(rows, tf.tensor(ramp, [200, 1])).dataSync()];
  });
  expect(sums).toEqual([(200 * 201 * 401) / 6, (200 * 201) / 2]);
});

describe('the highest crest', () => {
  const [length, taps, sigmaBins] = [32, 48, 6.4];
  const weights = Float32Array.from({ length: taps }, (_, k) =>
    Math.exp(-0.5 * ((k - 23.5) / sigmaBins) ** 2),
  );

  /** Each frame has lines of equal height in `bins`, all in phase at `output`. */
  function heldDb(frames: { height: number; output: number; bins: number[] }[]) {
    const rows = Array.from({ length: 2 * taps }, (_, row) =>
      frames.map(({ height, output, bins }) => {
        const angle = (-TURN * (row % taps) * output) / length;
        return bins.includes(row % taps) ? height * (row < taps ? Math.cos : Math.sin)(angle) : 0;
      }),
    );
    const hold = new CrestHold([{ firstBin: 0, weights }], length);
    scoped(() => hold.add(tf.tensor(rows), 3, length - 2));
    return dB(hold.take()[0]);
  }

  const all = [...weights.keys()];
  const sumOf = (bins: number[]) => bins.reduce((sum, k) => sum + weights[k], 0);

  // 0.01 dB is what the parabola leaves of a pulse.
  it.each([0, 0.1, 0.125, 0.25, 0.4])('is found %d of an output off the samples', (offset) => {
    const crowd = Array.from({ length: 20 }, () => ({ height: 1, output: 10, bins: all }));
    const tallest = { height: 1.01, output: 15 + offset, bins: all };
    expectNear(heldDb([...crowd, tallest]), dB((1.01 * sumOf(all)) ** 2), 0.01);
  });

  it('is found in the quick ripple of the skirts, where the samples are far under the hold', () => {
    const bins = all.filter((k) => Math.abs(k - 23.5) > 8);
    const steady = { height: (0.95 * sumOf(bins)) / weights[23], output: 0, bins: [23] };
    const ripple = { height: 1, output: 15.25, bins };
    expectNear(heldDb([steady, ripple]), dB(sumOf(bins) ** 2), 0.01);
  });
});

it('cuts any batch into pieces that fit, and loses no item', () => {
  const random = seeded(1);
  for (let trial = 0; trial < 40; trial++) {
    const [total, values] = [Math.floor(3000 * random()), Math.ceil(2 ** (20 * random()))];
    let next = 0;
    for (const { first, count } of piecesOf(total, values)) {
      expect(first).toBe(next);
      expect(count * values).toBeLessThanOrEqual(Math.max(values, PIECE_VALUES));
      next += count;
    }
    expect(next).toBe(total);
  }
});

it('keeps a small variance beside a large offset', () => {
  const samples = Float32Array.from({ length: 256 }, (_, n) => 2 ** 23 + (n % 2));
  expect(moments({ samples, complex: false }, 256)[2]).toBe(0.25);
});

it.each([NaN, Infinity, -2e9])('takes %d among the samples for not finite', (value) => {
  const samples = Float32Array.of(0, 1, 2, value, 4, 5);
  expect(extremes({ samples, complex: true }).finite).toBe(false);
});

const METERS: DetectorRequest[] = [{ detector: 'quasi-peak' }, { detector: 'peak' }];
const UWB: DetectorRequest[] = [{ detector: 'rms' }, { detector: 'peak' }];

it.each([
  ['spectra and peaks', UWB, { rateHz: 8e6, centerHz: 6e9, seconds: 4e-4 }],
  ['channels', UWB, { rateHz: 2.4e6, centerHz: 6e9, seconds: 4e-4 }],
  ['meters', METERS, { rateHz: 0.5e6, centerHz: 300e6, seconds: 1e-3 }],
  ['a decimator', METERS, { rateHz: 2e6, centerHz: 5e6, seconds: 2e-3 }],
] as const)('leaves no tensor behind any block: %s', (_, requests, shape) => {
  const [stream, blocks] = REAL ? [{ ...shape, seconds: 10 * shape.seconds }, 25] : [shape, 3];
  const [block] = new TestSignal(stream).noise(0.1).blocks('i16');
  const range = { fromHz: shape.centerHz - 1e4, toHz: shape.centerHz + 1e4 };
  const receiver = new Receiver(requests, { ...range, updateSeconds: 1e-4 }, new TfjsEngine());
  const kept = () => [tf.memory().numTensors, tf.memory().numBytes, tf.backend().numDataIds()];
  const before = kept();
  const traces = [];
  for (let i = 0; i < blocks; i++) {
    traces.push(...receiver.push({ ...block, firstIndex: (i * block.samples.length) / 2 }));
    expect(kept()).toEqual(before);
  }
  traces.push(...receiver.end());
  receiver.close();
  expect(kept()).toEqual(before);
  expect(traces.some(({ levels }) => levels.length > 0)).toBe(true);
});

it.runIf(REAL).each([
  ['rms by spectra and peaks', UWB, { rateHz: 245.76e6, centerHz: 6e9, seconds: 6e-3 }],
  ['rms by channels', UWB, { rateHz: 3.2e6, centerHz: 6e9, seconds: 0.2 }],
  [
    'rms in 1 kHz',
    [{ detector: 'rms', rbwHz: 1e3 }],
    { rateHz: 2.4e6, centerHz: 1.2e9, seconds: 0.1 },
  ],
  ['band C/D', METERS, { rateHz: 2.4e6, centerHz: 300e6, seconds: 1.2 }],
  ['band B', METERS, { rateHz: 2.4e6, centerHz: 10e6, seconds: 0.3 }],
] as const)('agrees with the C over a whole span, in many pieces: %s', (_, requests, shape) => {
  const blocks = new TestSignal(shape)
    .noise(0.01)
    .tone(shape.centerHz + 0.11 * shape.rateHz, 0.05)
    .impulses(0.6, shape.seconds / 7, 5 / shape.seconds)
    .blocks('i16');
  const [actual, expected] = [new TfjsEngine(), selectEngine({ engine: 'wasm' })].map((engine) => {
    const receiver = new Receiver(requests, { updateSeconds: 0.1 }, engine);
    const traces = [...blocks.flatMap((block) => receiver.push(block)), ...receiver.end()];
    receiver.close();
    return holdAll(traces);
  });
  expect(actual.map(({ levels }) => levels.length)).toEqual(
    expected.map(({ levels }) => levels.length),
  );
  expected.forEach(({ detector, levels }, i) =>
    levels.forEach((level, k) => expectNear(actual[i].levels[k], level, 0.05, `${detector} ${k}`)),
  );
});
