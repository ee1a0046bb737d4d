import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Command } from 'commander';
import { asyncScheduler, map, range, throwError } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import * as analyze from '../../cli/commands/analyze.js';
import * as calibrate from '../../cli/commands/calibrate.js';
import * as sweep from '../../cli/commands/sweep.js';
import { tones, tonesWord } from '../../cli/options/tones.js';
import { DRIVERS } from '../../sources/instruments/drivers.js';
import { LimitlineError } from '../../src/errors.js';
import { parseHz } from '../../src/units.js';
import { standIn } from '../support/analyser.js';
import { scratchFolder } from '../support/shell.js';
import { checkIn } from '../support/traces.js';

const root = scratchFolder();
let count = 0;
const file = (name: string) => join(root, `${count}-${name}`);
const write = (name: string, text: string) => (writeFileSync(file(name), text), file(name));
beforeEach(() => void count++);
afterEach(() => {
  vi.restoreAllMocks();
  DRIVERS.delete('bench');
  process.exitCode = undefined;
});

type Answer = (hz: number, dbm: number) => string | undefined;

/** `answer` is the person at the generator. Undefined ends the input. */
async function run(line: string, answer: Answer = () => '', { define } = calibrate) {
  const [stdout, stderr, asked] = [[] as string[], [] as string[], [] as number[][]];
  const stdin = new Readable({ read() {} });
  vi.spyOn(process, 'stdin', 'get').mockReturnValue(stdin as never);
  vi.spyOn(console, 'log').mockImplementation((text) => stdout.push(text));
  vi.spyOn(console, 'error').mockImplementation((text) => stderr.push(text));
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => {
    const [, hz, dbm] = /generator to (.*) at (\S+) dBm/.exec(String(text)) ?? [];
    if (!hz) return true;
    asked.push([parseHz(hz), Number(dbm)]);
    const reply = answer(parseHz(hz), Number(dbm));
    return stdin.push(reply === undefined ? null : `${reply}\n`);
  });
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  define(command);
  await command.parseAsync(line.split(' '), { from: 'user' });
  return { stdout: stdout.join('\n'), stderr: stderr.join('\n'), asked };
}

const rowsOf = (name: string) =>
  [...readFileSync(file(name), 'utf8').matchAll(/^([\d.]+),(.*)$/gm)].map(([, mhz, dbm]) => [
    +mhz,
    +dbm,
  ]);
/** Within 0.05 dB. */
const near = (rows: number[][]) => rows.map(([mhz, dbm]) => [mhz, expect.closeTo(dbm, 1)]);

/**
 * An 8-bit radio of 2 MS/s whose full scale is 0 dBm, less its gain, plus 2 dB a gigahertz. Its filter
 * is 600 kHz wide, and its noise is that of the converter, so a low gain needs a strong tone.
 */
function benchRadio({ swapped = false, warmBlocks = 0, diesAtHz = 0 } = {}) {
  const generator = { hz: 0, dbm: -200 };
  let seed = 1;
  const dither = () => (seed = (seed * 16807) % 2147483647) / 2147483647 - 0.5;
  const tune = ({ centerHz, gainDb }: { centerHz: number; gainDb?: number }) => {
    if (generator.hz === diesAtHz && diesAtHz)
      return throwError(() => new LimitlineError('unplugged'));
    const stream = {
      sampleRateHz: 2e6,
      centerHz,
      complex: true,
      origin: { name: 'bench', gainDb },
    };
    const offsetHz = generator.hz - centerHz;
    const dbfs = generator.dbm + gainDb! - 2 * (generator.hz / 1e9);
    const codes = Math.abs(offsetHz) < 300e3 ? 128 * 10 ** (dbfs / 20) : 0;
    return range(0, 1000, asyncScheduler).pipe(
      map((block) => {
        const samples = Int8Array.from({ length: 40_000 }, (_, i) => {
          const phase = (2 * Math.PI * offsetHz * (20_000 * block + (i >> 1))) / 2e6;
          const value = (i % 2 === 1) === swapped ? Math.cos(phase) : Math.sin(phase);
          const code = (block < warmBlocks ? 0.5 : 1) * codes * value + 3 + 3 * dither();
          return Math.max(-128, Math.min(127, Math.round(code)));
        });
        return { stream, samples, firstIndex: 20_000 * block };
      }),
    );
  };
  const radio = {
    ...{ name: 'bench', sampleRateHz: 2e6, bandwidthHz: 600e3, settleSeconds: 0 },
    ...{ ranges: [{ fromHz: 1e9, toHz: 3e9 }], gainsDb: [0, 20, 50], gainDb: 20 },
    ...{ tune, close: async () => {} },
  };
  DRIVERS.set('bench', { input: undefined as never, tuner: () => async () => radio });
  return (hz: number, dbm: number) => (Object.assign(generator, { hz, dbm }), '');
}

