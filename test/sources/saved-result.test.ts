import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { isSavedResult, loadResults } from '../../sources/saved-result.js';
import { rss220 } from '../../src/limits/rss-220.js';
import { HEALTHY } from '../../src/model/health.js';
import { mergeByClass } from '../../src/verdict/merge.js';
import { checkIn, resultOf, toneTrace } from '../support/traces.js';

const folder = mkdtempSync(join(tmpdir(), 'limitline-'));
afterAll(() => rmSync(folder, { recursive: true }));

const STORED = 'test/stored/result-1.json';

function saved(content: string | Buffer, name = 'a.json') {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

it('opens a stored result of version 1 whole', async () => {
  const [result] = await loadResults(STORED);
  const { verdict, captures, calibrations, traces } = JSON.parse(readFileSync(STORED, 'utf8'));
  expect(JSON.parse(JSON.stringify(result))).toMatchObject({
    verdict,
    captures,
    calibrations,
    traces,
  });
  // A tone of amplitude 0.1, at a full scale of -25 dBm.
  expect(checkIn(result, 'average').level).toBeCloseTo(-45, 1);
});

it('opens a stored result with a safety margin, which only its title names', async () => {
  const path = 'test/stored/result-1-margin.json';
  const results = await loadResults(path);
  const stored = JSON.parse(readFileSync(path, 'utf8'));
  expect(JSON.parse(JSON.stringify(results))).toMatchObject(
    stored.map(({ verdict, limits, captures, traces, ambientTraces }: any) => ({
      verdict,
      limits,
      captures,
      traces,
      ambientTraces,
    })),
  );
  expect(results.map(({ conditions }) => conditions.safetyMarginDb)).toEqual([3, 3]);
  const limitUnder = (options: object) =>
    checkIn(mergeByClass(results, options)[0], 'average').limit;
  expect(
    [{}, { limits: rss220.indoor }, { safetyMarginDb: 1 }, { safetyMarginDb: 0 }].map(limitUnder),
  ).toEqual([-44.3, -44.3, -42.3, -41.3]);
});

it('opens a stored result with the timing of its samples, and the bounds of a burst', async () => {
  const path = 'test/stored/result-1-burst.json';
  const [result] = await loadResults(path);
  const { captures, calibrations, traces } = JSON.parse(readFileSync(path, 'utf8'));
  expect(JSON.parse(JSON.stringify(result))).toMatchObject({ captures, calibrations, traces });
  // A tone of -40 dBm for the last 100 µs of the record: its energy over 1 ms is 10 dB less.
  expect(checkIn(result, 'average')).toMatchObject({
    status: 'inconclusive',
    bounds: { lower: expect.closeTo(-50, 0), upper: expect.closeTo(-40, 0) },
  });
});

it('keeps faults, unsettled peaks and the least excess through a file', async () => {
  const span = { fromHz: 300e6, toHz: 301e6, rbwHz: 120e3 };
  const peakLevels = toneTrace({ ...span, floor: -40 }).levels;
  const result = resultOf([
    toneTrace({ ...span, detector: 'quasi-peak', meter: { settled: false, peakLevels } }),
    toneTrace({
      fromHz: 6e9,
      toHz: 6.01e9,
      tones: [[6.003e9, -41.2999]],
      health: { ...HEALTHY, gaps: 1 },
    }),
  ]);
  const [loaded] = await loadResults(saved(JSON.stringify(result)));
  expect(checkIn(loaded, 'quasi-peak').codes).toEqual(['unsettled']);
  expect(checkIn(loaded, 'average')).toMatchObject({ status: 'fail', codes: ['gap'] });
});

it('knows a result that a Windows shell saved, under any name', async () => {
  const path = saved(Buffer.from(`\ufeff${readFileSync(STORED, 'utf8')}`, 'utf16le'), 'a.txt');
  expect(await isSavedResult(path)).toBe(true);
  expect((await loadResults(path))[0].verdict).toBe('pass');
});

it.each<[string, (result: any) => unknown, RegExp]>([
  ['a later version', (result) => (result.version = 2), /newer limitline/],
  ['levels cut short', (result) => result.traces[0].levels.splice(3), /fewer levels/],
  ['a level as text', (result) => (result.traces[0].levels[2] = '-20'), /traces\.0\.levels/],
  ['a lost capture', (result) => result.captures.pop(), /not there/],
])('refuses %s', async (_, spoil, message) => {
  const result = JSON.parse(readFileSync(STORED, 'utf8'));
  spoil(result);
  await expect(loadResults(saved(JSON.stringify(result)))).rejects.toThrow(message);
});

it('refuses a file cut short', async () => {
  await expect(loadResults(saved('{"format": "limitline-res'))).rejects.toThrow(
    /a\.json: .*whole JSON/,
  );
});
