import {
  concat,
  lastValueFrom,
  map,
  ReplaySubject,
  take,
  tap,
  throwError,
  type Observable,
} from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { calibrate } from '../../../operators/calibrate.js';
import { compareTo } from '../../../operators/compare-to.js';
import { detect } from '../../../operators/detect.js';
import { maxHold } from '../../../operators/max-hold.js';
import { measure } from '../../../operators/measure.js';
import { openInstrument } from '../../../sources/instruments/open-instrument.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { sweep, type SweepOptions } from '../../../sources/sweep/sweep.js';
import type { Tuner, Tuning } from '../../../sources/tuner.js';
import { LimitlineError } from '../../../src/errors.js';
import { findClass } from '../../../src/limits/classes.js';
import { requestsFor } from '../../../src/limits/requests.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { SampleBlock } from '../../../src/model/block.js';
import type { Result } from '../../../src/model/result.js';
import { dB } from '../../support/signal.js';

const requests = requestsFor([rss220.indoor]);

function judge(
  blocks$: Observable<SampleBlock>,
  results$ = new ReplaySubject<Result>(1),
  limitClass = rss220.indoor,
) {
  const holds$ = blocks$.pipe(detect(requests, { threads: 1 }), calibrate(), maxHold());
  return lastValueFrom(
    holds$.pipe(
      compareTo(limitClass),
      tap((result) => results$.next(result)),
    ),
  );
}

/** Changes what the radio gives at the `count`th tuning, from 1. */
type Fault = (blocks$: Observable<SampleBlock>, count: number) => Observable<SampleBlock>;

async function run(
  address: string,
  [from, to]: number[],
  options: Partial<SweepOptions> = {},
  fault?: Fault,
) {
  const radio = await openTuner(address);
  const tunings: Tuning[] = [];
  const tune = (tuning: Tuning) => {
    tunings.push(tuning);
    return fault?.(radio.tune(tuning), tunings.length) ?? radio.tune(tuning);
  };
  const tuner: Tuner = { ...radio, tune, close: () => radio.close() };
  const results$ = new ReplaySubject<Result>(1);
  const range = { fromHz: from * 1e6, toHz: to * 1e6 };
  const verdicts: string[] = [];
  results$.subscribe(({ verdict }) => verdict === verdicts.at(-1) || verdicts.push(verdict));
  const result = await judge(sweep(tuner, { ...range, requests, results$, ...options }), results$);
  const check = (id: string) => result.checks.find((candidate) => candidate.id === id)!;
  const codes = (id: string) => check(id).reasons.map(({ code }) => code);
  return { result, check, codes, tunings, verdicts };
}

const FAST = { dwellSeconds: 0.002 };
/** The usual dwells, with no listening. */
const TIMED = { periodSeconds: 0.001 };

function rmsLevels({ traces }: Result): number[] {
  return traces
    .filter(({ detector }) => detector === 'rms')
    .flatMap(({ levels }) => levels as number[]);
}

