import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import type { Finding } from '../../cli/actions/doctor/visit.js';
import { HANG_UP, MOCKS, REFUSED, serveScope, signal } from '../sources/instruments/mock-scopes.js';
import { freePort, serveTcp } from '../support/instrument.js';
import { scratchFolder } from '../support/shell.js';

const scratch = scratchFolder();

function start(line: string, input?: Uint8Array, cwd = mkdtempSync(join(scratch, 'run-'))) {
  const words = [resolve('dist/cli/main.js'), 'doctor', ...line.split(' ')];
  const child = spawn(process.execPath, words, { cwd });
  child.stdin.on('error', () => {}).end(input);
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  const result = ended.then(([stdout, stderr, [status]]) => {
    const files = readdirSync(cwd);
    const transcript = files.length > 0 ? readFileSync(join(cwd, files[0]), 'utf8') : '';
    const findings: Finding[] = line.includes('--json') ? JSON.parse(stdout).findings : [];
    const problems = findings.filter((f) => f.status === 'problem').map((f) => f.check);
    const said = (check: string) => findings.find((f) => f.check === check)?.message;
    return { status, stdout, stderr, files, transcript, problems, said };
  });
  return { child, result };
}

const doctor = (...args: Parameters<typeof start>) => start(...args).result;

/** Bytes spread evenly over `width` codes about the middle. */
function noise(count: number, width = 32) {
  let state = 1;
  return Uint8Array.from({ length: count }, () => {
    state = (state * 48_271) % 2_147_483_647;
    return 128 - width / 2 + Math.floor((state / 2_147_483_647) * width);
  });
}

