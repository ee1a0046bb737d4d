import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { firstValueFrom, takeWhile, tap } from 'rxjs';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { takeSeconds } from '../../sources/instruments/length.js';
import { openInstrument } from '../../sources/instruments/open-instrument.js';
import { openTuner } from '../../sources/open-tuner.js';
import type { SampleBlock } from '../../src/model/block.js';
import { capture, collect, freePort } from '../support/instrument.js';

const folder = mkdtempSync(join(tmpdir(), 'limitline-'));
const stub = join(folder, 'stub.so');

beforeAll(() => {
  const source = join(import.meta.dirname, 'counterparts/rtlsdr-stub.c');
  execFileSync('cc', ['-shared', '-fPIC', '-O1', source, '-o', stub]);
});
afterAll(() => rmSync(folder, { recursive: true }));

async function startServer({ port, tuner = 5 }: { port?: number; tuner?: number } = {}) {
  port ??= await freePort();
  const server = spawn('stdbuf', ['-oL', 'rtl_tcp', '-a', '127.0.0.1', '-p', String(port)], {
    env: { ...process.env, LD_PRELOAD: stub, STUB_TUNER: String(tuner) },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  let said = '';
  server.stdout.on('data', (text) => (said += text));
  // It says so just before it does, and goes on to print more.
  await expect.poll(() => said, { timeout: 20_000 }).toMatch(/listening[^]*\)\./);
  await new Promise((resolve) => setTimeout(resolve, 100));
  return { server, port, address: `rtl-tcp://127.0.0.1:${port}` };
}

/** The settings that the stub wrote into the samples. */
function settingsIn(blocks: SampleBlock[]): string[] {
  const seen = new Set<number>();
  for (const { samples } of blocks) {
    for (let i = 0; i < samples.length; i += 2) seen.add(256 * samples[i] + samples[i + 1]);
  }
  return [...seen].map((pair) => `${pair >> 8} MHz ${pair & 255} dB`);
}

it('sets rate, frequency and a manual gain before the first sample counts', async () => {
  const { address } = await startServer();
  const options = { centerHz: 433e6, sampleRateHz: 1e6, gainDb: 28 };
  const blocks = await capture(`${address}?seconds=0.2`, options);
  expect(settingsIn(blocks)).toEqual(['33 MHz 28 dB']);
  expect(blocks.reduce((sum, { samples }) => sum + samples.length, 0)).toBe(400_000);
  // 28.8 MHz × 2²² / 120795952, the divider with its two low bits cleared.
  expect(blocks[0].stream.sampleRateHz).toBeCloseTo(1_000_000.0265, 3);
});

it("keeps an E4000's automatic gain off", async () => {
  const { address } = await startServer({ tuner: 1 });
  const blocks = await capture(`${address}?seconds=0.05`, { centerHz: 433e6, gainDb: 24 });
  expect(settingsIn(blocks)).toEqual(['33 MHz 24 dB']);
});

it.each([
  ['i', 7, '7 MHz 201 dB'],
  ['q', 21, '21 MHz 202 dB'],
])('samples directly on the branch %s, with no gain', async (branch, megahertz, settings) => {
  const { address } = await startServer();
  const options = { centerHz: megahertz * 1e6 };
  const blocks = await capture(`${address}?seconds=0.05&direct=${branch}`, options);
  expect(settingsIn(blocks)).toEqual([settings]);
  expect(blocks[0].stream.origin).toMatchObject({
    gainDb: undefined,
    warnings: [{ code: 'direct-sampling' }],
  });
});

it('tunes a Blog V4 to HF through its tuner', async () => {
  const { address } = await startServer({ tuner: 6 });
  const blocks = await capture(`${address}?seconds=0.05&model=v4`, { centerHz: 7e6, gainDb: 28 });
  expect(settingsIn(blocks)).toEqual(['7 MHz 28 dB']);
});

it('gives no sample from before a retune, even behind a backlog', async () => {
  const tuner = await openTuner((await startServer()).address);
  onTestFinished(() => tuner.close());
  for (const [megahertz, gainDb, stallMs] of [
    [50, 0, 0],
    [60, 28, 0],
    [70, 48, 1500],
    [80, 0, 0],
  ]) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, stallMs);
    const tuning = { centerHz: megahertz * 1e6, gainDb };
    const blocks = await collect(tuner.tune(tuning).pipe(takeSeconds(0.05)));
    expect(settingsIn(blocks)).toEqual([`${megahertz} MHz ${gainDb} dB`]);
  }
});

it('says that the server is busy while another client has it', async () => {
  const { address } = await startServer();
  const first = await openTuner(address);
  onTestFinished(() => first.close());
  await expect(openTuner(`${address}?timeout=0.3`)).rejects.toThrow(/one program at a time/);
});

it('refuses a frequency that the dongle would silently not tune', async () => {
  const input = await openInstrument((await startServer()).address, { centerHz: 6.5e9 });
  await expect(firstValueFrom(input.blocks$)).rejects.toThrow(/24 MHz to 1.766 GHz/);
});

it('reconnects to a server that comes back, and marks the gap', async () => {
  const { server, port, address } = await startServer();
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  const { blocks$ } = await openInstrument(address, { centerHz: 90e6, endless: true, onWarning });
  const received = collect(
    blocks$.pipe(
      tap(() => server.kill('SIGKILL')),
      takeWhile(() => warnings.length < 2, true),
    ),
  );
  await once(server, 'exit');
  await startServer({ port });
  const blocks = await received;
  expect(blocks.at(-1)?.breakBefore).toBe('gap');
  expect(settingsIn(blocks)).toEqual(['90 MHz 25 dB']);
  expect(warnings).toEqual([
    expect.stringMatching(/closed the connection/),
    expect.stringMatching(/^Reconnected/),
  ]);
});
