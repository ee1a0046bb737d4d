import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { LimitlineError, messageOf } from '../errors.js';
import { packagePath } from '../package-root.js';

const SOURCES = packagePath('src/kernels');

/** Each is compiled with its own flags, and the addon offers those that the CPU has. */
const INSTRUCTION_SETS: Readonly<Record<string, Readonly<Record<string, string[]>> | undefined>> = {
  x64: { avx512: ['-mavx512f', '-mavx512bw', '-mfma'], avx2: ['-mavx2', '-mfma'], sse2: [] },
  arm64: { neon: [] },
};

/** Names a build, so that one from other sources is never loaded. */
export function kernelsDigest(): string {
  const hash = createHash('sha256');
  for (const name of readdirSync(SOURCES).sort()) hash.update(readFileSync(join(SOURCES, name)));
  return hash.digest('hex').slice(0, 12);
}

export function addonPath(): string {
  return packagePath(
    'build',
    `kernels-${kernelsDigest()}-${process.platform}-${process.arch}.node`,
  );
}

async function compile(args: string[]): Promise<void> {
  const [compiler, ...own] = (process.env.CC || 'cc').trim().split(/\s+/);
  try {
    await promisify(execFile)(compiler, [...own, ...args], { timeout: 300_000 });
  } catch (error) {
    const { code, stderr } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === 'ENOENT')
      throw new Error(`there is no C compiler named "${compiler}"`, { cause: error });
    throw new Error(
      stderr?.split('\n').find((line) => line.includes('error')) ?? `${compiler} failed`,
      { cause: error },
    );
  }
}

/** Compiles the addon to `path` with the system's GCC or Clang. It downloads nothing. */
export async function buildAddon(
  path = addonPath(),
  extraFlags: readonly string[] = [],
): Promise<void> {
  if (existsSync(path)) return;
  let folder: string | undefined;
  try {
    const sets = INSTRUCTION_SETS[process.arch];
    if (!sets || process.platform === 'win32')
      throw new Error(`it is not made for ${process.platform} on ${process.arch}`);
    await mkdir(dirname(path), { recursive: true });
    const work = (folder = await mkdtemp(`${path}-`));
    const flags = ['-O3', '-fPIC', '-fvisibility=hidden', '-ffp-contract=fast', ...extraFlags];
    const objects: string[] = [];
    for (const [name, own] of Object.entries(sets)) {
      objects.push(join(work, `${name}.o`));
      await compile([
        ...flags,
        ...own,
        `-DRUN_TASK=run_${name}`,
        '-c',
        join(SOURCES, 'kernels.c'),
        '-o',
        join(work, `${name}.o`),
      ]);
    }
    const headers = (createRequire(import.meta.url)('node-api-headers') as { include_dir: string })
      .include_dir;
    const link =
      process.platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared'];
    await compile([
      ...flags,
      ...link,
      '-I',
      headers,
      join(SOURCES, 'addon.c'),
      ...objects,
      '-o',
      join(work, 'addon'),
    ]);
    await rename(join(work, 'addon'), path);
  } catch (error) {
    throw new LimitlineError(
      `The native engine was not built: ${messageOf(error)}.\nThe wasm engine runs in its place. With GCC or Clang installed, try "limitline engines --build".`,
      { cause: error },
    );
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
