import { spawnSync } from 'node:child_process';
import { packagePath } from '../../src/package-root.js';

export const COMMAND = packagePath('dist/cli/main.js');

export interface Timed {
  readonly stdout: string;
  /** From its start to its exit. */
  readonly seconds: number;
  readonly cpuSeconds: number;
}

/** Runs Node to its end. A verdict's exit status is no failure. */
export function timedNode(...args: string[]): Timed {
  const startMs = performance.now();
  const { output, status } = spawnSync(
    process.execPath,
    ['--require', packagePath('bench/support/usage.cjs'), ...args],
    {
      encoding: 'utf8',
      timeout: 300_000,
      maxBuffer: 2 ** 28,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    },
  );
  const seconds = (performance.now() - startMs) / 1000;
  const [, stdout, stderr, cpuSeconds] = output;
  if (status === null || status > 2 || !stdout)
    throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return { stdout, seconds, cpuSeconds: Number(cpuSeconds) };
}
