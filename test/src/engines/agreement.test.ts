import { describe, expect, it } from 'vitest';
import type { ReceiverOptions } from '../../../src/dsp/receiver-options.js';
import { Receiver } from '../../../src/dsp/receiver.js';
import type { Engine } from '../../../src/engines/engine.js';
import { SimdEngine } from '../../../src/engines/simd/simd-engine.js';
import { TfjsEngine } from '../../../src/engines/tfjs/tfjs-engine.js';
import type { Activity } from '../../../src/model/activity.js';
import type { SampleBlock } from '../../../src/model/block.js';
import { BURST_LEVELS, type DetectorRequest, type Trace } from '../../../src/model/trace.js';
import { everyBackend } from '../../support/engines.js';
import { expectNear, holdAll } from '../../support/measure.js';
import { seeded, TestSignal, type SampleType } from '../../support/signal.js';

const SEEDS = Number(process.env.LIMITLINE_TEST_SEEDS ?? 3);
const ENGINES = everyBackend().map((backend) => new SimdEngine(backend, 1));

interface Case {
  blocks: SampleBlock[];
  requests: DetectorRequest[];
  options: ReceiverOptions;
}

function run(engine: Engine, { blocks, requests, options }: Case) {
  const receiver = new Receiver(requests, options, engine);
  const traces = [...blocks.flatMap((block) => receiver.push(block)), ...receiver.end()];
  receiver.close();
  return holdAll(traces);
}

const METERS: DetectorRequest[] = [
  { detector: 'quasi-peak' },
  { detector: 'cispr-average' },
  { detector: 'peak' },
];

// The rates are in RBW, and the lengths in 1/RBW: the reference engine can take only so much.
const KINDS = {
  'rms by spectra': {
    requests: [{ detector: 'rms' }],
    rbwHz: 1e6,
    atHz: 6e9,
    rates: [8, 30],
    lengths: [1000, 1300],
  },
  'rms by channels': {
    requests: [{ detector: 'rms' }],
    rbwHz: 1e6,
    atHz: 6e9,
    rates: [4, 8],
    lengths: [10, 1200],
  },
  'rms in 1 kHz': {
    requests: [{ detector: 'rms', rbwHz: 1e3 }],
    rbwHz: 1e3,
    atHz: 1.2e9,
    rates: [8, 90],
    lengths: [4, 40],
  },
  'peak windows': {
    requests: [{ detector: 'peak', rbwHz: 50e6 }],
    rbwHz: 50e6,
    atHz: 6e9,
    rates: [0.5, 20],
    lengths: [60, 150],
  },
  'band A': { requests: METERS, rbwHz: 200, atHz: 50e3, rates: [4, 30], lengths: [10, 120] },
  'band B': { requests: METERS, rbwHz: 9e3, atHz: 5e6, rates: [4, 30], lengths: [30, 120] },
  'band C/D': { requests: METERS, rbwHz: 120e3, atHz: 400e6, rates: [4, 30], lengths: [30, 120] },
  'band B, decimated': {
    requests: METERS,
    rbwHz: 9e3,
    atHz: 50e6,
    rates: [900, 1200],
    lengths: [10, 20],
  },
} satisfies Record<string, { requests: DetectorRequest[]; [more: string]: unknown }>;

function randomCase(kind: keyof typeof KINDS, seed: number, scale = 1): Case {
  const { requests, rbwHz, atHz, rates, lengths } = KINDS[kind];
  const random = seeded(1000 * seed + Object.keys(KINDS).indexOf(kind));
  const between = (low: number, high: number) => low + (high - low) * random();
  const rateHz = Math.round(rbwHz * between(rates[0], rates[1]));
  const seconds = (scale * between(lengths[0], lengths[1])) / rbwHz;
  // Real samples start at 0 Hz, which only some of these detectors reach at such rates.
  const real = kind.endsWith('decimated') || (!kind.startsWith('band') && random() < 0.4);
  const hz = real ? between(0.22, 0.3) * rateHz : atHz + between(-0.2, 0.2) * rateHz;
  const signal = new TestSignal({ rateHz, centerHz: real ? undefined : atHz, seconds, seed })
    .noise(between(0.005, 0.05))
    .tone(hz, between(0, 0.2), between(0, seconds / 2))
    .impulses(between(0, 0.5), between(0, seconds), between(0, 20) / seconds);
  const type = (['f32', 'i16', 'i8', 'u8'] as SampleType[])[Math.floor(between(0, 4))];
  const halfHz = scale * between(0.3, 1.2) * rbwHz;
  const options = {
    usable: between(0.7, 1),
    fromHz: Math.max(0, hz - halfHz),
    toHz: hz + halfHz,
    updateSeconds: Math.max(1e-4, between(0, seconds)),
  };
  return { blocks: signal.blocks(type), requests, options };
}

