import fc from 'fast-check';
import { from, lastValueFrom } from 'rxjs';
import { expect, it } from 'vitest';
import { quasiPeakOfImpulses } from '../../bench/campaign/meter.js';
import { calibrate } from '../../operators/calibrate.js';
import { compareTo } from '../../operators/compare-to.js';
import { detect } from '../../operators/detect.js';
import { maxHold } from '../../operators/max-hold.js';
import type { CalibrateOptions } from '../../src/calibration/calibration.js';
import { requestsFor } from '../../src/limits/requests.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { SampleBlock } from '../../src/model/block.js';
import { between, sometimes } from '../support/scenes.js';
import { dB, TestSignal } from '../support/signal.js';
import { checkIn } from '../support/traces.js';

/** Places with their rate, record length and the limit of RSS-220 on a steady tone at a frequency. */
const PLACES = [
  { centerHz: 6489.6e6, rateHz: 10e6, seconds: 4e-3, limit: () => -41.3 },
  {
    centerHz: 4750e6,
    rateHz: 10e6,
    seconds: 4e-3,
    limit: (hz: number) => (hz <= 4750e6 ? -70 : -41.3),
  },
  { centerHz: 1575e6, rateHz: 4e6, seconds: 12e-3, limit: () => -85.3 },
  {
    centerHz: 88e6,
    rateHz: 1e6,
    seconds: 20e-3,
    limit: (hz: number) => (hz <= 88e6 ? -55.2 : -51.7),
  },
];

const SCENES = fc.record({
  place: fc.constantFrom(...PLACES),
  offset: between(-0.25, 0.25),
  // Detectors are true to 0.1 dB on a tone, and 0.25 dB on a burst.
  overDb: fc.oneof(between(0.3, 1), between(1, 20), between(-15, -0.3)),
  amplitude: fc.oneof(between(0.2, 0.9), between(0.2, 0.9), between(1.05, 8)),
  type: fc.constantFrom('f32', 'i16', 'i8', 'u8' as const),
  burst: sometimes(fc.record({ at: between(0.3e-3, 2.5e-3), seconds: between(0.1e-3, 1.2e-3) })),
  fault: sometimes(fc.constantFrom('gap', 'unmarked gap', 'nan', 'short table')),
  gainDb: between(0, 40),
  factorsDb: fc.tuple(between(10, 40), between(10, 40)),
  distanceM: fc.constantFrom(1, 3, 10),
  blockLength: fc.integer({ min: 500, max: 9000 }),
  seed: fc.nat(1e6),
});

type Scene = typeof SCENES extends fc.Arbitrary<infer T> ? T : never;

const toneHz = ({ place, offset }: Scene) => place.centerHz + offset * place.rateHz;

/** Only 1 MHz averages over a millisecond, so only there is a burst's true level a closed form. */
const burstOf = ({ place, burst }: Scene) => (place.rateHz === 10e6 ? burst : undefined);

/** A bench whose full scale puts the tone `overDb` over its limit. */
function benchOf(scene: Scene): CalibrateOptions {
  const { place, gainDb, factorsDb, distanceM, amplitude, overDb, fault } = scene;
  const hz = toneHz(scene);
  const frequenciesHz = [
    place.centerHz - 10e6,
    fault === 'short table' ? hz - 50e3 : place.centerHz + 10e6,
  ];
  const factorDb = factorsDb[0] + ((factorsDb[1] - factorsDb[0]) * (hz - frequenciesHz[0])) / 20e6;
  const share = Math.min(1, (burstOf(scene)?.seconds ?? 1) / 1e-3);
  const eirpDb =
    dB(amplitude ** 2 * share) - gainDb + 106.99 + factorDb + dB(distanceM ** 2) - 104.77;
  const antenna = { factorDbPerM: { source: 'horn', frequenciesHz, valuesDb: factorsDb } };
  return {
    fullScaleDbm: place.limit(hz) + overDb - eirpDb,
    path: [{ gainDb }],
    antenna,
    distanceM,
  };
}

