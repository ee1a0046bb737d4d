import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { packagePath } from '../../src/package-root.js';
import { scratchFolder, shell } from '../support/shell.js';

const cwd = scratchFolder();
const main = packagePath('dist/cli/main.js');

it('keeps its tables on Ctrl-C, and a sweep then says first where they end', async () => {
  const line = 'calibrate sim:generator --tone 6G:6.03G:10M --tone-dbm -30';
  const child = spawn(process.execPath, [main, ...line.split(' ')], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr += text));
  child.stdin.write('\n\n');
  await expect.poll(() => stderr, { timeout: 60_000 }).toContain('[3/4]');
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(2);
  expect(stderr).toContain('--tone 6.02G,6.03G');
  expect(readFileSync(join(cwd, 'gain-20.csv'), 'utf8')).toMatch(/\n6000,-10\n6010,-10\n$/);

  const sweep =
    'sweep sim:noise --from 6G --to 6.02G --dwell 0.02 --no-dashboard --setup bench.yaml';
  const swept = shell(`echo "$BLOCK" > bench.yaml; node "${main}" ${sweep}`, cwd, {
    BLOCK: stdout,
  });
  expect(swept.stderr).toMatch(/^limitline: warning: .*gain-20.csv.* 6.01 GHz to 6.02 GHz/);
  expect(swept.status).toBe(2);
});
