import { execFileSync } from 'node:child_process';
import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { commandLine } from '../support/command.js';
import { checkIn } from '../support/traces.js';
import { TestSignal } from '../support/signal.js';

const { folder, start, saved } = commandLine();
const RAW = '--format cu8 --rate 2M --center 6.5G --full-scale-dbm -30';
const samples = new TestSignal({ rateHz: 2e6, centerHz: 6.5e9, seconds: 0.05 })
  .tone(6500.1e6, 0.1)
  .noise(0.005)
  .samples('u8');

function pipeNamed(name: string) {
  execFileSync('mkfifo', [join(folder, name)]);
  return join(folder, name);
}

it('waits for a writer that comes late, and ends with it', async () => {
  const path = pipeNamed('late');
  const { done } = start(`analyze late ${RAW} --out late.json`);
  await setTimeout(1000);
  await writeFile(path, samples);
  await done;
  expect(checkIn(saved('late.json'), 'average').level).toBeCloseTo(-50, 0);
});

it('exits on Ctrl-C while the writer is silent', async () => {
  const path = pipeNamed('silent');
  const { child, done } = start(`monitor silent ${RAW} --port 0`);
  const writer = await open(path, 'w');
  child.kill('SIGINT');
  expect((await done).status).toBe(2);
  await writer.close();
});