/** The faults fall on the burst, if there is one, so that they hide as much of it as they can. */
function blocksOf(scene: Scene): SampleBlock[] {
  const { place, amplitude, fault, seed, blockLength } = scene;
  const { at = 0, seconds = Infinity } = burstOf(scene) ?? {};
  const signal = new TestSignal({ ...place, seed })
    .noise(1e-4)
    .tone(toneHz(scene), amplitude, at, at + seconds);
  const first = Math.round((at || 1e-3) * place.rateHz);
  const last = first + Math.round(Math.min(seconds, 1e-3) * place.rateHz);
  if (fault === 'nan') signal.values.fill(NaN, 2 * first, 2 * last);
  const [whole] = signal.blocks(fault === 'nan' ? 'f32' : scene.type);
  const lost = fault?.endsWith('gap');
  const runs = lost
    ? [
        [0, first],
        [last, signal.length],
      ]
    : [[0, signal.length]];
  return runs.flatMap(([start, end]) =>
    Array.from({ length: Math.ceil((end - start) / blockLength) }, (_, i) => {
      const firstIndex = start + i * blockLength;
      const samples = whole.samples.subarray(
        2 * firstIndex,
        2 * Math.min(end, firstIndex + blockLength),
      );
      const marked = fault === 'gap' && firstIndex === last;
      return { ...whole, samples, firstIndex, ...(marked && { breakBefore: 'gap' as const }) };
    }),
  );
}

const judged = (blocks: SampleBlock[], bench: CalibrateOptions) =>
  lastValueFrom(
    from(blocks).pipe(
      detect(requestsFor([rss220.indoor]), { threads: 1 }),
      calibrate(bench),
      maxHold(),
      compareTo(rss220.indoor),
    ),
  );

const runs = (numRuns: number) => ({
  seed: Number(process.env.SEED ?? 220),
  numRuns: Number(process.env.RUNS ?? numRuns),
});

it('never passes a level that is truly over the limit', async () => {
  const counts = { pass: 0, fail: 0, inconclusive: 0 };
  const property = fc.asyncProperty(SCENES, async (scene) => {
    const { verdict } = await judged(blocksOf(scene), benchOf(scene));
    counts[verdict]++;
    if (scene.overDb > 0) expect(verdict).not.toBe('pass');
  });
  await fc.assert(property, runs(250));
  // A judge that never passed anything would meet the property too.
  for (const count of Object.values(counts)) expect(count).toBeGreaterThan(10);
});

const nearLimit = fc.oneof(between(0.4, 2), between(-2, -0.4));

it('judges a train of pulses by its true peak in 50 MHz', async () => {
  const trains = fc.record({
    hz: between(6480e6, 6520e6),
    sigma: between(5e-9, 15e-9),
    first: between(5e-6, 20e-6),
    period: between(5e-6, 40e-6),
    overDb: nearLimit,
  });
  const property = fc.asyncProperty(trains, async ({ hz, sigma, first, period, overDb }) => {
    const signal = new TestSignal({ rateHz: 200e6, centerHz: 6500e6, seconds: 100e-6 });
    for (let at = first; at < 95e-6; at += period) signal.pulse(hz, 0.5, at, sigma);
    // A Gaussian through a Gaussian keeps its area, and their widths add in squares.
    const filterSigma = Math.sqrt(Math.LN2) / (Math.PI * 50e6);
    const peakDb = dB(((0.5 * sigma) / Math.hypot(sigma, filterSigma)) ** 2);
    const result = await judged(signal.blocks(), { fullScaleDbm: overDb - peakDb });
    expect(checkIn(result, 'peak')).toMatchObject({
      status: overDb > 0 ? 'fail' : 'pass',
      level: expect.closeTo(overDb, 1),
    });
  });
  await fc.assert(property, runs(40));
});

it('judges a train of impulses by its true quasi-peak, and never passes a short look at one', async () => {
  const trains = fc.record({
    perSecond: between(1, 3).map((exponent) => 10 ** exponent),
    seconds: fc.oneof(fc.constant(1.2), between(0.01, 0.9)),
    overDb: nearLimit,
  });
  const property = fc.asyncProperty(trains, async ({ perSecond, seconds, overDb }) => {
    const signal = new TestSignal({ rateHz: 400e3, centerHz: 300e6, seconds });
    signal.impulses(0.5, 1e-3, perSecond);
    const levelDb = dB(quasiPeakOfImpulses(perSecond)) + dB((0.5 / 400e3) ** 2);
    const { verdict } = await judged(signal.blocks(), { fullScaleDbm: -49.2 + overDb - levelDb });
    if (seconds === 1.2) expect(verdict).toBe(overDb > 0 ? 'fail' : 'pass');
    else expect(verdict).not.toBe(overDb > 0 ? 'pass' : 'fail');
  });
  await fc.assert(property, runs(30));
});
