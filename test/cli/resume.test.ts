import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, expect, it, vi } from 'vitest';
import * as analyze from '../../cli/commands/analyze.js';
import * as sweep from '../../cli/commands/sweep.js';
import { scratchFiles } from '../support/files.js';
import { startRotator } from '../support/rotctld.js';
import { scratchFolder } from '../support/shell.js';
import { warningsIn } from '../support/traces.js';

const write = scratchFiles();
const saved = join(scratchFolder(), 'saved.json');
// Each run keeps listening for Ctrl-C a moment after its end.
process.setMaxListeners(0);
afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

async function run(line: string, { define } = sweep) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const command = new Command().exitOverride();
  define(command);
  const words = `${line} --json --engine wasm --threads 1`.split(/ +/);
  await command.parseAsync(words, { from: 'user' });
  return JSON.parse(log.mock.lastCall![0]);
}

const SWEEP = 'sim:noise?rate=10M&noise=-90 --dwell 0.002 --no-dashboard --detector rms --from 6G';
const begin = (flags: string) => run(`${SWEEP} --to 6.002G ${flags} --out ${saved}`);
const goOn = (flags = '') => run(`${SWEEP} --to 6.005G --resume ${saved} ${flags}`);
const setup = (name: string, text: string) => `--setup ${write(name, text)}`;
const antenna = (db: number) => `antenna: { factorDbPerM: ${db} }\ndistanceM: 3`;

it.each([
  ['--lo 5G --sideband upper', /with --lo 5G --sideband upper, and/],
  ['--upconverter-lo 125M --invert', /with --upconverter-lo 125M --invert, and/],
  ['path: [{ loHz: 5GHz, sideband: upper }]', /with --setup \S*b.yaml, and/],
  ['path: [{ lossDb: 20 }]', /with --setup/],
  [antenna(0), /with --setup/],
])('refuses to go on without %j', async (bench, message) => {
  const flags = bench.startsWith('--') ? bench : setup('b.yaml', bench);
  await begin(flags);
  await expect(goOn()).rejects.toThrow(message);
  await expect(goOn(setup('r.yaml', 'receiver: { fullScaleDbm: -10 }'))).rejects.toThrow(message);
  expect(warningsIn(await goOn(flags), 'unused-option')).toEqual([]);
});

it('goes on with another LO or antenna, and says that the saved part keeps its own', async () => {
  await begin(`--lo 5G --sideband upper ${setup('a.yaml', antenna(10))}`);
  const result = await goOn(`--lo 4G --sideband upper ${setup('a.yaml', antenna(20))}`);
  expect(result.coverage).toEqual([{ fromHz: 6e9, toHz: 6.005e9 }]);
  expect(warningsIn(result, 'unused-option').map((text) => text.split(' ')[0])).toEqual([
    '--setup',
    '--lo',
  ]);
});

it('goes on without a full-scale level, with a warning', async () => {
  await begin('--full-scale-dbm -10');
  expect(warningsIn(await goOn(), 'resumed-bench')).toEqual([
    expect.stringContaining('--full-scale-dbm'),
  ]);
});

it('warns of another set-up that has lost the antenna', async () => {
  await begin(setup('a.yaml', antenna(10)));
  const result = await goOn(setup('p.yaml', 'path: [{ lossDb: 3 }]'));
  expect(warningsIn(result, 'resumed-bench')).toEqual([expect.stringContaining('an antenna')]);
});

it('holds a turn to its bench, and lets no option pretend to change a finished one', async () => {
  const { address } = await startRotator();
  const turn = (flags: string) =>
    run(
      `sim:tone?seconds=0.002 --turntable ${address} --angle-step 180 --lo 1G --sideband upper ${flags}`,
      analyze,
    );
  await turn(`--invert --out ${saved}`);
  await expect(turn(`--resume ${saved}`)).rejects.toThrow(/with --invert, and/);
  const again = `--invert --resume ${saved}`;
  for (const flag of [
    '--full-scale-dbm 0',
    '--skip 0.001',
    '--lo 2G',
    '--period 1',
    setup('a.yaml', antenna(9)),
  ])
    await expect(turn(`${again} ${flag}`)).rejects.toThrow(`${flag.split(' ')[0]} cannot change`);
  expect((await turn(again)).captures).toHaveLength(2);
  const finer = await turn(`${again} --angle-step 90 --full-scale-dbm -10`);
  expect(warningsIn(finer, 'unused-option')).toEqual([expect.stringMatching(/^--full-scale-dbm/)]);
});
