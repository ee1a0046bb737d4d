import fc from 'fast-check';
import { concat, filter, from, lastValueFrom, of, Subject, take, throwError, toArray } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  calibrate,
  compareTo,
  detect,
  maxHold,
  measure,
  type MeasureOptions,
} from '../../operators/index.js';
import {
  findClass,
  LimitlineError,
  mergeResults,
  requestsFor,
  rss220,
  worstOf,
  type LimitClass,
  type Result,
  type SampleBlock,
} from '../../src/index.js';
import { reloaded } from '../support/results.js';
import { blocksOf, SCENES } from '../support/scenes.js';
import { TestSignal } from '../support/signal.js';
import { checkIn } from '../support/traces.js';

const CENTER = 6500e6;
const BENCH = {
  limits: rss220.indoor,
  setup: { fullScaleDbm: 0 },
  threads: 1,
  pace: 'every',
} as const;
const amplitudeOf = (dbm: number) => 10 ** (dbm / 20);
const quiet = (seconds: number, rateHz = 5e6, centerHz = CENTER) =>
  new TestSignal({ rateHz, centerHz, seconds }).noise(1e-6);
const tone = (dbm: number, seconds = 0.05, centerHz = CENTER) =>
  quiet(seconds, 5e6, centerHz).tone(centerHz + 0.5e6, amplitudeOf(dbm));
const inPieces = (signal: TestSignal, length = 3000) => signal.blocks('f32', () => length);
const changes = (results: Result[]) =>
  results.map(({ verdict }) => verdict).filter((verdict, i, all) => verdict !== all[i - 1]);

type Options = Partial<MeasureOptions<LimitClass>>;

const all = (blocks: SampleBlock[], options?: Options) =>
  lastValueFrom(from(blocks).pipe(measure({ ...BENCH, ...options }), toArray()));
const last = async (...args: Parameters<typeof all>) => (await all(...args)).at(-1)!;

/** A running measurement, whose blocks follow on from each other. */
function running(options?: Options) {
  const [blocks$, results] = [new Subject<SampleBlock>(), [] as Result[]];
  blocks$.pipe(measure({ ...BENCH, ...options })).subscribe((result) => results.push(result));
  let firstIndex = 0;
  const play = (signal: TestSignal) => {
    for (const block of inPieces(signal))
      blocks$.next({ ...block, firstIndex: firstIndex + block.firstIndex });
    firstIndex += signal.length;
    return results.at(-1)!;
  };
  return { play, results, blocks$ };
}

/** 3 dB over the peak limit of 0 dBm in any window; its average, 100 ns in 1 ms, is 3 dB under. */
const pulsed = (signal: TestSignal, at: number) =>
  signal.pulse(CENTER + 3e6, amplitudeOf(3), at, 20e-9);

afterEach(() => void vi.useRealTimers());