describe('tones', () => {
  it('come as lists and as ranges with both ends', () => {
    expect(tones('433.92M,6G:6.25G:100M')).toEqual([433.92e6, 6e9, 6.1e9, 6.2e9, 6.25e9]);
    expect(tonesWord(tones('433.92M,6G:6.25G:100M'))).toBe('433.92M,6G:6.2G:100M,6.25G');
  });

  it.each(['7G:6G:1M', '6G:7G', '6G:7G:0', '6G:7G:100', '-1M'])('refuse %s', (text) => {
    expect(() => tones(text)).toThrow(/Give/);
  });
});

describe('stepping a radio', () => {
  const line = (flags: string) => `bench: --out ${file('{gain}.csv')} ${flags}`;

  it('finds a level for each gain, and begins with it at the next tone', async () => {
    const { asked, stdout } = await run(
      line('--tone 1G,3G --gain 0,50 --tone-dbm -45'),
      benchRadio(),
    );
    expect(rowsOf('50.csv')).toEqual(
      near([
        [1000, -48],
        [3000, -44],
      ]),
    );
    // At 30 dB over the noise, the highest of a hundred readings may be 0.3 dB high.
    for (const [mhz, dbm] of rowsOf('0.csv')) expect(Math.abs(dbm - mhz / 500)).toBeLessThan(0.3);
    const levelsAt = (hz: number) => asked.filter(([at]) => at === hz).map(([, dbm]) => dbm);
    expect(levelsAt(1e9).slice(0, 2)).toEqual([-45, -60]);
    expect(levelsAt(3e9)[0]).toBe(-60);
    expect(Math.max(...asked.map(([, dbm]) => dbm))).toBeLessThanOrEqual(-10);
    expect(stdout).toMatch(/^receiver:\n {2}gains:\n.*gainDb: 50.*50.csv.*\n.*gainDb: 0,.*$/);
    expect(process.exitCode).toBeUndefined();
  });

  it('tries again, takes a true level, skips, and keeps all at the end of the input', async () => {
    const set = benchRadio();
    const answers: Answer[] = [() => '', () => '40', (hz) => set(hz, -31.5) + '-31.5', () => 's'];
    const { stderr } = await run(line('--tone 1G:3G:500M --tone-dbm -30'), (hz, dbm) =>
      answers.shift()?.(hz, dbm),
    );
    expect(rowsOf('20.csv')).toEqual(near([[1000, -18]]));
    expect(stderr).toMatch(/not found[^]*--tone 1.5G:3G:500M[^]*has one row/);
    expect(process.exitCode).toBe(2);
  });

  it('keeps what was measured when the radio is lost', async () => {
    const lost = run(line('--tone 1G,2G,3G --tone-dbm -30'), benchRadio({ diesAtHz: 3e9 }));
    await expect(lost).rejects.toThrow('unplugged');
    expect(rowsOf('20.csv')).toEqual(
      near([
        [1000, -18],
        [2000, -16],
      ]),
    );
  });

  it('needs --invert for swapped I and Q, and --skip for a warm-up', async () => {
    const set = benchRadio({ swapped: true, warmBlocks: 3 });
    const tone = line('--tone 1.5G --tone-dbm -30');
    expect((await run(`${tone} --skip 0.03`, set)).stderr).toMatch(/give --invert[^]*skipped/);
    expect((await run(`${tone} --invert`, set)).stderr).toMatch(/the tone moves/);
    expect(existsSync(file('20.csv'))).toBe(false);
    await run(`${tone} --invert --skip 0.03`, set);
    expect(rowsOf('20.csv')).toEqual(near([[1500, -17]]));
  });

  it('lists the rows that a table has, and the tones out of reach', async () => {
    benchRadio();
    const table =
      'Frequency (MHz),Full scale at 20 dB gain through the mixer with LO 2000 MHz on the upper sideband (dBm)\n1000,-9\n2500,-9\n';
    write('20.csv', table);
    const flags = '--lo 2G --sideband upper --tone 1G,3G,3.5G,4G,6G --gain 20,50 --dry-run --json';
    const { stdout, asked } = await run(line(flags));
    expect(JSON.parse(stdout)).toMatchObject({
      tones: [{ receiverFrequencyHz: 1e9 }, { receiverFrequencyHz: 1.5e9 }],
      tables: [
        { gainDb: 50, hasTonesHz: [] },
        { gainDb: 20, hasTonesHz: [3e9] },
      ],
      outOfReach: [/other side/, /LO leaks/, /tunes from/].map((why) => ({
        why: expect.stringMatching(why),
      })),
    });
    expect([asked, readFileSync(file('20.csv'), 'utf8')]).toEqual([[], table]);
  });

  it('refuses a table that its levels may not join, before any prompt', async () => {
    benchRadio();
    const refusal = (flags: string) =>
      run(`bench: --tone 2G --tone-dbm -30 ${flags}`, () => expect.unreachable());
    await run(`sim:generator --rate 2M --tone 2G --tone-dbm -30 --out ${file('a.csv')}`);
    const out = `--out ${file('a.csv')}`;
    await expect(refusal(out)).rejects.toThrow(/from the simulator/);
    await expect(refusal(`${out} --gain 50`)).rejects.toThrow(/at 50 dB gain/);
    await expect(refusal(`${out} --lo 0.7G --sideband upper`)).rejects.toThrow(/through the mixer/);
    await expect(refusal(`--out ${file('b.csv')} --gain 0,20`)).rejects.toThrow(/of its own/);
    await expect(refusal(`--out ${file('no/a.csv')}`)).rejects.toThrow(/Cannot write/);
  });
});

