import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { int16Noise } from '../../cli/actions/engine-speed.js';
import { packagePath } from '../../src/package-root.js';
import { figureOf, type Figure } from '../support/statistics.js';
import { COMMAND, timedNode } from '../support/timed.js';
import type { Setting } from './pipeline.js';

export function commandSeconds(trials: number, ...args: string[]): Figure {
  return figureOf(Array.from({ length: trials }, () => timedNode(COMMAND, ...args).seconds));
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
  const { stdout } = timedNode(
    '--expose-gc',
    '--import',
    'tsx',
    packagePath('bench/detectors/memory.ts'),
    JSON.stringify(setting),
  );
  return JSON.parse(stdout) as [Memory, Memory];
}