describe('a pass', () => {
  it('waits for the slowest detector, at the start and after a reset', () => {
    // In 1 MHz this passes; in the 1 kHz of GPS it is 5 dB over.
    const [signal, reset$] = [tone(-80, 0.05, 1575e6), new Subject<void>()];
    const { play, results } = running({ reset$, updateSeconds: 1e-3 });
    play(signal);
    reset$.next();
    play(signal);
    expect(changes(results)).toEqual(['inconclusive', 'fail', 'inconclusive', 'fail']);
    const early = results[0];
    expect(early.checks.map(({ status }) => status)).toContain('pass');
    expect(early).toMatchObject({
      reasons: [{ code: 'detectors-pending' }],
      headroomDb: null,
    });
    expect([reloaded(early).verdict, mergeResults([early]).verdict]).toEqual([
      'inconclusive',
      'inconclusive',
    ]);
  });

  it('comes before the end, also where a program filters the traces', async () => {
    const results$ = from(inPieces(tone(-50, 0.1), 1e5)).pipe(
      detect(requestsFor([rss220.indoor])),
      filter(({ detector }) => detector === 'rms'),
      calibrate(BENCH.setup),
      maxHold(),
      compareTo(rss220.indoor),
    );
    const verdicts = (await lastValueFrom(results$.pipe(toArray()))).map(({ verdict }) => verdict);
    expect(verdicts.slice(-2)).toEqual(['pass', 'pass']);
  });

  it('is what the input, stopped where every detector has come, would get', async () => {
    let passes = 0;
    const property = fc.asyncProperty(SCENES, async (scene) => {
      const options = {
        limits: findClass(scene.classes[0]),
        updateSeconds: scene.place.seconds / 12,
      };
      const blocks = blocksOf(scene);
      const results = (await all(blocks, options)).slice(0, -1);
      // Holds only rise, so the last pass is the one to doubt.
      const passed = results.findLast(({ verdict }) => verdict === 'pass');
      if (!passed) return;
      passes++;
      const seconds = Math.min(...passed.traces.map(({ watchedSeconds }) => watchedSeconds));
      const stopped = await last(blocksOf(scene, seconds), { ...options, pace: 'last' });
      expect(stopped.verdict).toBe('pass');
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 220),
      numRuns: Number(process.env.RUNS ?? 60),
    });
    expect(passes).toBeGreaterThan(20);
  });

  it('ends with the burst that will swing a settled meter over, and not when the needle gets there', async () => {
    // The limit is −49.2 dBm. This burst charges the detector to 9 dB over it, which the needle shows 0.1 s later.
    const signal = quiet(1.6, 400e3, 300e6).tone(300e6, amplitudeOf(-40), 1.2, 1.205);
    const results = await all(inPieces(signal, 2000), { updateSeconds: 0.01 });
    const lastPass = results.findLast(({ verdict }) => verdict === 'pass')!;
    expect(lastPass.traces[0].watchedSeconds).toBeGreaterThan(1.18);
    expect(lastPass.traces[0].watchedSeconds).toBeLessThan(1.205);
    expect(results.at(-1)!.captures).toHaveLength(1);
  });

  it('waits for the replay of a periodic record', async () => {
    const results = await all(inPieces(tone(-50)), { periodic: true, updateSeconds: 0.005 });
    expect(changes(results)).toEqual(['inconclusive', 'pass']);
    expect(results.filter(({ verdict }) => verdict === 'pass').length).toBeLessThan(3);
  });

  it.each([
    [true, 'inconclusive'],
    [false, 'pass'],
  ])('is withdrawn in a silence; after it, live: %s is %s', (live, after) => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const { play, results } = running({ live });
    expect(play(tone(-50)).verdict).toBe('pass');
    vi.advanceTimersByTime(2100);
    expect(checkIn(results.at(-1)!, 'average')).toMatchObject({
      status: 'inconclusive',
      codes: ['gap'],
    });
    const seen = results.length;
    play(tone(-50));
    expect(changes(results.slice(seen)).at(-1)).toBe(after);
    expect(changes(results.slice(seen)).includes('pass')).toBe(!live);
  });

  it('does not outlive a source that fails, in the result or its file', async () => {
    const results: Result[] = [];
    const blocks$ = concat(
      inPieces(tone(-50)),
      throwError(() => new Error('unplugged')),
    );
    await expect(
      blocks$.pipe(measure(BENCH)).forEach((result) => results.push(result)),
    ).rejects.toThrow('unplugged');
    for (const result of [results.at(-1)!, reloaded(results.at(-1)!)]) {
      expect(checkIn(result, 'average')).toMatchObject({
        status: 'inconclusive',
        level: expect.closeTo(-50, 1),
        codes: ['gap'],
      });
      expect(result.notes).toContain('The input stopped early: unplugged');
    }
  });
});

describe('a fail', () => {
  const wide = () => quiet(3e-3, 200e6);
  const elsewhere = () => wide().tone(CENTER - 70e6, amplitudeOf(-42));
  const options = { updateSeconds: 1e-3 };

  it('stays when f_M moves away from it, in the file too, until a reset', () => {
    const reset$ = new Subject<void>();
    const { play } = running({ ...options, reset$ });
    expect(checkIn(play(pulsed(wide(), 0.5e-3)), 'peak').status).toBe('fail');
    const moved = play(elsewhere());
    expect(checkIn(moved, 'average').frequencyHz).toBeCloseTo(CENTER - 70e6, -5);
    expect([moved.verdict, reloaded(moved).verdict]).toEqual(['fail', 'fail']);
    reset$.next();
    expect(play(elsewhere()).verdict).toBe('pass');
  });

  it('stays in a measurement that goes on from it, which keeps its conditions', async () => {
    const resume = await last(inPieces(pulsed(wide(), 0.5e-3)), {
      safetyMarginDb: 0.5,
      label: 'H',
    });
    const results = await all(inPieces(elsewhere()), { ...options, resume });
    expect(changes(results)).toEqual(['fail']);
    expect(checkIn(results.at(-1)!, 'average').limit).toBe(-41.8);
    expect(results.at(-1)!.captures[0].label).toBe('H');
  });

  it('of the bandwidth waits for the emission to take shape, or for the end', async () => {
    const results = await all(inPieces(tone(-50, 0.06)), { fundamental: true });
    expect(changes(results)).toEqual(['inconclusive', 'fail']);
    expect(checkIn(results.at(-2)!, 'uwb-bandwidth').codes).toEqual(['still-rising']);
    const { play } = running({ fundamental: true });
    const second = tone(-50, 0.1);
    expect(Array.from({ length: 11 }, () => play(second).verdict).slice(-3)).toEqual([
      'inconclusive',
      'inconclusive',
      'fail',
    ]);
  });
});

