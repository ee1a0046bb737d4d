import { describe, expect, it } from 'vitest';
import { Receiver } from '../../../src/dsp/receiver.js';
import { SimdEngine } from '../../../src/engines/simd/simd-engine.js';
import { everyBackend } from '../../support/engines.js';
import { holdAll } from '../../support/measure.js';
import { dB, seeded, TestSignal } from '../../support/signal.js';

const SEEDS = Number(process.env.LIMITLINE_TEST_SEEDS ?? 3);
const ENGINES = everyBackend().map((backend) => new SimdEngine(backend, 1));

/** The definition: convolve at every half σ, and then twenty times in each σ around the highest. */
function highestByConvolution({ stream, values, length }: TestSignal, hz: number, rbwHz: number) {
  const { sampleRateHz, centerHz, complex } = stream;
  const sigma = (Math.sqrt(Math.LN2) / (Math.PI * rbwHz)) * sampleRateHz;
  const step = (-2 * Math.PI * (hz - centerHz)) / sampleRateHz;
  const [mixedRe, mixedIm] = [new Float64Array(length), new Float64Array(length)];
  for (let n = 0; n < length; n++) {
    const [re, im] = complex ? [values[2 * n], values[2 * n + 1]] : [2 * values[n], 0];
    const [cos, sin] = [Math.cos(step * n), Math.sin(step * n)];
    mixedRe[n] = re * cos - im * sin;
    mixedIm[n] = re * sin + im * cos;
  }
  const bend = Math.exp(-1 / sigma ** 2);
  const powerAt = (t: number) => {
    const first = Math.ceil(t - 5 * sigma);
    let weight = Math.exp(-0.5 * ((first - t) / sigma) ** 2);
    let ratio = Math.exp((t - first - 0.5) / sigma ** 2);
    let [re, im] = [0, 0];
    for (let n = first; n <= t + 5 * sigma; n++, weight *= ratio, ratio *= bend) {
      re += weight * mixedRe[n];
      im += weight * mixedIm[n];
    }
    return re * re + im * im;
  };
  let highest = 0;
  for (let t = 6 * sigma; t < length - 6 * sigma - 1; t += sigma / 2) {
    if (powerAt(t) < 0.7 * highest) continue;
    for (let part = -5; part <= 5; part++)
      highest = Math.max(highest, powerAt(t + (part * sigma) / 20));
  }
  return dB(highest / (2 * Math.PI * sigma ** 2));
}

type Fill = (signal: TestSignal, random: () => number, hz: () => number) => void;

// Each has many crests near its highest, which is where a bound that is too low would lose one.
const SIGNALS: Record<string, Fill> = {
  noise: (signal) => signal.noise(0.1),
  'equal pulses in noise': (signal, random) =>
    signal
      .noise(0.004 * random())
      .impulses(0.5, 0, signal.stream.sampleRateHz / (9 + 50 * random())),
  'pulses that grow by 0.3 dB': (signal, random) => {
    const { length, stream } = signal;
    for (let n = 0, gap = 20 + 60 * random(); n < length; n += gap)
      signal.impulses(0.5 * (1 + (0.035 * n) / length), n / stream.sampleRateHz);
  },
  'pulses of either sign': (signal, random) => {
    for (let n = 0, gap = 2 + Math.floor(6 * random()); n < signal.length; n += gap)
      signal.impulses(random() < 0.5 ? 0.3 : -0.3, n / signal.stream.sampleRateHz);
    signal.noise(1e-3);
  },
  'short bursts of carrier': (signal, random, hz) => {
    const { length, stream } = signal;
    for (let n = 0; n < length; n += 150 + 100 * random()) {
      const sigmaSeconds = (2 + 12 * random()) / stream.sampleRateHz;
      signal.pulse(hz(), 0.3 + 0.02 * random(), n / stream.sampleRateHz, sigmaSeconds);
    }
    signal.noise(0.01);
  },
  'tones in noise': (signal, random, hz) =>
    signal
      .tone(hz(), 0.2)
      .tone(hz(), 0.2 * random())
      .noise(0.02),
};

describe.each(Object.keys(SIGNALS))('the peak of %s', (name) => {
  it.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
    'is that of direct convolution in every rung, seed %d',
    (seed) => {
      const random = seeded(100 * seed + Object.keys(SIGNALS).indexOf(name));
      const rateHz = 20e6 * 30 ** random();
      const real = seed % 3 === 2;
      const centerHz = real ? undefined : 6e9;
      const signal = new TestSignal({ rateHz, centerHz, seconds: 30_000 / rateHz, seed });
      const hz = () => (real ? 0.1 + 0.3 * random() : 6e9 / rateHz + 0.8 * random() - 0.4) * rateHz;
      SIGNALS[name](signal, random, hz);
      // The ends fade, so that it does not matter just where the filter's outputs start to count.
      const { values } = signal;
      values.forEach((value, at) => {
        values[at] = value * Math.min(1, Math.min(at, values.length - at) / 6000) ** 2;
      });
      const held = ENGINES.map((engine) => {
        const receiver = new Receiver([{ detector: 'peak', rbwHz: 50e6 }], {}, engine);
        const traces = [...receiver.push(signal.blocks()[0]), ...receiver.end()];
        receiver.close();
        return holdAll(traces);
      });
      expect(held[0].length).toBeGreaterThan(0);
      const densities = held[0].map(({ levels, rbwHz }) =>
        levels.map((level) => level - dB(rbwHz)),
      );
      const top = Math.max(...densities.flatMap((each) => [...each]));
      held[0].forEach(({ startHz, stepHz, levels, rbwHz }, run) => {
        // Deep between strong lines the filter's cut ends show: see docs/detectors.md.
        const strong = [...levels.keys()].filter((k) => densities[run][k] > top - 10);
        if (strong.length === 0) return;
        const channel = strong[Math.floor(random() * strong.length)];
        const truth = highestByConvolution(signal, startHz + channel * stepHz, rbwHz);
        held.forEach((traces, engine) => {
          const error = traces[run].levels[channel] - truth;
          const what = `${ENGINES[engine].runsOn}, ${rbwHz} Hz at ${rateHz} S/s, channel ${channel}`;
          expect(error, what).toBeGreaterThan(-0.03);
          expect(error, what).toBeLessThan(0.05);
        });
      });
    },
  );
});
