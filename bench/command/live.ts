import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { startMonitor } from '../../test/support/monitor.js';
import { metric, Watcher } from '../support/clients.js';
import type { Capture } from './captures.js';

const WARM_UP_MS = 1000;
const WATCH_MS = 2500;

/** Samples a second that `monitor` takes from an endless pipe, while a client gets all its messages. */
export async function liveRateHz({ path }: Capture, words: readonly string[]): Promise<number> {
  const { child, url, done } = await startMonitor('-', '--format', 'cs16', ...words);
  const feeder = spawn('cat', Array<string>(50).fill(path), {
    stdio: ['ignore', child.stdin, 'ignore'],
  });
  const watcher = Watcher.of(url);
  const count = async (afterMs: number): Promise<[number, number]> => {
    await sleep(afterMs);
    return [await metric(url, 'samples_total'), performance.now()];
  };
  try {
    const [[before, startMs], [after, endMs]] = [await count(WARM_UP_MS), await count(WATCH_MS)];
    if (!watcher.verdict) throw new Error('the client got no verdict');
    return (1000 * (after - before)) / (endMs - startMs);
  } finally {
    watcher.socket.terminate();
    for (const process of [feeder, child]) process.kill('SIGKILL');
    await Promise.all([done, once(feeder, 'close')]);
  }
}
