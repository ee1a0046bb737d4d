import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { LimitlineError, messageOf } from '../../errors.js';
import { TFJS_NODE, TFJS_NODE_VERSION, tfjsNodeFolder } from './node-folder.js';

const CONDAS = ['micromamba', 'mamba', 'conda'];
const LIBRARY = 'libtensorflow=2.15.*=cpu*';

/** Places inside the folder. The binding finds the library by a relative path, so the folder can move. */
const PREFIX = 'tensorflow';
const PACKAGE = `node_modules/${TFJS_NODE}`;
const BINDING = `${PACKAGE}/lib/napi-v8/tfjs_binding.node`;
const BINDING_TO_LIBRARY = `$ORIGIN/../../../../../${PREFIX}/lib`;

const STEP_MINUTES = 10;

/** By then every step has ended or been stopped, so the folder is that of a build which was killed. */
const ABANDONED_MINUTES = 60;

const RETRY = 'run "limitline engines --build-tfjs" again.';

interface Step {
  readonly command: readonly string[];
  readonly remedy: string;
}

function refuse(cause: string, remedy: string): LimitlineError {
  return new LimitlineError(
    `tfjs-node was not built: ${cause.replace(/\.$/, '')}.\n${remedy}, and ${RETRY}`,
  );
}

function isProgram(name: string): boolean {
  if (name.includes('/')) return existsSync(name);
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));
}

/** Looks for all three before anything is downloaded. */
function findTools(): { conda: string; compiler: string[] } {
  const conda = CONDAS.find(isProgram);
  const compiler = (process.env.CXX || 'c++').trim().split(/\s+/);
  if (!conda) throw refuse('none of micromamba, mamba and conda is on PATH', 'Install one of them');
  if (!isProgram('npm')) throw refuse('npm is not on PATH', 'Install it');
  if (!isProgram(compiler[0]))
    throw refuse(`there is no C++ compiler named "${compiler[0]}"`, 'Install GCC or Clang');
  return { conda, compiler };
}

async function run({ command: [program, ...args], remedy }: Step, cwd: string): Promise<void> {
  try {
    await promisify(execFile)(program, args, {
      cwd,
      timeout: STEP_MINUTES * 60_000,
      killSignal: 'SIGKILL',
      maxBuffer: 2 ** 26,
    });
  } catch (error) {
    const { killed, stderr = '' } = error as { killed?: boolean; stderr?: string };
    const lines = stderr.split('\n').flatMap((line) => line.trim() || []);
    const said = lines.find((line) => /error\b|critical/i.test(line)) ?? lines.at(-1);
    const outcome = killed
      ? `took over ${STEP_MINUTES} minutes`
      : `failed${said ? `: ${said}` : ''}`;
    throw refuse(`${basename(program)} ${outcome}`, remedy);
  }
}

/** In a process of its own, since a library that does not suit the machine may crash. */
const LOAD: Step = {
  command: [process.execPath, '--eval', `require('./${PACKAGE}')`],
  remedy: 'Check that this system can run programs from conda-forge',
};

function stepsIn(folder: string, { conda, compiler }: ReturnType<typeof findTools>): Step[] {
  const headers = createRequire(import.meta.url)('node-api-headers') as { include_dir: string };
  return [
    {
      command: [
        ...[conda, 'create', '--yes', '--quiet', '--prefix', join(folder, PREFIX)],
        ...['--override-channels', '--channel', 'conda-forge', LIBRARY],
      ],
      remedy: `Check that ${conda} can reach conda-forge`,
    },
    {
      // Its own install script is what downloads a binary from outside the registry.
      command: [
        ...['npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false'],
        ...['--prefix', folder, `${TFJS_NODE}@${TFJS_NODE_VERSION}`],
      ],
      remedy: 'Check that npm can reach its registry',
    },
    { command: ['mkdir', '-p', dirname(BINDING)], remedy: 'Check the room on the disk' },
    {
      command: [
        ...[...compiler, '-std=c++17', '-O2', '-shared', '-fPIC', '-o', BINDING],
        ...['-I', headers.include_dir, '-I', `${PREFIX}/include`],
        ...[`${PACKAGE}/binding/tfjs_backend.cc`, `${PACKAGE}/binding/tfjs_binding.cc`],
        ...['-L', `${PREFIX}/lib`, '-ltensorflow', '-ltensorflow_framework'],
        `-Wl,-rpath,${BINDING_TO_LIBRARY}`,
      ],
      remedy: 'Name a C++17 compiler in CXX',
    },
    LOAD,
  ];
}

function loads(folder: string): Promise<boolean> {
  return run(LOAD, folder).then(
    () => true,
    () => false,
  );
}

function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}

async function removeAbandoned(workPrefix: string): Promise<void> {
  for (const name of await readdir(dirname(workPrefix))) {
    const path = join(dirname(workPrefix), name);
    if (!path.startsWith(workPrefix)) continue;
    if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_MINUTES * 60_000) await remove(path);
  }
}

/** Builds beside `folder`, which takes the result in one rename. */
async function buildInto(folder: string, tools: ReturnType<typeof findTools>): Promise<void> {
  const workPrefix = `${folder}.partial-`;
  await mkdir(dirname(folder), { recursive: true });
  await removeAbandoned(workPrefix);
  const work = await mkdtemp(workPrefix);
  try {
    const fresh = join(work, 'fresh');
    await mkdir(fresh);
    await writeFile(join(fresh, 'package.json'), '{ "private": true }\n');
    for (const step of stepsIn(fresh, tools)) await run(step, fresh);
    // Another build may have finished first.
    if (await loads(folder)) return;
    if (existsSync(folder)) await rename(folder, join(work, 'broken'));
    await rename(fresh, folder);
  } finally {
    await remove(work);
  }
}

/**
 * Sets tfjs-node up from the registries alone: TensorFlow from conda-forge, the package from npm,
 * and its binding from source. One that already loads is left as it is.
 */
export async function buildTfjsNode(onStart: (folder: string) => void = () => {}): Promise<void> {
  const folder = tfjsNodeFolder();
  if (await loads(folder)) return;
  if (process.platform !== 'linux') {
    throw new LimitlineError(
      `tfjs-node is built here only on Linux. Run "npm install ${TFJS_NODE}" beside limitline.`,
    );
  }
  const tools = findTools();
  onStart(folder);
  try {
    await buildInto(folder, tools);
  } catch (error) {
    if (error instanceof LimitlineError) throw error;
    throw refuse(messageOf(error), 'Name a folder that you can write to in LIMITLINE_TFJS_DIR');
  }
}
