import { lastValueFrom, map, ReplaySubject, tap } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { measure } from '../../../operators/measure.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { listeningPlaces } from '../../../sources/sweep/listen.js';
import { SweepPlan } from '../../../sources/sweep/plan.js';
import { sweep, type SweepOptions } from '../../../sources/sweep/sweep.js';
import type { Tuner } from '../../../sources/tuner.js';
import { requestsFor } from '../../../src/limits/requests.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { CaptureConditions, Result } from '../../../src/model/result.js';
import { toneResult } from '../../support/report-fixtures.js';

const requests = requestsFor([rss220.indoor]);
/** Two steps of a slow radio. */
const RANGE = { fromHz: 6489e6, toHz: 6491e6, requests };

/** Each step begins just after a frame. */
const shyTag = (seconds: number, more = '&fault=power') =>
  `sim:tag?rate=4M&settle=0.004&interval=${seconds}${more}`;

async function run(
  radio: string | Tuner,
  options: Partial<SweepOptions> = {},
  capture: CaptureConditions = {},
) {
  const results$ = new ReplaySubject<Result>(1);
  const [stages, warnings]: string[][] = [[], []];
  const blocks$ = sweep(typeof radio === 'string' ? await openTuner(radio) : radio, {
    ...{ ...RANGE, results$, ...options },
    onProgress: ({ label }) => stages.push(label.split(' at')[0]),
    onWarning: (message) => warnings.push(message),
  });
  const result = await lastValueFrom(
    blocks$.pipe(
      measure({ limits: rss220.indoor, threads: 1, pace: 'last', ...capture }),
      tap((each) => results$.next(each)),
    ),
  );
  const count = (stage: string) => stages.filter((name) => name === stage).length;
  const codes = result.checks.flatMap(({ reasons }) => reasons.map(({ code }) => code));
  return { result, count, warnings, codes };
}

describe('a plan', () => {
  it.each([
    [{ periodSeconds: 0.25 }, 0.2685],
    [{ periodSeconds: 0.25, frameLengthSeconds: 0.1 }, 0.3635],
    [{ periodSeconds: 0.25, dwellSeconds: 0.01 }, 0.01],
  ])('with %o dwells for %d s at every kind of step', async (options, seconds) => {
    const plan = new SweepPlan(await openTuner('sim:noise'), { ...RANGE, ...options });
    const steps = [...plan.steps, ...plan.again(RANGE, 6496.5e6, 0), ...plan.forPeak(6490e6)];
    expect(steps.map(({ dwellSeconds }) => dwellSeconds)).toEqual(
      Array(3).fill(expect.closeTo(seconds, 6)),
    );
  });

  it.each(['periodSeconds', 'frameLengthSeconds'])(
    'refuses a %s that is no number',
    async (key) => {
      const tuner = await openTuner('sim:noise');
      expect(() => new SweepPlan(tuner, { ...RANGE, [key]: NaN })).toThrow(key);
    },
  );

  it("is probed at its strongest step, and every 400 MHz of the class's band", async () => {
    const plan = new SweepPlan(await openTuner('sim:noise'), { fromHz: 1e9, toHz: 12e9, requests });
    const [first, ...probesHz] = listeningPlaces(toneResult(-50), plan).map((s) => s.centerHz);
    expect(Math.abs(first - 6.5e9)).toBeLessThan(10e6);
    expect(probesHz).toHaveLength(19);
    expect(probesHz.every((hz) => hz > 3.1e9 && hz < 10.6e9)).toBe(true);
  });
});

describe('a sweep', () => {
  it('waits out a period that is given, without listening', async () => {
    const { result, count } = await run(shyTag(0.25), { periodSeconds: 0.25 });
    expect([result.verdict, count('Listen'), count('Longer scan')]).toEqual(['fail', 0, 0]);
  });

  it('takes up the period that its results state', async () => {
    const { result, count } = await run(shyTag(0.25), {}, { periodSeconds: 0.25 });
    expect([result.verdict, count('Listen'), count('Longer scan')]).toEqual(['fail', 0, 2]);
  });

  it('needs nothing more if the scan shows a short period', async () => {
    const { result, count } = await run(shyTag(0.005, '&level=-48'));
    expect([result.verdict, count('Listen'), count('Longer scan')]).toEqual(['pass', 0, 0]);
  });

  it.each([
    [0.05, '&fault=power', 'fail', 1],
    [0.05, '&level=-48', 'pass', 1],
  ])(
    'finds a period of %d s, and takes the other step again (%s)',
    async (seconds, more, verdict, listens) => {
      const { result, count, warnings } = await run(shyTag(seconds, more));
      expect([result.verdict, count('Listen'), count('Longer scan')]).toEqual([
        verdict,
        listens,
        1,
      ]);
      expect(warnings).toEqual([expect.stringMatching(/sends every .* 1 of 2 steps/)]);
    },
  );

  it('listens for longer where one listen holds a single frame', async () => {
    const { result } = await run(shyTag(1, '&level=-48'));
    const periods = result.traces.map(({ health }) => health.activity?.periodSeconds ?? 0);
    expect([result.verdict, Math.max(...periods)]).toEqual(['pass', expect.closeTo(1, 2)]);
  });

  it('says so when bursts show no period', async () => {
    const { count, warnings } = await run('sim:tag?rate=4M&interval=60&stale=0');
    expect([count('Listen'), warnings]).toEqual([2, [expect.stringMatching(/Give --period/)]]);
  });

  it('is not spoilt by samples lost while it listens', async () => {
    const radio = await openTuner('sim:tone?rate=4M&frequency=6490M');
    const tune: Tuner['tune'] = (tuning) =>
      radio
        .tune(tuning)
        .pipe(map((block, k) => (k === 30 ? { ...block, breakBefore: 'gap' } : block)));
    const { result, count } = await run({ ...radio, tune });
    expect([result.verdict, count('Listen') > 0]).toEqual(['pass', true]);
  });

  it('lengthens no dwell that is given, and a resumed one takes those steps again', async () => {
    const [tag, timing] = [shyTag(0.05, '&level=-48'), { periodSeconds: 0.05 }];
    const short = await run(tag, { ...timing, dwellSeconds: 0.044 }, timing);
    expect([short.result.verdict, short.count('Longer scan')]).toEqual(['inconclusive', 0]);
    expect(short.codes).toContain('intermittent');
    for (const dwellSeconds of [undefined, 0.057]) {
      const { result, count } = await run(tag, { resume: short.result, dwellSeconds });
      expect([result.verdict, count('Scan')]).toEqual(['pass', 2]);
    }
  });
});