describe('a sweep', () => {
  it('of the tag at 20 MS/s agrees with one wide capture within 0.3 dB and 3 MHz', async () => {
    const swept = await run('sim:tag', [6090, 6890], FAST);
    const wide = await judge((await openInstrument('sim:tag?rate=1G&seconds=0.0012')).blocks$);
    const wideLevel = wide.checks.find(({ id }) => id === 'average')!.level!;
    expect(Math.abs(swept.check('average').level! - wideLevel)).toBeLessThan(0.3);
    expect(Math.abs(swept.result.emission!.bandwidthHz - wide.emission!.bandwidthHz)).toBeLessThan(
      3e6,
    );
    // The simulator's own figure, and the −10 dB width of a root raised cosine of 2 ns less its ripple.
    expect(swept.check('average').level).toBeCloseTo(-44, 1);
    expect(Math.abs(swept.result.emission!.bandwidthHz - 647.6e6)).toBeLessThan(6e6);
    expect(swept.result.coverage).toEqual([{ fromHz: 6090e6, toHz: 6890e6 }]);
    expect(swept.check('peak')).toMatchObject({ status: 'pass', rbwHz: 5e6 });
    expect(swept.result.verdict).toBe('pass');
  });

  it.each(['20M', '2.4M'])(
    'at %s reads a flat input flat, through a strong DC spike',
    async (rate) => {
      const span = rate === '20M' ? [3000, 3040] : [3000, 3003];
      const { result } = await run(`sim:noise?rate=${rate}&noise=-80&spike=-15`, span, {
        dwellSeconds: 0.01,
      });
      // The worst of ten milliseconds is 1.5 σ up, and σ is 0.12 dB.
      const errors = rmsLevels(result).map((level) => Math.abs(level - (-80 + dB(1.0645) + 0.2)));
      expect(Math.max(...errors)).toBeLessThan(0.6);
      expect(result.verdict).toBe('pass');
    },
  );

  it.each([3007.5, 3012.5, 3005, 3000, 3020])(
    'measures a tone at %d MHz, on a centre or a join',
    async (mhz) => {
      const { check } = await run(`sim:tone?frequency=${mhz}M&level=-60`, [3000, 3020], FAST);
      expect(check('average').level).toBeCloseTo(-60, 1);
      expect(check('average').status).toBe('fail');
    },
  );

  it('counts no sample from before a retune', async () => {
    // The second tuning is 5 MHz up, so stale samples would show the tone at 6007 MHz.
    const ghost = async (query: string) => {
      const { result } = await run(`sim:tone?frequency=6002M${query}`, [6000, 6010], FAST);
      const traces = result.traces.filter(({ centerHz }) => centerHz === 6012.5e6);
      return Math.max(...rmsLevels({ ...result, traces }));
    };
    expect(await ghost('&settle=0')).toBeCloseTo(-50, 0);
    expect(await ghost('')).toBeLessThan(-88);
  });

  it("calls the radio's image inconclusive, and not a fail", async () => {
    // The mask falls from −41.3 to −70 dBm below 4750 MHz, where the tone's image lands.
    const address = 'sim:tone?frequency=4753M&level=-43';
    const { check, codes, verdicts } = await run(`${address}&image=-20`, [4740, 4760], FAST);
    expect(verdicts).toEqual(['inconclusive']);
    expect(check('average')).toMatchObject({
      status: 'inconclusive',
      frequencyHz: expect.closeTo(4742e6, -5),
    });
    expect(codes('average')).toContain('moves-with-tuning');
    expect((await run(address, [4740, 4760], FAST)).check('average').status).toBe('pass');
  });

  it('goes back with a wider window where a peak limit holds at every frequency', async () => {
    const results$ = new ReplaySubject<Result>(1);
    const tuner = await openTuner('sim:tag');
    const verdict = async (steering: Partial<SweepOptions>) => {
      const blocks$ = sweep(tuner, { fromHz: 6.4e9, toHz: 6.42e9, requests, ...FAST, ...steering });
      return (await judge(blocks$, results$, findClass('eu/generic'))).verdict;
    };
    expect([await verdict({}), await verdict({ results$ })]).toEqual(['inconclusive', 'pass']);
  });

  it('dwells with the meter only where the scan came near the limit', async () => {
    const { result, check } = await run(
      'sim:tone?rate=1M&frequency=100.6M&level=-53',
      [100, 102],
      TIMED,
    );
    expect(check('quasi-peak')).toMatchObject({ status: 'pass', level: expect.closeTo(-53, 1) });
    const long = result.watched.filter(({ seconds }) => seconds > 1);
    expect(long.every(({ fromHz, toHz }) => fromHz > 100.3e6 && toHz < 100.9e6)).toBe(true);
    expect(long.length).toBeGreaterThan(0);
  });

  it('passes pulses whose peak is over the limit and whose quasi-peak is not', async () => {
    // A quarter of the calibration pulse reads 60 − 12 dBµV, and its peak 12 dB more.
    const { check } = await run('sim:pulses?rate=1M&area=5.5e-9', [100, 100.2], TIMED);
    expect(check('quasi-peak').status).toBe('pass');
    expect(Math.abs(check('quasi-peak').level! - (47.96 - 106.99))).toBeLessThan(1.5);
  });

  it('lowers the gain where it clips, but only as far as it is calibrated', async () => {
    const address = 'sim:tone?frequency=6002M&level=-3';
    const lowered = await run(address, [6000, 6020], FAST);
    expect(lowered.tunings.slice(0, 4).map(({ gainDb }) => gainDb)).toEqual([20, 15, 10, 20]);
    expect(lowered.check('average').level).toBeCloseTo(-3, 1);
    expect(lowered.codes('average')).not.toContain('clipped');
    expect(
      (await run(address, [6000, 6020], { ...FAST, gainsDb: [20] })).codes('average'),
    ).toContain('clipped');
  });

  it('does not pass a step whose overload failed to come again at the lower gain', async () => {
    const burst: Fault = (blocks$, count) =>
      blocks$.pipe(tap(({ samples }) => count === 1 && samples.fill(32_767, 5000, 5002)));
    const { result, codes, tunings } = await run('sim:noise', [6000, 6005], FAST, burst);
    expect(tunings.slice(0, 2).map(({ gainDb }) => gainDb)).toEqual([20, 15]);
    expect(result.verdict).not.toBe('pass');
    expect(codes('average')).toContain('clipped');
  });

  it('takes a step again after lost samples, and reports a loss that stays', async () => {
    const lossy =
      (times: number): Fault =>
      (blocks$, count) =>
        blocks$.pipe(
          map((block, k) => (k === 1 && count <= times ? { ...block, breakBefore: 'gap' } : block)),
        );
    expect((await run('sim:noise', [6000, 6005], TIMED, lossy(2))).result.verdict).toBe('pass');
    expect((await run('sim:noise', [6000, 6005], TIMED, lossy(3))).codes('average')).toContain(
      'gap',
    );
  });

  it('never passes a dead input', async () => {
    const dead: Fault = (blocks$) =>
      blocks$.pipe(map((block) => ({ ...block, samples: block.samples.fill(77) })));
    expect((await run('sim:noise', [6000, 6005], TIMED, dead)).codes('average')).toContain(
      'dead-input',
    );
  });

  it('names a step where the radio went elsewhere', async () => {
    const onWarning = vi.fn();
    const astray: Fault = (blocks$, count) =>
      blocks$.pipe(
        map((block) =>
          count === 2 ? { ...block, stream: { ...block.stream, centerHz: 6e9 } } : block,
        ),
      );
    const { result } = await run('sim:noise', [6000, 6010], { ...FAST, onWarning }, astray);
    expect(result.coverage).toEqual([{ fromHz: 6000e6, toHz: 6005e6 }]);
    expect(onWarning).toHaveBeenCalledExactlyOnceWith(
      expect.stringMatching(/^Not covered: 6.005 GHz to 6.01 GHz/),
    );
  });

  it('repeats until a pass raises nothing', async () => {
    const warmingUp: Fault = (blocks$, count) =>
      blocks$.pipe(
        map((block) => ({
          ...block,
          samples: block.samples.map((code) => code * Math.min(count, 3)),
        })),
      );
    const labels: string[] = [];
    const options = {
      ...FAST,
      untilStable: true,
      onProgress: ({ label }: { label: string }) => labels.push(label.split(' at')[0]),
    };
    const { check } = await run(
      'sim:tone?frequency=6002M&level=-54',
      [6000, 6005],
      options,
      warmingUp,
    );
    expect(labels).toEqual(['Scan', 'Pass 2', 'Pass 3', 'Pass 4', 'Peak']);
    expect(check('average').level).toBeCloseTo(-54 + dB(9), 1);
  });

  it('neither passes nor fails on the way, until it knows', async () => {
    const legal = await run('sim:tag?sync=16&level=-46', [6470, 6510], { dwellSeconds: 0.006 });
    const hot = await run('sim:tone?frequency=6027M&level=-40', [6000, 6030], FAST);
    expect([legal.verdicts, hot.verdicts]).toEqual([
      ['inconclusive', 'pass'],
      ['inconclusive', 'fail'],
    ]);
  });

  it.each([6010, 6040])('keeps the fail that it resumes, up to %d MHz', async (to) => {
    const first = await run('sim:tone?frequency=6002M&level=-40', [6000, 6010], FAST);
    // The tone is gone by now, so only the earlier result can fail.
    const { verdicts, result } = await run('sim:noise', [6000, to], {
      ...FAST,
      resume: first.result,
    });
    expect(verdicts).toEqual(['fail']);
    expect(result).toMatchObject({ coverage: [{ fromHz: 6e9, toHz: to * 1e6 }], captures: [{}] });
  });

  it('is steered alike however seldom the results come by themselves', async () => {
    const address = 'sim:tone?frequency=4753M&level=-43&image=-20';
    const results$ = new ReplaySubject<Result>(1);
    const options = { fromHz: 4740e6, toHz: 4760e6, requests, results$, ...FAST };
    await sweep(await openTuner(address), options)
      .pipe(measure({ limits: rss220.indoor, pace: 'last' }))
      .forEach((result) => results$.next(result));
    const { checks } = await lastValueFrom(results$.pipe(take(1)));
    expect(checks).toEqual((await run(address, [4740, 4760], FAST)).result.checks);
  });

  it('keeps what it measured when the radio is lost, and resumes with the step that was cut', async () => {
    const results$ = new ReplaySubject<Result>(1);
    const radio = await openTuner('sim:noise');
    const lost$ = throwError(() => new LimitlineError('Lost.'));
    const tune = (tuning: Tuning) =>
      tuning.centerHz < 6030e6
        ? radio.tune(tuning)
        : concat(radio.tune(tuning).pipe(take(1)), lost$);
    const range = { fromHz: 6000e6, toHz: 6060e6 };
    await expect(
      judge(sweep({ ...radio, tune }, { ...range, requests }), results$),
    ).rejects.toThrow('Lost.');
    const resume = await lastValueFrom(results$.pipe(take(1)));
    expect(resume.verdict).toBe('inconclusive');
    const { tunings, result } = await run('sim:noise', [6000, 6060], {
      resume,
      results$: undefined,
    });
    expect(result).toMatchObject({ verdict: 'pass', coverage: [range] });
    expect(tunings.map(({ centerHz }) => centerHz / 1e6)).toEqual([6032.5, 6047.5, 6052.5]);
  });
});
