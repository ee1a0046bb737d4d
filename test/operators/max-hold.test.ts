import { EMPTY, lastValueFrom, of, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { compareTo } from '../../operators/compare-to.js';
import { maxHold } from '../../operators/max-hold.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { Result } from '../../src/model/result.js';
import type { Trace } from '../../src/model/trace.js';
import { resultOf, toneTrace, type TraceShape } from '../support/traces.js';

const line = (level: number) =>
  toneTrace({ fromHz: 6480e6, toHz: 6500e6, tones: [[6481e6, level]], floor: -300 });

function running(options?: Parameters<typeof compareTo>[1]) {
  const [traces$, reset$] = [new Subject<Trace>(), new Subject<void>()];
  const results: Result[] = [];
  traces$
    .pipe(maxHold({ reset$ }), compareTo(rss220.indoor, options))
    .subscribe((result) => results.push(result));
  return { traces$, reset$, results };
}

it('holds a fail until it is reset, and never changes what it has emitted', () => {
  const { traces$, reset$, results } = running();
  for (const level of [-50, -40, -60]) traces$.next(line(level));
  reset$.next();
  traces$.next(line(-60));
  expect(results.map(({ verdict }) => verdict)).toEqual([
    'pass',
    'fail',
    'fail',
    'inconclusive',
    'pass',
  ]);
  expect(results.map(({ traces }) => traces[0]?.levels[5])).toEqual([
    -50,
    -40,
    -40,
    undefined,
    -60,
  ]);
});

it('lets go of the reset when its source ends', () => {
  const { traces$, reset$ } = running();
  expect(reset$.observed).toBe(true);
  traces$.complete();
  expect(reset$.observed).toBe(false);
});

it('takes an earlier result as the ambient', () => {
  const { traces$, results } = running({ ambient: resultOf([line(-41)]) });
  traces$.next(line(-40));
  expect(results[0].verdict).toBe('inconclusive');
});

it('gives a result even if no trace comes', async () => {
  const result = await lastValueFrom(EMPTY.pipe(maxHold(), compareTo(rss220.indoor)));
  expect(result.reasons[0].code).toBe('nothing-measured');
});

it('says what is missing if the traces were not held', async () => {
  const results$ = of(line(-50) as never).pipe(compareTo(rss220.indoor));
  await expect(lastValueFrom(results$)).rejects.toThrow(/Put maxHold\(\) before it/);
});

it('becomes stable beside the earlier hold that keeps a fail', () => {
  const { traces$, results } = running();
  const range = { fromHz: 6400e6, toHz: 6600e6, watchedSeconds: 0.6 };
  const send = (shape: Partial<TraceShape>) =>
    traces$.next(toneTrace({ ...range, ...shape, round: { traces: 1, span: 1 } }));
  const peak = { detector: 'peak', rbwHz: 50e6, tones: [[6420e6, 3]] } as const;
  send({ tones: [[6420e6, -50]] });
  for (let i = 0; i < 4; i++) {
    send(peak);
    send({ tones: [[6580e6, -45]] });
  }
  expect(results.at(-1)).toMatchObject({ verdict: 'fail', stable: true });
  expect(results.at(-1)!.captures.map(({ phase }) => phase)).toEqual(['measuring', 'kept']);
});