describe('measure', () => {
  const channel3 = tone(-44, 0.05, 4492.8e6);
  const [fcc, canada] = [findClass('fcc/15.519'), rss220.handheld];

  it('gives a result for each of several classes', async () => {
    const results = await lastValueFrom(
      from(channel3.blocks()).pipe(measure({ ...BENCH, limits: [fcc, canada] })),
    );
    expect(results.map(({ verdict }) => verdict)).toEqual(['pass', 'fail']);
    expect(checkIn(worstOf(results), 'average').marginDb).toBeCloseTo(-26, 1);
  });

  it('judges the same hold under another class, takes a release and forgets it at a reset', () => {
    const [class$, release$, reset$] = [
      new Subject<LimitClass>(),
      new Subject<void>(),
      new Subject<void>(),
    ];
    const { play, results, blocks$ } = running({
      limits: canada,
      safetyMarginDb: 1,
      class$,
      release$,
      reset$,
    });
    expect(play(channel3).verdict).toBe('fail');
    class$.next(fcc);
    expect([results.at(-1)!.verdict, checkIn(results.at(-1)!, 'average').limit]).toEqual([
      'pass',
      -42.3,
    ]);
    release$.next();
    expect(results.at(-1)!.cessation!.deadlineSeconds).toBeCloseTo(10.04, 1);
    reset$.next();
    expect(results.at(-1)).toMatchObject({ traces: [], cessation: null });
    blocks$.complete();
    expect([class$, release$, reset$].map(({ observed }) => observed)).toEqual([
      false,
      false,
      false,
    ]);
  });

  it('judges all the spectra of a file at once', async () => {
    const spectrum = (detector: 'rms' | 'peak', level: number) => ({
      ...({ detector, rbwHz: 1e6, unit: 'dBm', origin: { name: 'a.csv' } } as const),
      frequenciesHz: Float64Array.from({ length: 11 }, (_, i) => CENTER + i * 1e6),
      levels: new Float32Array(11).fill(level),
    });
    const spectra = [spectrum('peak', -60), spectrum('rms', -60), spectrum('rms', -40)];
    const results = await lastValueFrom(
      of(spectra).pipe(measure({ limits: rss220.indoor }), toArray()),
    );
    expect(changes(results)).toEqual(['fail']);
    expect(checkIn(results[0], 'average').marginDb).toBeCloseTo(-1.3, 3);
  });

  it('takes a bare bench for a LISN under mains limits, and says so', async () => {
    const signal = quiet(0.02, 100e3, 1e6).tone(1e6, amplitudeOf(-70));
    const result = await last(signal.blocks(), { limits: findClass('fcc/15.207') });
    expect(checkIn(result, 'quasi-peak').level).toBeCloseTo(36.99, 1);
    expect(result.notes).toContainEqual(expect.stringContaining('No LISN'));
  });

  it("decides nothing where the set-up contradicts the input's own full scale, until told which holds", async () => {
    const signal = tone(-38, 3e-3);
    const blocks = signal.blocks().map((block) => ({
      ...block,
      stream: { ...block.stream, origin: { name: 'a', fullScaleDbm: 0 } },
    }));
    const table = (valuesDb: number[]) => ({
      source: 't',
      frequenciesHz: [1e9, 6e9, 7e9],
      valuesDb,
    });
    const outcome = async (setup: Options['setup']) => {
      const result = reloaded(await last(blocks, { setup }));
      return [
        result.verdict,
        ...checkIn(result, 'average').codes,
        ...result.warnings.map(({ code }) => `warns ${code}`),
      ];
    };
    for (const fullScaleDbm of [-20, 0.6, table([0, 0, 2])]) {
      expect(await outcome({ receiver: { fullScaleDbm } })).toEqual([
        'inconclusive',
        'calibration-conflict',
      ]);
    }
    for (const fullScaleDbm of [0.4, table([5, 0, 0])])
      expect(await outcome({ receiver: { fullScaleDbm } })).toEqual(['fail']);
    expect(await outcome({ fullScaleDbm: -20 })).toEqual(['pass', 'warns calibration-conflict']);
  });

  it('stops a source that is synchronous and endless', async () => {
    const [block] = tone(-50, 0.01).blocks();
    let count = 0;
    function* endless() {
      while (count < 1000) yield { ...block, firstIndex: 50_000 * count++ };
    }
    await lastValueFrom(from(endless()).pipe(measure(BENCH), take(1)));
    expect(count).toBeLessThan(10);
  });

  it.each<object>([
    { uncertaintyDb: NaN },
    { uncertaintyDb: -1 },
    { safetyMarginDb: Infinity },
    { pulseWidthSeconds: 0 },
    { lowestHz: NaN },
    { elevationDeg: 91 },
    { releasedAtSeconds: NaN },
    { certified: '2010-02-30' },
    { certified: 2010 },
    { setup: { uncertaintyDb: NaN } },
    { setup: { path: [{ gainDb: Infinity }] } },
    { spectrumDistanceM: 0 },
    { usable: NaN },
    { pace: 'often' },
    { limits: 'rss-220/indoor' },
    { limits: [] },
    { limits: [fcc, findClass('fcc/15.207')] },
    {
      limits: {
        ...fcc,
        masks: [{ ...fcc.masks[0], segments: [{ fromHz: 0, toHz: 1e9, level: NaN }] }],
      },
    },
  ])('refuses %o', async (options) => {
    await expect(async () => last(channel3.blocks(), options)).rejects.toThrow(LimitlineError);
  });
});
