import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { int16Noise } from '../../cli/actions/engine-speed.js';
import { packagePath } from '../../src/package-root.js';
import { figureOf, type Figure } from '../support/statistics.js';
import type { Setting } from './pipeline.js';

function node(...args: string[]): { stdout: string; seconds: number } {
  const startMs = performance.now();
  const { stdout, stderr, status } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 300_000,
    maxBuffer: 2 ** 28,
  });
  if (status === null || status > 2 || !stdout)
    throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return { stdout, seconds: (performance.now() - startMs) / 1000 };
}

export function commandSeconds(trials: number, ...args: string[]): Figure {
  return figureOf(
    Array.from({ length: trials }, () => node(packagePath('dist/cli/main.js'), ...args).seconds),
  );
}

/** `analyze` for RMS and peak on a file of int16 noise, a multiple of 40 MB, start-up included. */
export function analyzeSeconds(trials: number, megabytes: number, options: string): Figure {
  const folder = mkdtempSync(join(tmpdir(), 'limitline-'));
  try {
    const [path, noise] = [join(folder, 'record.raw'), Buffer.from(int16Noise(10e6).buffer)];
    for (let bytes = 0; bytes < 1e6 * megabytes; bytes += noise.length) appendFileSync(path, noise);
    const words = `${options} --full-scale-dbm=-40 --detector rms,peak`.split(' ');
    return commandSeconds(trials, 'analyze', path, ...words);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface Memory {
  /** The most so far. */
  readonly residentMb: number;
  /** What is still in use. */
  readonly keptMb: number;
}

/** After 10⁸ samples, and after 10⁹. */
export function memoryOf(setting: Setting): [Memory, Memory] {
  const { stdout } = node(
    '--expose-gc',
    '--import',
    'tsx',
    packagePath('bench/detectors/memory.ts'),
    JSON.stringify(setting),
  );
  return JSON.parse(stdout) as [Memory, Memory];
}

export interface PeerFigures {
  readonly version: string;
  readonly rms: Figure;
  readonly envelopes: Figure;
}

/** Undefined if no Python here has GNU Radio. */
export function gnuRadio(trials: number): PeerFigures | undefined {
  const python = ['/usr/bin/python3', 'python3'].find(
    (path) => spawnSync(path, ['-c', 'import gnuradio']).status === 0,
  );
  if (!python) return undefined;
  const script = packagePath('bench/detectors/gnu_radio.py');
  const { stdout, stderr, status } = spawnSync(python, [script, `${trials}`], {
    encoding: 'utf8',
    timeout: 300_000,
  });
  if (status !== 0) throw new Error(`GNU Radio failed: ${stderr}`);
  const raw = JSON.parse(stdout.trim().split('\n').at(-1) ?? '') as {
    version: string;
    rms: number[];
    envelopes: number[];
  };
  return { version: raw.version, rms: figureOf(raw.rms), envelopes: figureOf(raw.envelopes) };
}
