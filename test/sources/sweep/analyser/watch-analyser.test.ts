import { once } from 'node:events';
import { connect } from 'node:net';
import { ReplaySubject } from 'rxjs';
import { expect, it, onTestFinished } from 'vitest';
import { measure } from '../../../../operators/measure.js';
import { openAnalyser } from '../../../../sources/index.js';
import { watchAnalyser } from '../../../../sources/sweep/analyser/watch-analyser.js';
import { rss220 } from '../../../../src/limits/rss-220.js';
import type { Result } from '../../../../src/model/result.js';
import { CHANNEL_5, checkOf, codesOf, standIn, tag } from '../../../support/analyser.js';

const PATIENCE = { timeout: 15_000 };

async function watch(address: string) {
  const warnings$ = new ReplaySubject<string>();
  const options = {
    ...CHANNEL_5,
    limits: rss220.indoor,
    warnings$,
    onWarning: (text: string) => warnings$.next(text),
  };
  const analyser = await openAnalyser(address, options);
  const [results, states]: [Result[], string[]] = [[], []];
  const subscription = watchAnalyser(analyser, options)
    .pipe(measure({ ...options, pace: 'every', onHealth: ({ state }) => states.push(state) }))
    .subscribe((result) => results.push(result));
  const stop = () => (subscription.unsubscribe(), analyser.close());
  onTestFinished(stop);
  return { results, states, stop, verdict: () => results.at(-1)?.verdict };
}

it('passes only once its hold has met the frames, and follows a device that rises', async () => {
  const scene = { wide: tag({ periodSeconds: 0.005 }) };
  const analyser = await standIn('rohde-schwarz', scene);
  const { results, states, verdict } = await watch(analyser.address);
  await expect.poll(verdict, PATIENCE).toBe('pass');
  // Five periods of 5 ms, at 1 ms a sweep.
  expect(results.findIndex(({ verdict }) => verdict !== 'inconclusive')).toBe(24);
  expect(codesOf(results[0], 'average')).toContain('intermittent');
  expect(checkOf(results.at(-1)!, 'peak')).toMatchObject({ status: 'pass', rbwHz: 50e6 });
  expect(states.at(-1)).toBe('running');
  scene.wide = tag({ periodSeconds: 0.005, averageDbm: -40 });
  await expect.poll(verdict, PATIENCE).toBe('fail');
  expect(results.at(-1)!.traces).toHaveLength(2);
}, 30_000);

it('takes no trace for which someone changed the unit on the panel', async () => {
  const analyser = await standIn('keysight', { wide: tag() });
  const { results, verdict } = await watch(analyser.address);
  await expect.poll(verdict, PATIENCE).toBe('pass');
  const panel = connect(analyser.port, '127.0.0.1').end('UNIT:POW DBUV\n');
  await once(panel.resume(), 'close');
  await expect.poll(() => codesOf(results.at(-1)!, 'average'), PATIENCE).toContain('gap');
  expect(checkOf(results.at(-1)!, 'average').level).toBeCloseTo(-44, 0);
}, 30_000);

it('withdraws its pass while the analyser is away, reconnects, and still puts it back', async () => {
  const analyser = await standIn('keysight', { wide: tag() }, { left: 'UNIT:POW DBUV' });
  const found = analyser.settings();
  const { results, states, stop, verdict } = await watch(analyser.address);
  await expect.poll(verdict, PATIENCE).toBe('pass');
  analyser.drop();
  await expect.poll(verdict, PATIENCE).toBe('inconclusive');
  expect(states.at(-1)).toBe('stalled');
  await analyser.comeBack();
  await expect.poll(() => states.at(-1), PATIENCE).toBe('running');
  expect(codesOf(results.at(-1)!, 'average')).toContain('gap');
  await stop();
  expect(analyser.settings()).toEqual(found);
}, 30_000);
