import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { openTurntable } from '../../sources/turntable/turntable.js';
import type { Result } from '../../src/model/result.js';
import { JSON_SUBPROTOCOL, type ServerMessage } from '../../src/protocol/messages.js';
import { commandLine } from '../support/command.js';
import { freePort, serveTcp } from '../support/instrument.js';
import { startRotator } from '../support/rotctld.js';
import { TestSignal } from '../support/signal.js';

const { folder, start, run, saved } = commandLine();
const SWEEP = 'sweep sim:tone?level=-45&frequency=6490M --from 6.485G --to 6.495G --dwell 0.002';
const PATIENT = { timeout: 30_000 };

const levelsIn = ({ azimuths }: Result) =>
  azimuths!.checks.find(({ id }) => id === 'average')!.angles.map((a) => [a.azimuthDeg, a.level]);

/** Hamlib's own dummy rotator, which turns 6° a second. */
async function startDummy() {
  const port = await freePort();
  const child = spawn('rotctld', ['-m', '1', '-T', '127.0.0.1', '-t', String(port)]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const address = `rotctld://127.0.0.1:${port}?settle=0.1`;
  const open = () =>
    openTurntable(address).then(
      (table) => table.close().then(() => true),
      () => false,
    );
  await expect.poll(open, PATIENT).toBe(true);
  return { address, child };
}

it("sweeps at each angle of Hamlib's dummy, and serves no pass before the last", async () => {
  const { address } = await startDummy();
  const { output, done } = start(
    `${SWEEP} --turntable ${address} --angle-step 3 --arc -3,3 --label H --port 0 --out turn.json`,
  );
  await expect.poll(() => output.stderr, PATIENT).toMatch(/http:\S+/);
  const url = /http(:\S+)/.exec(output.stderr)![1];
  const messages: ServerMessage[] = [];
  const socket = new WebSocket(new URL('/ws', `ws${url}`), JSON_SUBPROTOCOL);
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  const { status, stdout, stderr } = await done;
  expect([status, stderr]).toEqual([0, expect.stringContaining('Angle 3 of 3: 3°')]);
  expect(stdout).toMatch(/Worst angle: -?\d° \(H\), of 3 measured/);
  expect(levelsIn(saved('turn.json'))).toEqual(
    [-3, 0, 3].map((deg) => [deg, expect.closeTo(-45, 0)]),
  );
  const results = messages.flatMap((message) =>
    message.type === 'result' ? [message.result] : [],
  );
  const passes = results.filter(({ verdict }) => verdict === 'pass');
  expect(passes.length).toBeGreaterThan(0);
  for (const { azimuths } of passes) expect(azimuths?.checks[0].angles.at(-1)?.status).toBe('pass');
  expect(JSON.stringify(messages)).toContain('Angle 3 of 3');
});

it('keeps what was measured when rotctld dies', async () => {
  const { address, child } = await startDummy();
  const { output, done } = start(
    `analyze sim:tone?level=-45 --turntable ${address} --out lost.json`,
  );
  await expect.poll(() => output.stderr, PATIENT).toContain('Angle 2 of 24');
  child.kill('SIGKILL');
  const { status, stderr } = await done;
  expect([status, stderr]).toEqual([
    3,
    expect.stringMatching(/--resume lost.json\n[^]*closed the connection/),
  ]);
  expect(stderr).toContain('could not be told to stop');
  expect((await run('report lost.json')).status).toBe(2);
});

it('stops the table on Ctrl-C, and resumes with the angles that are left', async () => {
  const slow = await startRotator({ degreesPerSecond: 1 });
  const line = `${SWEEP} --no-dashboard --angle-step 120 --out half.json --turntable`;
  const { child, done } = start(`${line} ${slow.address} --label V`);
  await expect.poll(slow.isTurning, PATIENT).toBe(true);
  child.kill('SIGINT');
  expect([(await done).status, slow.isTurning()]).toEqual([2, false]);

  const rotator = await startRotator();
  const plan = await run(`${line} ${rotator.address} --resume half.json --dry-run --json`);
  // 240° at 6° a second, and twice the time to settle.
  expect(JSON.parse(plan.stdout)).toMatchObject({ anglesDeg: [120, 240], turningSeconds: 40.1 });
  expect(rotator.orders()).toEqual([]);
  expect((await run(`${SWEEP} --resume half.json`)).stderr).toMatch(/Go on with its --turntable/);
  expect((await run(`${line} ${rotator.address} --resume half.json`)).status).toBe(0);
  expect(rotator.orders()).toEqual(['P 120.00 0.00', 'P 240.00 0.00', 'S']);
  expect(saved('half.json').captures.map(({ label }) => label)).toEqual(
    [0, 120, 240].map((deg) => `V, azimuth ${deg}°`),
  );
});

it("finds a device's lobe, never listens while the table turns, and survives a lost radio", async () => {
  const rotator = await startRotator({ degreesPerSecond: 400 });
  let [lostAtDeg, heardTurning] = [180, false];
  const port = await serveTcp((socket) => {
    if (rotator.azimuthDeg() === lostAtDeg) return void socket.destroy();
    // A cardioid towards 90°, which is −20 dBFS there and nothing opposite.
    const amplitude = 0.05 * (1 + Math.sin((rotator.azimuthDeg() * Math.PI) / 180));
    const signal = new TestSignal({ rateHz: 2.4e6, centerHz: 1e9, seconds: 0.01 }).noise(0.005);
    const samples = signal.tone(1.0003e9, amplitude).samples('u8') as Uint8Array;
    heardTurning ||= rotator.isTurning();
    socket.resume().write(Buffer.from('52544c30000000050000001d', 'hex'));
    const timer = setInterval(() => socket.write(samples), 10);
    socket.on('close', () => clearInterval(timer));
  });
  const line = `analyze rtl-tcp://127.0.0.1:${port}?seconds=0.02 --center 1G --rate 2.4M --detector rms --full-scale-dbm -30 --turntable ${rotator.address} --angle-step 90 --out lobe.json`;
  expect((await run(line)).status).toBe(3);
  expect(rotator.orders().at(-1)).toBe('S');
  lostAtDeg = NaN;
  await run(`${line} --resume lobe.json`);
  const result = saved('lobe.json');
  expect(levelsIn(result).slice(0, 3)).toEqual([
    [0, expect.closeTo(-56.02, 0)],
    [90, expect.closeTo(-50, 0)],
    [180, expect.closeTo(-56.02, 0)],
  ]);
  expect([result.azimuths?.worst?.azimuthDeg, heardTurning]).toEqual([90, false]);
});

it.each([
  ['analyze tone.cf32 --turntable TABLE', /needs an instrument.*--azimuth-deg/],
  ['analyze sim:tone --angle-step 30', /need --turntable/],
  [`${SWEEP} --turntable TABLE --azimuth-deg 30`, /Leave out --azimuth-deg/],
])('refuses %s', async (line, message) => {
  writeFileSync(join(folder, 'tone.cf32'), new Uint8Array(8));
  const { address } = await startRotator();
  expect(await run(line.replace('TABLE', address))).toEqual({
    status: 3,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
