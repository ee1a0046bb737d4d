import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startTinySa } from '../sources/instruments/analysers/tinysa-stand-in.js';
import { checkOf, codesOf, standIn, tag } from '../support/analyser.js';
import { commandLine } from '../support/command.js';
import { startRotator } from '../support/rotctld.js';

const { folder, start, run, saved } = commandLine();
const PATIENT = { timeout: 30_000 };
const RANGE = '--from 6G --to 7G --no-dashboard';

it('prints a plan, and leaves the analyser as it was', async () => {
  const analyser = await standIn('keysight', {}, { left: 'UNIT:POW DBUV' });
  const found = analyser.settings();
  const { status, stdout } = await run(
    `sweep ${analyser.address} --from 6G --to 30G --period 0.01 --dry-run`,
  );
  expect(status).toBe(0);
  // 20.5 GHz at two points a megahertz and 1 ms each, for five periods of 10 ms.
  expect(stdout).toMatch(/6 GHz +26.5 GHz +rms +1 MHz +1 ms +5 +50 +34 min/);
  expect(stdout).toMatch(/Not covered: 26.5 GHz to 30 GHz[^]*peak at f_M in 8 MHz/);
  expect([analyser.runs, analyser.settings()]).toEqual([[], found]);
});

it('keeps what it has on Ctrl-C, puts the analyser back, and goes on with --resume', async () => {
  const scene = { wide: tag({ periodSeconds: 0.02 }) };
  const analyser = await standIn('rohde-schwarz', scene, { mostPoints: 1001, endlessRun: 10 });
  const found = analyser.settings();
  const { child, done } = start(`sweep ${analyser.address} ${RANGE} --out half.json`);
  await expect.poll(() => analyser.runs.length, PATIENT).toBe(10);
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--resume half.json'),
  });
  expect(analyser.settings()).toEqual(found);
  expect(saved('half.json')).toMatchObject({
    verdict: 'inconclusive',
    captures: [{ periodSeconds: 0.02 }],
  });

  const again = await run(`sweep ${analyser.address} ${RANGE} --resume half.json --out whole.json`);
  expect(again.status).toBe(0);
  expect(checkOf(saved('whole.json'), 'average').level).toBeCloseTo(-44, 0);
});

it('writes what it has when the analyser is lost', async () => {
  const analyser = await standIn('keysight', { wide: tag() }, { dropAfterRuns: 1 });
  const { status, stderr } = await run(`sweep ${analyser.address} ${RANGE} --out cut.json`);
  expect([status, saved('cut.json').verdict]).toEqual([3, 'inconclusive']);
  expect(stderr).toMatch(/closed the connection/);
});

it('monitors the span that the analyser was showing, and names an option for radios', async () => {
  const left = 'FREQ:STAR 6.1 GHz;:FREQ:STOP 6.9 GHz';
  const analyser = await standIn('rohde-schwarz', { wide: tag() }, { left });
  const found = analyser.settings();
  const { status } = await run(
    `monitor ${analyser.address} --until-stable --gain 20 --port 0 --out live.json`,
  );
  expect(status).toBe(0);
  expect(saved('live.json')).toMatchObject({
    coverage: [{ fromHz: 6.1e9, toHz: 6.9e9 }],
    warnings: [{ code: 'unused-option', message: expect.stringMatching(/--gain.*attenuation/) }],
  });
  expect(analyser.settings()).toEqual(found);
});

it('sweeps at each angle of a turntable', async () => {
  const table = await startRotator();
  const scene = {
    get wide() {
      return tag({ averageDbm: -44 - Math.abs(table.azimuthDeg() - 90) / 10, peakDbm: -9 });
    },
  };
  const { address } = await standIn('rohde-schwarz', scene);
  const turn = `--turntable ${table.address} --angle-step 90 --arc 0,180`;
  const { status, stdout } = await run(`sweep ${address} ${RANGE} ${turn} --out turn.json`);
  expect([status, stdout]).toEqual([0, expect.stringContaining('90°')]);
  const { angles } = saved('turn.json').azimuths!.checks.find(({ id }) => id === 'average')!;
  expect(angles.map(({ level }) => level)).toEqual(
    [-53, -44, -53].map((db) => expect.closeTo(db, 0)),
  );
});

it('sends analyze to sweep, and touches no setting', async () => {
  const analyser = await standIn('keysight');
  expect(await run(`analyze ${analyser.address}`)).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/sweep/),
  });
  expect(analyser.received).toEqual(['*IDN?']);
});

it("tells the doctor an analyser's floor and overload", async () => {
  const analyser = await standIn(
    'keysight',
    { lines: [{ hz: 1e9, dbm: 15 }] },
    { runMilliseconds: 250 },
  );
  const { status, stdout } = await run(`doctor ${analyser.address} --json --out visit.txt`);
  const { facts, findings } = JSON.parse(stdout);
  expect(status).toBe(2);
  expect(JSON.stringify(facts)).toMatch(/N9020B.*8 MHz/);
  // −95 dBm/MHz behind 10 dB, through a filter whose noise bandwidth is 1.06 MHz.
  expect(findings).toMatchObject([
    { check: 'settings', status: 'ok' },
    { check: 'rate', status: 'ok' },
    { check: 'floor', message: expect.stringContaining('-84.7 dBm') },
    { check: 'clipping', status: 'problem' },
  ]);
});

it('tells the doctor its floor at the antenna, behind a mixer', async () => {
  const analyser = await standIn('keysight');
  writeFileSync(join(folder, 'mixer.yaml'), 'path: [{ loHz: 9GHz, sideband: lower, lossDb: 7 }]');
  const { stdout } = await run(
    `doctor ${analyser.address} --setup mixer.yaml --json --out visit.txt`,
  );
  expect(JSON.parse(stdout).findings[2].message).toMatch(/-77.7 dBm EIRP.*-41.3 at 6.[345]\d* GHz/);
  expect(analyser.runs[0]).toMatchObject({ startHz: 2410.4e6, stopHz: 2610.4e6 });
});

describe('a tinySA', () => {
  const sweepOver = async (range: string, scene: Parameters<typeof startTinySa>[0]) => {
    const unit = await startTinySa(scene, { model: 'ultra' });
    const { status, stdout } = await run(`sweep ${unit.address} ${range} --no-dashboard --json`);
    expect(unit.state.transmitted).toBeFalsy();
    return { status, result: JSON.parse(stdout) };
  };

  it.each([
    ['average', '--from 2.3G --to 2.5G', 2400.2e6],
    ['quasi-peak', '--from 420M --to 450M', 433.93e6],
  ])('proves a steady line over the %s limit', async (id, range, hz) => {
    const { status, result } = await sweepOver(range, { lines: [{ hz, dbm: -35 }] });
    expect([status, checkOf(result, id).status]).toEqual([1, 'fail']);
    expect(Math.abs(checkOf(result, id).level! + 35)).toBeLessThan(1);
  });

  it.each([
    ['a legal line', { lines: [{ hz: 2400.2e6, dbm: -80 }] }],
    [
      'a keyed line that is legal on average',
      { lines: [{ hz: 2400.2e6, dbm: -68, keyed: { periodSeconds: 7e-3, onSeconds: 4e-4 } }] },
    ],
    ['noise over the limit', { bands: [{ fromHz: 2.35e9, toHz: 2.45e9, dbmPerMhz: -50 }] }],
  ])('decides nothing of %s', async (_, scene) => {
    const { status, result } = await sweepOver('--from 2.3G --to 2.5G', scene);
    expect([status, codesOf(result, 'average')]).toEqual([
      2,
      expect.arrayContaining(['not-bounded']),
    ]);
  });
});
