import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as analyze from '../../cli/commands/analyze.js';
import * as monitor from '../../cli/commands/monitor.js';
import * as sweep from '../../cli/commands/sweep.js';
import { lines } from '../support/file-builders.js';
import { scratchFiles } from '../support/files.js';
import { scratchFolder } from '../support/shell.js';
import { TestSignal } from '../support/signal.js';
import { checkIn, warningsIn } from '../support/traces.js';

const write = scratchFiles();
const folder = scratchFolder();
afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

async function run(line: string, { define } = analyze) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  define(command);
  await command.parseAsync(`${line} --json --engine wasm --threads 1`.split(' '), { from: 'user' });
  return JSON.parse(log.mock.lastCall![0]);
}

/** −37 dBm at 1503 MHz, from 7997 MHz. */
const TONE = 'sim:tone?frequency=7997M&level=-30&lo=9.5G&sideband=lower&center=1500M&seconds=0.05';
const setup = (path: string) => `--setup ${write('bench.yaml', `path: [${path}]`)}`;
const reads = (hz: number, level: number) => ({
  frequencyHz: expect.closeTo(hz, -4),
  level: expect.closeTo(level, 1),
});

describe('a mixer', () => {
  it('comes from flags or from a set-up, with or without its loss', async () => {
    const average = async (flags: string) => checkIn(await run(`${TONE} ${flags}`), 'average');
    expect(await average('--lo 9.5G --sideband lower')).toMatchObject(reads(7997e6, -37));
    expect(await average('--upconverter-lo 125M')).toMatchObject(reads(1378e6, -37));
    expect(await average(setup('{ loHz: 9.5GHz, sideband: lower }'))).toMatchObject(
      reads(7997e6, -37),
    );
    expect(await average(setup('{ upconverterLoHz: 125MHz, gainDb: 3 }'))).toMatchObject(
      reads(1378e6, -40),
    );
  });

  it.each([
    ['--lo 5G', /--lo and --sideband go together/],
    ['--lo 5000 --sideband upper', /Give its unit/],
    ['--upconverter-lo 125', /Give its unit/],
    ['--sideband upper', /--lo and --sideband go together/],
    ['--lo -125M --sideband upper', /takes --upconverter-lo/],
    ['--lo 5G --sideband upper --upconverter-lo 125M', /Leave out --lo/],
  ])('is refused as %s', (flags, message) =>
    expect(run(`${TONE} ${flags}`)).rejects.toThrow(message),
  );

  it.each([
    ['{ name: Mixer, loHz: 5GHz }', /Mixer needs both loHz and sideband/],
    ['{ loHz: 5, sideband: upper }', /loHz is 5 Hz.*Give its unit/],
    ['{ upconverterLoHz: 125 }', /Give its unit/],
    ['{ loHz: 5GHz, sideband: both }', /must be upper or lower/],
    ['{ loHz: 5GHz, sideband: upper, gainDb: 1, lossDb: 1 }', /only one of gainDb, lossDb/],
    ['{ loHz: 5GHz, sideband: upper, touchstone: a.s2p }', /S21 holds no conversion loss/],
  ])('is refused as %s', (path, message) =>
    expect(run(`${TONE} ${setup(path)}`)).rejects.toThrow(message),
  );

  it("puts the radio's own frequencies in a dry run", async () => {
    const flags = '--from 7990M --to 8000M --lo 9.5G --sideband lower --dry-run';
    const { steps } = await run(`sim:noise?highest=6G ${flags}`, sweep);
    expect(steps.length).toBeGreaterThan(0);
    for (const step of steps) expect(step.receiverCenterHz).toBe(9.5e9 - step.centerHz);
  });
});

it('warns where --invert and --skip do nothing', async () => {
  const trace = write(
    'a.csv',
    lines('Detector,RMS', 'RBW,1000000', 'Freq (MHz),Level (dBm)', '6000,-50', '6001,-50'),
  );
  const unused = async (line: string) => warningsIn(await run(line), 'unused-option').join(' ');
  expect(await unused(`${trace} --invert --skip 1`)).toMatch(/--invert has no.*--skip has no/);
  expect(await unused('sim:noise?center=0&seconds=0.002 --invert')).toMatch(/real samples/);
});

it('records a fail so that it reads the same, with the same flags or none', async () => {
  const flags = '--lo 9.5G --sideband lower --invert --skip 0.03';
  const live = await run(`${TONE} ${flags} --no-dashboard --record-on-fail ${folder}`, monitor);
  expect(checkIn(live, 'average')).toMatchObject(reads(8003e6, -37));
  const meta = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('meta'))!,
  );
  for (const line of [meta, `${meta} ${flags}`])
    expect(checkIn(await run(line), 'average')).toMatchObject({
      ...reads(8003e6, -37),
      status: 'fail',
    });
  const { captures, annotations } = JSON.parse(readFileSync(meta, 'utf8'));
  expect(captures[0]).toMatchObject({ 'core:frequency': 1500e6, 'core:global_index': 300_000 });
  expect(annotations[0]['core:freq_lower_edge']).toBeCloseTo(1502.5e6, -4);
});

it.each([
  ['currentProbe: { transferImpedanceDbOhm: 15, cableLengthM: 1 }', 1e9],
  ['temCell: { septumHeightM: 0.5, highestHz: 800MHz, deviceSizeM: 0.05 }', 800e6],
])('plans with the range of the model in %s', async (text, topHz) => {
  const flags = `--from 10M --to 1.2G --setup ${write('model.yaml', text)} --dry-run`;
  expect((await run(`sim:noise ${flags}`, sweep)).calibrationGaps).toMatchObject([
    {
      code: 'outside-calibration',
      ranges: [
        { fromHz: 10e6, toHz: 30e6 },
        { fromHz: topHz, toHz: 1.2e9 },
      ],
    },
  ]);
});

it('refuses to plan with a table that was measured through another converter', async () => {
  const heading = 'Full scale through the mixer with LO 125 MHz as an up-converter (dBm)';
  const table = write('up.csv', `Frequency (MHz),${heading}\n125,-3\n160,-3\n`);
  const line = `sim:noise --from 10M --to 20M --dry-run --setup ${write('up.yaml', `receiver: { fullScaleDbm: ${table} }`)}`;
  expect((await run(`${line} --upconverter-lo 125M`, sweep)).calibrationGaps).toEqual([]);
  await expect(run(`${line} --upconverter-lo 120M`, sweep)).rejects.toThrow(/but the bench has/);
});

it('warns of the half of a zero IF that a mixer leaves out', async () => {
  const signal = new TestSignal({ rateHz: 10e6, centerHz: 0, seconds: 0.002 }).noise(0.01);
  const line = `${write('zero.raw', signal.samples('u8') as Uint8Array)} --format cu8 --rate 10M --lo 6.5G --sideband upper`;
  expect(warningsIn(await run(`${line} --center 0`), 'zero-if')).toEqual([
    expect.stringMatching(/4 MHz.*left out.*--center 6500M, and no mixer/),
  ]);
  expect(warningsIn(await run(`${line} --center 5M`), 'zero-if')).toEqual([]);
});