describe('limitline doctor', () => {
  it('holds the floor against the limit', async () => {
    const quiet = await doctor('sim:noise?noise=-60 --full-scale-dbm 10 --json');
    expect([quiet.status, quiet.problems]).toEqual([0, []]);
    // The filter's noise bandwidth adds 0.27 dB, and the worst millisecond up to 0.5 dB.
    const level = Number(/(\S+) dBm EIRP/.exec(quiet.said('floor') ?? '')?.[1]);
    expect(Math.abs(level - (-60 + 0.27))).toBeLessThan(0.5);
    expect(quiet.said('floor')).toMatch(/under the limit of -41.3/);
    expect(quiet.transcript).toContain(`node: ${process.version}`);
    expect(quiet.transcript).toMatch(/engine: (native|wasm).*"--full-scale-dbm":10/s);
    expect(quiet.stderr).toMatch(/addresses.*serial number/);
    const loud = await doctor('sim:noise?noise=-45 --full-scale-dbm 10 --json');
    expect([loud.status, loud.problems]).toEqual([2, ['floor']]);
  });

  it('holds the floor against the limit at the antenna, behind a mixer', async () => {
    const flags = '--center 1G --lo 9G --sideband lower --full-scale-dbm -40 --json';
    const { status, said } = await doctor(`- --format cu8 --rate 2M ${flags}`, noise(400_000));
    expect([status, said('floor')]).toEqual([0, expect.stringMatching(/-41.3 at (8|7.999)/)]);
    const zero = await doctor(`- --format cu8 --rate 2M ${flags} --center 0`, noise(400_000));
    expect(zero.problems).toEqual(['zero-if']);
  });

  it.each([
    ['sound', noise(400_000), []],
    ['clipped', noise(400_000, 256), ['clipping']],
    ['dead', new Uint8Array(400_000).fill(128), ['input']],
    ['too quiet', noise(400_000, 2), ['input']],
  ])('knows a pipe that is %s', async (_, bytes, expected) => {
    const { status, problems } = await doctor('- --format cu8 --rate 2M --center 1G --json', bytes);
    expect([status, problems]).toEqual([expected.length > 0 ? 2 : 0, expected]);
  });

  it('tunes a radio by itself, and sees that half its samples never come', async () => {
    const bytes = noise(10_240);
    const port = await serveTcp((socket) => {
      socket.resume().write(Buffer.from('52544c30000000050000001d', 'hex'));
      const timer = setInterval(() => socket.write(bytes), 10);
      socket.on('close', () => clearInterval(timer));
    });
    const run = await doctor(`rtl-tcp://127.0.0.1:${port}?seconds=1 --rate 1.024M --json`);
    expect(run.problems).toContain('rate');
    expect(run.transcript).toContain('around 1.4135 GHz');
  });

  it("gives an oscilloscope's facts and warnings, and keeps them when it hangs up", async () => {
    let records = 0;
    const address = await serveScope({
      ...MOCKS.infiniiVision(signal(20_000)),
      ':CHAN2:BWL?': '1',
      ':SING': () => (++records > 1 ? HANG_UP : undefined),
    });
    const { status, stdout, stderr, transcript } = await doctor(`${address} --channel 2`);
    expect(status).toBe(3);
    expect(stdout).toMatch(/Limiter: 20 MHz.*PROBLEM +bandwidth-limiter.*ok +clipping/s);
    expect(stderr).toMatch(/closed the connection/);
    expect(transcript).toMatch(/## Error\n.*closed the connection/);
    expect(transcript).toMatch(/\d\.\d{3} +sent +:CHAN2:BWL\?/);
  });

  it.each([
    ['refuses', { ':WAV:FORM': REFUSED }, /refused :WAV:FORM WORD.*received +-113/s],
    ['is silent', { '*IDN?': undefined }, /did not answer \*IDN\?.*sent +\*IDN\?/s],
    ['is unknown', { '*IDN?': 'ACME,\u001b[2J\u009bX1,7' }, /no oscilloscope.*Identity: ACME/s],
  ])('saves what passed with an instrument that %s', async (_, changes, expected) => {
    const address = await serveScope({ ...MOCKS.infiniiVision(signal(100)), ...changes });
    const { status, stdout, stderr, transcript } = await doctor(`${address}?timeout=0.5`);
    expect(status).toBe(3);
    expect(transcript).toMatch(expected);
    expect((stdout + stderr + transcript).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });

  it('saves on Ctrl-C', async () => {
    const address = await serveScope({
      ...MOCKS.infiniiVision(signal(100)),
      ':OPER:COND?': () => (run.child.kill('SIGINT'), '8'),
    });
    const run = start(`${address}?timeout=100 --channel 2`);
    const { status, transcript } = await run.result;
    expect(status).toBe(3);
    expect(transcript).toMatch(/Interrupted.*Bandwidth: 1 GHz.*sent +:OPER:COND\?/s);
  });

  it('ends on Ctrl-C while a named pipe is silent', async () => {
    const path = join(scratch, 'fifo');
    execFileSync('mkfifo', [path]);
    const { child, result } = start(`${path} --format cu8 --rate 2M --center 1G`);
    const writer = await open(path, 'w');
    child.kill('SIGINT');
    expect(await result).toMatchObject({ status: 3, stderr: expect.stringMatching(/Interrupted/) });
    await writer.close();
  });

  it('replaces only the file that --out names, and never an input', async () => {
    const cwd = mkdtempSync(join(scratch, 'run-'));
    const address = `scpi://127.0.0.1:${await freePort()}`;
    await Promise.all([doctor(address, undefined, cwd), doctor(address, undefined, cwd)]);
    const files = readdirSync(cwd);
    expect(files).toHaveLength(2);
    const path = join(cwd, files[0]);
    expect(readFileSync(path, 'utf8')).toContain('ECONNREFUSED');
    writeFileSync(path, 'receiver: { fullScaleDbm: 0 }');
    expect((await doctor(`${address} --setup ${path} --out ${path}`)).stderr).toMatch(/an input/);
    expect((await doctor(`${address} --out ${path}`)).files).toEqual([]);
    expect(readFileSync(path, 'utf8')).toContain('ECONNREFUSED');
  });
});