function expectAlike(actual: Trace[], expected: Trace[], what: string) {
  const frame = ({ levels, meter, health, burst, ...rest }: Trace) => ({
    ...rest,
    health: { ...health, activity: undefined },
    burst: burst !== undefined,
    channels: levels.length,
    settled: meter?.settled,
  });
  expect(actual.map(frame)).toEqual(expected.map(frame));
  expect(expected.some(({ levels }) => levels.length > 0)).toBe(true);
  expected.forEach(({ detector, levels, health, burst }, i) => {
    for (const key of BURST_LEVELS)
      burst?.[key].forEach((level, k) => expectNear(actual[i].burst![key][k], level, 0.05, key));
    for (const [key, value] of Object.entries(health.activity!)) {
      const own = Number(actual[i].health.activity![key as keyof Activity]);
      const tolerance = key.includes('Db') ? 0.05 : 1e-4 * value;
      expectNear(own, Number(value), tolerance, `${what}, ${key}`);
    }
    levels.forEach((level, k) =>
      expectNear(actual[i].levels[k], level, 0.05, `${what}, ${detector}, channel ${k}`),
    );
  });
}

describe.each(Object.keys(KINDS) as (keyof typeof KINDS)[])('%s', (kind) => {
  const seeds = Array.from({ length: SEEDS }, (_, seed) => seed);

  it.skipIf(process.env.LIMITLINE_TEST_ADDON).each(seeds)(
    'is within 0.05 dB of the reference on every instruction set, seed %d',
    (seed) => {
      const trial = randomCase(kind, seed);
      const expected = run(new TfjsEngine(), trial);
      for (const engine of ENGINES) expectAlike(run(engine, trial), expected, engine.runsOn);
    },
  );

  it.each(seeds)('agrees between instruction sets on long, wide records, seed %d', (seed) => {
    const trial = randomCase(kind, seed, 30);
    const expected = run(ENGINES[0], trial);
    for (const engine of ENGINES.slice(1)) expectAlike(run(engine, trial), expected, engine.runsOn);
  });
});

describe('threads', () => {
  const signal = new TestSignal({ rateHz: 40e6, centerHz: 960e6, seconds: 0.06 })
    .noise(0.05)
    .impulses(0.5, 1e-3, 700);
  const requests: DetectorRequest[] = [
    { detector: 'rms' },
    ...METERS,
    { detector: 'rms', rbwHz: 1e3, fromHz: 961e6, toHz: 962e6 },
  ];
  const trial = { blocks: signal.blocks('i16'), requests, options: {} };

  it.each([0, -1])('change no bit of a result, on engine %d', (index) => {
    const expected = run(ENGINES.at(index)!, trial);
    const threaded = new SimdEngine(everyBackend().at(index)!, 3);
    expect(threaded.pool.hasHasher()).toBe(true);
    for (let round = 0; round < 3; round++) expect(run(threaded, trial)).toEqual(expected);
    // With the calling thread kept from claiming any, the workers run every task that is shared.
    Object.assign((threaded.pool as any).board, { claim: () => undefined });
    expect(run(threaded, trial)).toEqual(expected);
  });

  it('change no bit either when every job runs as late as it may', () => {
    const late = new SimdEngine(everyBackend()[0], 2);
    // A worker that never starts leaves each job to its join.
    Object.assign(late.pool, { workers: 1 });
    expect(run(late, trial)).toEqual(run(ENGINES[0], trial));
  });
});

it('slices a short record by spectra alike on every engine', () => {
  const signal = new TestSignal({ rateHz: 140e6, centerHz: 6e9, seconds: 0.95e-3 })
    .noise(0.01)
    .tone(6.01e9, 0.2, 0.3e-3, 0.5e-3);
  const short: Case = { blocks: signal.blocks(), requests: [{ detector: 'rms' }], options: {} };
  const expected = run(new TfjsEngine(), short);
  expect(expected[0].burst).toBeDefined();
  for (const engine of ENGINES) expectAlike(run(engine, short), expected, engine.runsOn);
});
