import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Result } from '../../src/model/result.js';
import { packagePath } from '../../src/package-root.js';
import { scratchFolder } from './shell.js';

/** The built command, in a scratch folder of its own. A line is split at its spaces. */
export function commandLine() {
  const folder = scratchFolder();
  function start(line: string) {
    const words = [packagePath('dist/cli/main.js'), ...line.split(' ')];
    const child = spawn(process.execPath, words, { cwd: folder });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (output.stdout += text));
    child.stderr.on('data', (text) => (output.stderr += text));
    const done = once(child, 'close').then(([status]) => ({ status, ...output }));
    return { child, output, done };
  }
  const saved = (name: string): Result => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  return { folder, start, run: (line: string) => start(line).done, saved };
}
