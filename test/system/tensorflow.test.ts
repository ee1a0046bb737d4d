import { mkdirSync, readdirSync, renameSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Result } from '../../src/model/result.js';
import { packagePath } from '../../src/package-root.js';
import { expectNear } from '../support/measure.js';
import { scratchFolder, shell, succeed } from '../support/shell.js';
import { TestSignal } from '../support/signal.js';
import { checkIn } from '../support/traces.js';

const folder = scratchFolder();
const MAIN = packagePath('dist/cli/main.js');
const BUILD = `${process.execPath} ${MAIN} engines --build-tfjs --json`;
const NAME = `tfjs-node-4.22.0-${process.platform}-${process.arch}`;
const HAS_CONDA = shell('command -v micromamba mamba conda', folder).status === 0;

const homeIn = (name: string) => ({ LIMITLINE_TFJS_DIR: join(folder, name) });
const tfjsIn = (stdout: string) => JSON.parse(stdout).at(-1);

/** A PATH with nothing but these scripts. Returns it. */
function programs(name: string, scripts: Record<string, string>) {
  const bin = join(folder, name);
  mkdirSync(bin);
  for (const [program, script] of Object.entries(scripts))
    writeFileSync(join(bin, program), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return bin;
}

beforeAll(() => void succeed('npm run --silent build -- --no-types', packagePath()));

describe('without a working tfjs-node', () => {
  const FAILS = 'echo "critical libmamba no such package" >&2; exit 1';

  it.each([
    ['conda', {}, /none of micromamba, mamba and conda is on PATH/],
    ['npm', { conda: FAILS }, /npm is not on PATH/],
    ['compiler', { mamba: FAILS, npm: '' }, /no C\+\+ compiler named "c\+\+"/],
    ['package', { micromamba: FAILS, npm: '', 'c++': '' }, /micromamba failed: .*no such package/],
  ])('names what is missing and the remedy, and leaves nothing: %s', (name, scripts, cause) => {
    const home = homeIn(`without-${name}`);
    mkdirSync(home.LIMITLINE_TFJS_DIR);
    const { status, stderr } = shell(`PATH=${programs(name, scripts)} CXX= ${BUILD}`, folder, home);
    expect(status).toBe(3);
    expect(stderr).toMatch(cause);
    expect(stderr).toMatch(/not built: .*\n.*"limitline engines --build-tfjs" again\.\n$/);
    expect(readdirSync(home.LIMITLINE_TFJS_DIR)).toEqual([]);
  });

  it('falls back to JavaScript, and says why', () => {
    const home = homeIn('broken');
    const tfjsNode = join(home.LIMITLINE_TFJS_DIR, NAME, 'node_modules/@tensorflow/tfjs-node');
    mkdirSync(tfjsNode, { recursive: true });
    symlinkSync(packagePath('node_modules/@tensorflow/tfjs-core'), join(tfjsNode, '../tfjs-core'));
    writeFileSync(join(tfjsNode, 'index.js'), 'throw new Error("Its binding is missing.")');
    const { stdout, stderr } = shell(`node ${MAIN} engines`, folder, home);
    expect(stdout).toMatch(/tfjs +JavaScript[^]*Its binding is missing\.\n.*--build-tfjs/);
    expect(stderr).toBe('');
  });
});

describe.runIf(HAS_CONDA && process.platform === 'linux')('with tfjs-node', () => {
  const home = homeIn('moved');
  let status: unknown;

  // It is built over a broken one, and then moved.
  beforeAll(() => {
    const first = homeIn('first');
    mkdirSync(join(first.LIMITLINE_TFJS_DIR, NAME, 'node_modules'), { recursive: true });
    status = tfjsIn(succeed(BUILD, folder, first));
    renameSync(first.LIMITLINE_TFJS_DIR, home.LIMITLINE_TFJS_DIR);
  });

  /** Full scale is −30 dBm. */
  function analyze(signal: TestSignal, flags = '', nodeFlags = ''): Result {
    const { sampleRateHz, centerHz } = signal.stream;
    writeFileSync(join(folder, 'in.cf32'), signal.values);
    const input = `in.cf32 --rate ${sampleRateHz} --center ${centerHz} --full-scale-dbm -30`;
    const { status, stdout, stderr } = shell(
      `node ${nodeFlags} ${MAIN} analyze ${input} --engine tfjs --json ${flags}`,
      folder,
      home,
    );
    expect(stderr).toBe('');
    expect(status).toBeOneOf([0, 1, 2]);
    return JSON.parse(stdout);
  }

  it('is built into one folder, which the engine finds', () => {
    expect(status).toMatchObject({ name: 'tfjs', runsOn: 'tfjs-node', fallback: null });
    expect(readdirSync(home.LIMITLINE_TFJS_DIR)).toEqual([NAME]);
  });

  it('is not built twice', () => {
    const identity = () => statSync(join(home.LIMITLINE_TFJS_DIR, NAME)).ino;
    const before = identity();
    const { stdout, stderr } = shell(`PATH=${programs('none', {})} ${BUILD}`, folder, home);
    expect([tfjsIn(stdout).runsOn, stderr, identity()]).toEqual(['tfjs-node', '', before]);
  });

  it.each([1, 4])('reads two tones in power and in amplitude, on %d threads', (threads) => {
    const signal = new TestSignal({ rateHz: 245.76e6, centerHz: 6489.6e6, seconds: 3e-3 })
      .tone(6499.6e6, 0.1)
      .tone(6505.6e6, 0.05);
    const result = analyze(signal, `--threads ${threads}`);
    expectNear(checkIn(result, 'average').level!, -50, 0.05);
    // The window sits on the stronger, and passes the other, 6 MHz off, by 2^(−2 (6/50)²).
    const crest = 0.1 + 0.05 * 2 ** (-2 * (6 / 50) ** 2);
    expectNear(checkIn(result, 'peak').level!, -30 + 20 * Math.log10(crest), 0.05);
  });

  it('reads a steady tone on the quasi-peak meter', () => {
    const signal = new TestSignal({ rateHz: 1e6, centerHz: 300e6, seconds: 1.2 }).tone(
      300.2e6,
      0.1,
    );
    expectNear(checkIn(analyze(signal), 'quasi-peak').level!, -50, 0.05);
  });

  // The profiler interrupts the main thread with signals, as Ctrl-C or a resized window would.
  it('takes signals in the middle of its products', () => {
    const signal = new TestSignal({ rateHz: 10e6, centerHz: 6489.6e6, seconds: 0.2 });
    const profiler = '--cpu-prof --cpu-prof-interval 100';
    const result = analyze(signal.tone(6490.6e6, 0.1), '--threads 1', profiler);
    expectNear(checkIn(result, 'average').level!, -50, 0.05);
  });

  it('agrees with the C kernels, and leaks no tensor', () => {
    const tests = 'test/src/engines/tfjs test/src/engines/agreement.test.ts';
    const output = succeed(
      `node node_modules/vitest/vitest.mjs run --project unit ${tests} -t '^(?!threads|.*between instruction)'`,
      packagePath(),
      {
        LIMITLINE_TEST_TFJS_DIR: home.LIMITLINE_TFJS_DIR,
        LIMITLINE_TEST_SEEDS: '10',
        NO_COLOR: '1',
      },
    );
    expect(output).toMatch(/Tests +\d{3} passed/);
  });
});
