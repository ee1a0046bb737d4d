import { execFileSync, spawnSync } from 'node:child_process';
import { packagePath } from '../../src/package-root.js';

export interface Peer {
  readonly version: string;
  /** Each runs the fastest of its flowgraphs once, and gives samples a second. */
  rms(): number;
  envelopes(): number;
}

/** Undefined if no Python here has GNU Radio. */
export function gnuRadio(path: string): Peer | undefined {
  const python = ['/usr/bin/python3', 'python3'].find(
    (path) => spawnSync(path, ['-c', 'import gnuradio']).status === 0,
  );
  if (!python) return undefined;
  const run = (...words: string[]): { version: string; shape: number; rateHz: number } => {
    const script = packagePath('bench/command/gnu_radio.py');
    const text = execFileSync(python, [script, path, ...words], {
      encoding: 'utf8',
      timeout: 300_000,
    });
    return JSON.parse(text.trim().split('\n').at(-1) ?? '');
  };
  const [rms, envelopes] = [run('rms'), run('envelopes')];
  return {
    version: rms.version,
    rms: () => run('rms', `${rms.shape}`).rateHz,
    envelopes: () => run('envelopes', `${envelopes.shape}`).rateHz,
  };
}
