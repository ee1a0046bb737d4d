import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import type { Result } from '../../src/model/result.js';
import { TestSignal } from '../support/signal.js';
import { checkIn } from '../support/traces.js';

const folder = mkdtempSync(join(tmpdir(), 'limitline-'));
afterAll(() => rmSync(folder, { recursive: true }));

function run(line: string) {
  const words = [resolve('dist/cli/main.js'), ...line.split(' ')];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, {
    cwd: folder,
    encoding: 'utf8',
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** A tone 1 MHz above the centre, in a file whose name gives rate and centre. */
function capture(mhz: number, amplitude: number, seconds = 3e-3) {
  const signal = new TestSignal({ rateHz: 10e6, centerHz: mhz * 1e6, seconds }).tone(
    (mhz + 1) * 1e6,
    amplitude,
  );
  const name = `g${amplitude * 1000}_${mhz}M_10000k.cf32`;
  writeFileSync(join(folder, name), signal.values);
  return name;
}

it('judges one measurement for several markets, and again from the saved result', () => {
  const first = run(
    `analyze ${capture(4492, 0.1)} --full-scale-dbm -21.4 --class fcc/15.517,rss-220/indoor --json --out tag.json`,
  );
  expect(first.status).toBe(1);
  expect(
    first.json().map((result: Result) => [result.verdict, result.headroomDb?.toFixed(1)]),
  ).toEqual([
    ['pass', '0.1'],
    // This radio's window leaves the peak open under Canada's limit.
    ['fail', undefined],
  ]);
  expect(checkIn(first.json()[1], 'average').marginDb).toBeCloseTo(-28.6, 1);
  expect(run('analyze tag.json --json').json()).toHaveLength(2);
  expect(run('analyze tag.json --class fcc/15.519').status).toBe(0);
  expect(run('analyze tag.json --class fcc/15.519 --safety-margin 1').status).toBe(1);
  expect(run('analyze tag.json --full-scale-dbm 0').stderr).toMatch(/cannot change a saved result/);
});

it('labels each capture, and hashes small and large ones alike', () => {
  const names = [capture(6500, 0.1), capture(6500, 0.2, 0.22)];
  const result: Result = run(
    `analyze ${names.join(' ')} --label H --label V --full-scale-dbm -30 --json`,
  ).json();
  expect(result.captures[checkIn(result, 'average').capture!].label).toBe('V');
  expect(result.captures.map(({ files }) => files?.[0].sha256)).toEqual(
    names.map((name) =>
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    ),
  );
  expect(result.captures[0].options).toEqual({ '--full-scale-dbm': -30 });
});

it('leaves the checksum out when asked, and says so where none is taken', () => {
  const line = `analyze ${capture(6500, 0.1)} --full-scale-dbm -30 --no-checksum`;
  const result: Result = run(`${line} --json`).json();
  expect(result.captures[0].files ?? []).toEqual([]);
  expect(checkIn(result, 'average').level).toBeCloseTo(-50, 1);
  expect(run(line).stdout).toMatch(/--no-checksum has no effect/);
});

it('says why nothing was measured', () => {
  const { status, stdout } = run(`analyze ${capture(6500, 0.1)} --full-scale-dbm -30 --from 7G`);
  expect([status, /--from/.test(stdout)]).toEqual([2, true]);
});

it('prints a class as a limit file that judges as the class does', () => {
  writeFileSync(join(folder, 'mine.json'), run('limits eu/generic --json').stdout);
  expect(run('limits mine.json --at 6G --json').json()).toMatchObject([
    { id: 'average', limit: -70 },
    { id: 'peak', limit: -30 },
  ]);
  const check = checkIn(
    run(`analyze ${capture(6500, 0.1)} --full-scale-dbm -30 --class mine.json --json`).json(),
    'average',
  );
  expect(check.marginDb).toBeCloseTo(8.7, 1);
});
