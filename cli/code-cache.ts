// Parsing and compiling the command would be a third of its time on a short capture. Node 20 keeps
// no compiled code by itself, so the build and the install store it.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { packagePath } from '../src/package-root.js';

const COMMAND = packagePath('dist/cli/command.js');
const FOLDER = packagePath('build');

const load = createRequire(COMMAND);

/** V8 itself checks only its version, its flags and the source's length. */
function cachePath(): string {
  return join(FOLDER, `command-${statSync(COMMAND).mtimeMs}-${process.platform}-${process.arch}`);
}

function compile(cachedData?: Buffer): Script {
  const source = `(function (require, __filename) {${readFileSync(COMMAND, 'utf8')}\n})`;
  return new Script(source, { filename: COMMAND, cachedData });
}

export function runCommand(): void {
  const path = cachePath();
  compile(existsSync(path) ? readFileSync(path) : undefined).runInThisContext()(load, COMMAND);
}

export function writeCodeCache(): void {
  const { setFlagsFromString } = load('node:v8') as typeof import('node:v8');
  setFlagsFromString('--no-lazy');
  const script = compile();
  // A cache records the flags of the moment, and is refused under any others.
  setFlagsFromString('--lazy');
  mkdirSync(FOLDER, { recursive: true });
  for (const name of readdirSync(FOLDER))
    if (name.startsWith('command-')) rmSync(join(FOLDER, name), { force: true });
  const partial = join(FOLDER, `partial-${process.pid}`);
  writeFileSync(partial, script.createCachedData());
  renameSync(partial, cachePath());
}
