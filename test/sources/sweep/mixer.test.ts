import { lastValueFrom, ReplaySubject, tap } from 'rxjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { measure } from '../../../operators/measure.js';
import { openInstrument } from '../../../sources/instruments/open-instrument.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { SweepPlan } from '../../../sources/sweep/plan.js';
import { sweep, type SweepOptions } from '../../../sources/sweep/sweep.js';
import type { Tuning } from '../../../sources/tuner.js';
import { requestsFor } from '../../../src/limits/requests.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { Result } from '../../../src/model/result.js';
import { emissionOf, standIn, sweepOn } from '../../support/analyser.js';
import { checkIn } from '../../support/traces.js';

const limits = rss220.handheld;
const requests = requestsFor([limits]);

async function run(address: string, given: Omit<SweepOptions, 'requests'>, told = given) {
  const radio = await openTuner(address);
  const tunedHz: number[] = [];
  const tune = (tuning: Tuning) => (tunedHz.push(tuning.centerHz), radio.tune(tuning));
  const results$ = new ReplaySubject<Result>(1);
  const blocks$ = sweep(
    { ...radio, tune, close: () => radio.close() },
    { ...given, requests, results$ },
  );
  const { setup, skipSeconds } = told;
  const result = await lastValueFrom(
    blocks$.pipe(
      measure({ limits, setup, skipSeconds, threads: 1 }),
      tap((latest) => results$.next(latest)),
    ),
  );
  return { result, tunedHz };
}

const MIXERS = [
  { loHz: 5e9, sideband: 'upper' },
  { loHz: 10e9, sideband: 'lower' },
] as const;

describe.each([-44, -38])('a tag on channel 9 at %d dBm', (level) => {
  const tag = `sim:tag?channel=9&level=${level}&interval=0.001&sync=64`;
  let wide: Result;
  beforeAll(async () => {
    const { blocks$ } = await openInstrument(`${tag}&rate=1.25G&seconds=0.0012`);
    wide = await lastValueFrom(blocks$.pipe(measure({ limits, threads: 1 })));
  });

  it.each(MIXERS)(
    'reads as one wide capture does, from a 6 GHz radio on the $sideband sideband',
    async (mixer) => {
      const address = `${tag}&rate=160M&highest=6G&stale=0&lo=${mixer.loHz}&sideband=${mixer.sideband}&loss=7`;
      const setup = { path: [{ ...mixer, lossDb: 7 }] };
      const { result, tunedHz } = await run(address, {
        fromHz: 7.6e9,
        toHz: 8.4e9,
        dwellSeconds: 0.003,
        setup,
      });
      expect(Math.max(...tunedHz)).toBeLessThan(6e9);
      expect([wide.verdict, result.verdict]).toEqual(
        Array(2).fill(level > -41.3 ? 'fail' : 'pass'),
      );
      expect(result.checks.map(({ status }) => status)).toEqual(
        wide.checks.map(({ status }) => status),
      );
      expect(Math.abs(checkIn(result, 'average').level! - level)).toBeLessThan(0.5);
      for (const id of ['average', 'peak'])
        expect(Math.abs(checkIn(result, id).level! - checkIn(wide, id).level!)).toBeLessThan(0.5);
      expect(Math.abs(result.emission!.lowHz - wide.emission!.lowHz)).toBeLessThan(5e6);
      expect(Math.abs(result.emission!.highHz - wide.emission!.highHz)).toBeLessThan(5e6);
    },
  );

  it('reads as one wide capture does, from a spectrum analyser', async () => {
    const analyser = await standIn('rohde-schwarz', { wide: await emissionOf(tag) });
    const range = { fromHz: 7.5e9, toHz: 8.5e9, limits };
    const { result } = await sweepOn(`${analyser.address}?attenuation=20`, range);
    expect(result.checks.map(({ status }) => status)).toEqual(
      wide.checks.map(({ status }) => status),
    );
    for (const id of ['average', 'peak'])
      expect(Math.abs(checkIn(result, id).level! - checkIn(wide, id).level!)).toBeLessThan(0.5);
    expect(Math.abs(result.emission!.bandwidthHz - wide.emission!.bandwidthHz)).toBeLessThan(5e6);
    expect(Math.abs(result.emission!.totalPowerDbm! - wide.emission!.totalPowerDbm!)).toBeLessThan(
      0.5,
    );
  });
});

describe.each(MIXERS)('a sweep on the $sideband sideband', (setup) => {
  const address = `sim:tone?frequency=7993M&level=-30&loss=0&rate=8M&lo=${setup.loHz}&sideband=${setup.sideband}`;
  const options = { fromHz: 7990e6, toHz: 8000e6, dwellSeconds: 0.003, setup };

  it('confirms an excess from a second tuning, and resumes with no step to repeat', async () => {
    const { result } = await run(address, options);
    expect(checkIn(result, 'average')).toMatchObject({
      answer: 'fail',
      level: expect.closeTo(-30, 1),
    });
    expect(result.coverage).toEqual([{ fromHz: 7990e6, toHz: 8000e6 }]);
    const there = result.traces.filter(
      (t) => t.detector === 'rms' && t.fromHz <= 7993e6 && t.toHz >= 7993e6,
    );
    expect(new Set(there.map(({ centerHz }) => centerHz)).size).toBeGreaterThan(1);
    // One step carries the earlier result, and one is for the peak.
    expect((await run(address, { ...options, resume: result })).tunedHz).toHaveLength(2);
  });

  it('waits out skipSeconds at each step, and still dwells in full', async () => {
    const { result } = await run(address, { ...options, skipSeconds: 0.01 });
    expect(Math.min(...result.traces.map(({ watchedSeconds }) => watchedSeconds))).toBeCloseTo(
      0.003,
      6,
    );
  });

  it('is refused if only the detectors know of the mixer', async () => {
    await expect(run('sim:noise', { ...options, setup: {} }, options)).rejects.toThrow(
      /same mixer/,
    );
  });
});

it('says what a radio behind a mixer cannot reach', async () => {
  const radio = await openTuner('sim:noise?highest=6G&lowest=1M');
  const { omissions } = new SweepPlan(radio, {
    fromHz: 4e9,
    toHz: 12e9,
    requests,
    setup: MIXERS[0],
  });
  expect(omissions).toEqual([
    expect.stringMatching(/4 GHz to 5.001 GHz, which lies too near the LO or on its other side/),
    expect.stringMatching(
      /11 GHz to 12 GHz, for which the radio would have to tune 6 GHz to 7 GHz/,
    ),
  ]);
});
