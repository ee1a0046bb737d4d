import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { Result } from '../../src/model/result.js';
import { commandLine } from '../support/command.js';
import { serveTcp } from '../support/instrument.js';
import { TestSignal } from '../support/signal.js';

const { folder, start, run, saved } = commandLine();

const average = ({ checks }: Result) => checks.find(({ id }) => id === 'average')!;

it('simulate writes SigMF that reads back calibrated and labelled', async () => {
  expect((await run('simulate tone?level=-45 --duration 0.002 --out tone.sigmf-meta')).status).toBe(
    0,
  );
  const result: Result = JSON.parse((await run('analyze tone.sigmf-meta --json')).stdout);
  expect(result).toMatchObject({ simulated: true, verdict: 'pass' });
  expect(average(result).level).toBeCloseTo(-45, 1);
});

it('leaves a peak open on a narrow radio, and settles it on a wide one', async () => {
  // A short preamble puts the same mean power into a quarter of the time.
  const sweep = (rate: string) =>
    run(`sweep sim:tag?sync=16&level=-42&rate=${rate} --from 6.2G --to 6.4G --no-dashboard`);
  const narrow = await sweep('20M');
  expect(narrow.status).toBe(2);
  expect(narrow.stdout).toMatch(/reduced-rbw/);
  expect(narrow.stdout).not.toContain('FAIL');
  expect((await sweep('200M')).status).toBe(0);
});

it.each([
  ['sweep sim:tone', '--from 6.49G --to 6.51G --dwell 0.002'],
  ['monitor sim:tone', '--duration 0.1 --detector rms --uncertainty 1'],
])('%s records options that it takes again', async (command, given) => {
  const { captures }: Result = JSON.parse(
    (await run(`${command} ${given} --port 0 --json`)).stdout,
  );
  const recorded = Object.entries(captures[0].options!).map(([flag, value]) => `${flag}=${value}`);
  expect(recorded).toHaveLength(3);
  expect((await run(`${command} ${recorded.join(' ')} --no-dashboard`)).status).toBe(0);
});

it('--dry-run prints the plan with its duration', async () => {
  const { status, stdout } = await run('sweep sim:noise?highest=3G --from 2G --to 4G --dry-run');
  expect(status).toBe(0);
  // 100 steps of 20 ms, and 1 ms to settle.
  expect(stdout).toMatch(/Not covered: 3 GHz to 4 GHz[^]*100 steps and takes 2.1 s/);
});

it('--dry-run follows --period, and says that --out does nothing', async () => {
  const { stdout, stderr } = await run(
    'sweep sim:noise --from 2G --to 3G --period 1 --dry-run --out plan.json',
  );
  // 1.05 periods, 5 ms for a frame, 1 ms for the filters and 1 ms to settle.
  expect(stdout).toContain('100 steps and takes 106 s');
  expect(stderr).toMatch(/--out does nothing.*unused-option/);
});

it.each(['interval=0.25 --period 0.25', 'interval=0.05'])(
  'fails a tag that the usual dwell would miss: %s',
  async (timing) => {
    const line = `sweep sim:tag?fault=power&settle=0.004&${timing} --from 6.485G --to 6.495G --no-dashboard`;
    expect((await run(line)).status).toBe(1);
  },
);

it('steps down to a calibrated gain, and names in the result what it could not tune', async () => {
  const gains = [
    { gainDb: 40, fullScaleDbm: -29.6 },
    { gainDb: 10, fullScaleDbm: 0.4 },
  ];
  writeFileSync(join(folder, 'bench.json'), JSON.stringify({ receiver: { gains } }));
  const radio = 'sim:tone?frequency=6002M&level=-20&highest=6020M';
  const { status, stdout } = await run(
    `sweep ${radio} --from 6G --to 6.1G --dwell 0.002 --setup bench.json --no-dashboard --json`,
  );
  const result: Result = JSON.parse(stdout);
  expect(status).toBe(1);
  // The set-up puts full scale 0.4 dB above the simulator's own.
  expect(average(result).level).toBeCloseTo(-19.6, 1);
  expect(stdout).not.toContain('"code":"clipped"');
  expect(result.notes).toContain('Not covered: 6.02 GHz to 6.1 GHz, which the radio cannot tune.');
});

it('Ctrl-C saves what was measured, exits 2, and --resume goes on from it', async () => {
  const { child, output, done } = start('sweep sim:noise?rate=4M --from 6G --to 7G --no-dashboard');
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toMatch(/sweep-unfinished/);
  expect(output.stdout).not.toContain('PASS');
  child.kill('SIGINT');
  const { status, stderr } = await done;
  const [name] = readdirSync(folder).filter((file) => file.startsWith('sweep-'));
  expect([status, stderr]).toEqual([2, expect.stringContaining(`--resume ${name}`)]);
  const toHz = saved(name).coverage.at(-1)!.toHz + 5e6;
  const again = `sweep sim:noise?rate=4M --from 6G --to ${toHz} --no-dashboard --resume ${name} --out whole.json`;
  expect((await run(again)).status).toBe(0);
  expect(saved('whole.json').coverage).toEqual([{ fromHz: 6e9, toHz }]);
  expect(saved('whole.json').traces[0]).toEqual(saved(name).traces[0]);
});

it('a lost radio exits 3 and keeps what was measured', async () => {
  const noise = new TestSignal({ rateHz: 2.4e6, centerHz: 1e9, seconds: 0.01 })
    .noise(0.03)
    .samples('u8');
  const port = await serveTcp((socket) => {
    socket.write(Buffer.from('52544c30000000050000001d', 'hex'));
    const timer = setInterval(() => socket.write(noise as Uint8Array), 10);
    socket.on('close', () => clearInterval(timer));
    // Six commands set it up and two take each step, so this is the third step.
    socket.on('data', () => socket.bytesRead >= 5 * 12 && socket.destroy());
  });
  const radio = `rtl-tcp://127.0.0.1:${port}`;
  const { status, stderr } = await run(
    `sweep ${radio} --from 1G --to 1.1G --full-scale-dbm -60 --no-dashboard --out lost.json`,
  );
  expect([status, stderr]).toEqual([
    3,
    expect.stringMatching(/--resume lost.json\n.*closed the connection/),
  ]);
  expect(saved('lost.json').coverage[0].fromHz).toBe(1e9);
});

it.each([
  ['sim:tag', /--from 30M --to 6G/],
  ['sim:tag --from 7G --to 6G', /--from/],
  ['sim:tag --from 6G --to 7G --periodic', /unknown option '--periodic'/],
  ['sim:tag?highest=1G --from 6G --to 7G', /none of this range/],
  ['tone.sigmf-meta --from 6G --to 7G', /rtl-tcp:, soapy:, sim:/],
])('sweep %s is refused', async (words, message) => {
  const { status, stdout, stderr } = await run(`sweep ${words} --no-dashboard`);
  expect([status, stdout, stderr]).toEqual([3, '', expect.stringMatching(message)]);
});