/** The simulator's full scale is 10 dBm less its gain, and its mixer loses 7 dB. */
describe('through a mixer', () => {
  async function levelOf(input: string, flags: string) {
    const line = `${input} --gain 20 ${flags} --json --engine wasm --threads 1`;
    return checkIn(JSON.parse((await run(line, undefined, analyze)).stdout), 'average').level!;
  }

  it.each([
    [
      '5G',
      'upper',
      ', lossDb: 7 }',
      [
        [2900, -10],
        [3100, -10],
      ],
    ],
    [
      '9.5G',
      'lower',
      ', lossDb: 7 }',
      [
        [1400, -10],
        [1600, -10],
      ],
    ],
    [
      '9.5G',
      'lower',
      ', lossDb: 4 }, { lossDb: 1 }',
      [
        [1400, -8],
        [1600, -8],
      ],
    ],
    [
      '5G',
      'upper',
      ' }',
      [
        [2900, -3],
        [3100, -3],
      ],
    ],
  ])('reads a known level with an LO of %s, %s%s', async (lo, sideband, rest, rows) => {
    const mixer = `lo=${lo}&sideband=${sideband}`;
    const setup = write(
      'bench.yaml',
      `receiver: { gains: [{ gainDb: 20, fullScaleDbm: ${count}-a.csv }] }\n` +
        `path: [{ gainDb: 20 }, { loHz: ${lo}, sideband: ${sideband}${rest}]`,
    );
    await run(`sim:generator?${mixer} --rate 4M --setup ${setup} --tone 7.9G,8.1G --tone-dbm -50`);
    expect(rowsOf('a.csv')).toEqual(near(rows));
    // The simulated tone is at the mixer, which is 20 dB above the path's far end.
    const tone = `sim:tone?frequency=7987M&level=-25&seconds=0.02&${mixer}`;
    expect(Math.abs((await levelOf(tone, `--setup ${setup}`)) + 45)).toBeLessThan(0.2);
  });

  it('uses a table that holds a mixer only behind that mixer, and with no other loss', async () => {
    const mixer = 'lo=5G&sideband=upper';
    const calibrate = (lo: string) =>
      run(
        `sim:generator?${mixer} --rate 4M --gain 20 --lo ${lo} --sideband upper --tone 7.9G,8.1G --tone-dbm -50 --out ${file('a.csv')}`,
      );
    await calibrate('5G');
    await expect(calibrate('5.1G')).rejects.toThrow(/LO 5000 MHz.*not.*LO 5100 MHz/);
    const tone = `sim:tone?frequency=7987M&level=-45&seconds=0.02&${mixer}`;
    const setup = (path = '') =>
      `--setup ${write('bench.yaml', `receiver: { fullScaleDbm: ${count}-a.csv }\npath: [${path}]`)}`;
    const { stdout } = await run(
      `${tone} --gain 20 ${setup()} --lo 5G --sideband upper --json`,
      undefined,
      analyze,
    );
    expect(checkIn(JSON.parse(stdout), 'average').level).toBeCloseTo(-45, 0);
    expect(JSON.parse(stdout).notes.join()).not.toMatch(/No conversion loss|names no LO/);
    for (const [path, message] of [
      ['{ loHz: 5GHz, sideband: upper, lossDb: 7 }', /counts twice/],
      ['{ loHz: 5.1GHz, sideband: upper }', /5 GHz.*but the bench has.*5.1 GHz/],
      ['{ loHz: 5GHz, sideband: lower }', /but the bench has.*lower/],
      ['', /the bench has none/],
    ] as const)
      await expect(levelOf(tone, setup(path))).rejects.toThrow(message);
  });

  it("takes a recording's own mixer and swap", async () => {
    // −20 dBFS at 1499 MHz, swapped to 1501 MHz: 8001 MHz at the antenna.
    const samples = Float32Array.from({ length: 400_000 }, (_, i) => {
      const phase = (2 * Math.PI * (i >> 1)) / 10;
      return 0.1 * (i % 2 ? Math.sin(phase) : Math.cos(phase)) + 1e-4 * Math.sin(i * i);
    });
    writeFileSync(file('if.sigmf-data'), samples);
    const global = {
      ...{ 'core:datatype': 'cf32_le', 'core:sample_rate': 10e6, 'core:version': '1.0.0' },
      ...{ 'limitline:mixer': { lo_hz: 9.5e9, sideband: 'lower' }, 'limitline:inverted': true },
    };
    const captures = [{ 'core:sample_start': 0, 'core:frequency': 1.5e9 }];
    const meta = write('if.sigmf-meta', JSON.stringify({ global, captures, annotations: [] }));
    const { stdout } = await run(`${meta} --tone-dbm -30 --out ${file('a.csv')}`);
    expect(stdout).toMatch(/mixer's input[^]*8.001 GHz \(1.499 GHz at the receiver\)/);
    expect(rowsOf('a.csv')).toEqual(near([[1499, -10]]));
    await run(
      `${meta} --tone-dbm -30 --setup ${write('b.yaml', 'path: [{ lossDb: 3 }]')} --out ${file('a.csv')}`,
    );
    expect(rowsOf('a.csv')).toEqual(near([[1499, -13]]));
  });

  it('still takes one tone from a simulated scene, with no prompt', async () => {
    const tone = 'sim:tone?frequency=1M&level=-30&upconverter-lo=125M&seconds=0.05';
    const { stdout } = await run(
      `${tone} --upconverter-lo 125M --tone 1M --tone-dbm -30 --json`,
      () => undefined,
    );
    expect(JSON.parse(stdout)).toMatchObject([
      { frequencyHz: 1e6, receiverFrequencyHz: 126e6, fullScaleDbm: expect.closeTo(17, 1) },
    ]);
  });
});

describe("a sweep's gaps", () => {
  const planOf = async (line: string) =>
    JSON.parse((await run(`${line} --dry-run --json`, undefined, sweep)).stdout);
  const span = (fromHz: number, toHz: number) => [{ fromHz, toHz }];

  it('are named on both sides of a mixer, with a command that closes them', async () => {
    write('a.csv', 'Frequency (MHz),Full scale at 20 dB gain (dBm)\n1400,-10\n1700,-10\n');
    const gains = `{ gainDb: 40, fullScaleDbm: -30 }, { gainDb: 20, fullScaleDbm: ${count}-a.csv }`;
    const setup = write(
      'bench.yaml',
      `receiver: { gains: [${gains}] }\npath: [{ loHz: 9.5G, sideband: lower, lossDb: 7 }]`,
    );
    const line = `sim:noise?lo=9.5G&sideband=lower --rate 4M --from 7.9G --to 8.25G --setup ${setup}`;
    const { calibrationGaps, calibrateCommand } = await planOf(line);
    expect(calibrationGaps).toMatchObject([
      {
        table: `${count}-a.csv`,
        gainDb: 20,
        ranges: span(8.1e9, 8.25e9),
        receiverRanges: span(1.25e9, 1.4e9),
      },
    ]);
    await run(calibrateCommand.replace('limitline calibrate ', '').replaceAll("'", ''));
    expect((await planOf(line)).calibrationGaps).toEqual([]);
    expect((await planOf(`${line} --gain 10`)).calibrationGaps).toMatchObject([
      { code: 'uncalibrated', gainDb: 10 },
    ]);
  });

  it('include a missing level, but not what the radio cannot tune', async () => {
    benchRadio();
    const line = 'bench: --from 2.99G --to 4G';
    expect((await planOf(line)).calibrationGaps).toMatchObject([
      { code: 'uncalibrated', gainDb: 20, ranges: span(2.99e9, 3e9) },
    ]);
    expect((await planOf(`${line} --full-scale-dbm -10`)).calibrationGaps).toEqual([]);
  });

  it("include an antenna's table before an analyser, which needs no full scale", async () => {
    const { address } = await standIn('keysight', {}, { topHz: 8e9 });
    write('horn.csv', 'Frequency (GHz),Gain (dBi)\n1,10\n7,12\n');
    const setup = write('bench.yaml', `antenna: { gainDbi: ${count}-horn.csv }\ndistanceM: 1`);
    const plan = await planOf(`${address} --from 6G --to 9G --setup ${setup}`);
    expect(plan.calibrationGaps).toMatchObject([
      { table: `${count}-horn.csv`, ranges: span(7e9, 8e9) },
    ]);
    expect(plan.calibrateCommand).toBeUndefined();
  });
});
