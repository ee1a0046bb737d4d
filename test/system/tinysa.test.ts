import { SerialPort } from 'serialport';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { InputOptions } from '../../sources/input.js';
import { parseAddress } from '../../sources/instruments/address.js';
import type { Scan, ScanRequest } from '../../sources/instruments/analysers/analyser.js';
import { openTinySa } from '../../sources/instruments/analysers/tinysa/tinysa.js';
import {
  startTinySa,
  type TinySaQuirks,
  type TinySaScene,
} from '../sources/instruments/analysers/tinysa-stand-in.js';

async function open(address: string, options: InputOptions = {}) {
  const analyser = await openTinySa(parseAddress(address), options);
  onTestFinished(() => analyser.close());
  return analyser;
}

async function bench(scene: TinySaScene = {}, quirks: TinySaQuirks = {}, query = '') {
  const unit = await startTinySa(scene, quirks);
  const found = { ...unit.state.settings };
  const warnings: string[] = [];
  const analyser = await open(unit.address + query, { onWarning: (text) => warnings.push(text) });
  const scan = (fromHz: number, toHz: number, more?: Partial<ScanRequest>, signal?: AbortSignal) =>
    analyser.scan(
      {
        ...{ fromHz, toHz, detector: 'rms', rbwHz: 1e6, points: 201, dwellSeconds: 1e-3 },
        ...{ sweeps: 5, attenuationDb: analyser.abilities.attenuationDb, ...more },
      },
      signal,
    );
  return { ...unit, found, warnings, analyser, scan };
}

const stepOf = ({ fromHz, toHz, levelsDbm }: Scan) => (toHz - fromHz) / (levelsDbm.length - 1);

/** A quarter of the RBW off its centre, a Gaussian filter loses 0.75 dB; the RSSI has 0.5 dB steps. */
function expectLine(scan: Scan, hz: number, dbm: number) {
  const top = Math.max(...scan.levelsDbm);
  expect(top).toBeGreaterThanOrEqual(dbm - 1);
  expect(top).toBeLessThanOrEqual(dbm + 0.5);
  const topHz = scan.fromHz + scan.levelsDbm.indexOf(top) * stepOf(scan);
  expect(Math.abs(topHz - hz)).toBeLessThanOrEqual(scan.rbwHz / 2);
}

describe('opening a tinySA', () => {
  it.each([
    ['basic', 'tinySA', 350e6],
    ['ultra', 'tinySA Ultra', 5.3e9],
    ['zs406', 'tinySA Ultra+ ZS406', 5.4e9],
    ['zs407', 'tinySA Ultra+ ZS407', 7.3e9],
  ] as const)('measures to the top of the %s, and no further', async (model, name, toHz) => {
    const { analyser, scan, state } = await bench({ lines: [{ hz: toHz, dbm: -40 }] }, { model });
    expect(analyser.abilities).toMatchObject({ model: name, range: { toHz }, detectors: [] });
    expectLine(await scan(toHz - 20e6, toHz), toHz, -40);
    await expect(scan(toHz - 1e6, toHz + 1e6)).rejects.toThrow(/cannot scan .* covers/);
    await analyser.close();
    expect([state.refused, state.transmitted]).toEqual([[], false]);
  });

  it('passes over half a line, and keeps a transcript without the data', async () => {
    const { path } = await startTinySa({}, { halfLine: 'AT' });
    const lines: string[] = [];
    await open(`tinysa://${path}`, { transcript: (kind, text) => lines.push(`${kind} ${text}`) });
    expect(lines).toEqual(
      expect.arrayContaining(['sent version', 'received 174dBm', 'fact Model: tinySA Ultra']),
    );
  });

  it('asks a NanoVNA for nothing but its version', async () => {
    const { address, state } = await startTinySa({}, { version: '1.2.00\x1b[2J' });
    await expect(open(address)).rejects.toThrow(/not a tinySA.*"1\.2\.00\?\[2J".*NanoVNA/);
    expect(new Set(state.commands)).toEqual(new Set(['version']));
  });

  it.each(['basic', 'ultra'] as const)('leaves the %s alone in an output mode', async (model) => {
    const { address, state } = await startTinySa({}, { model, settings: { mode: 'low output' } });
    await expect(open(address)).rejects.toThrow(/output mode.*MODE menu/);
    expect(state.commands).toEqual(['version', 'rbw']);
  });

  it('refuses firmware that lacks a command, and puts it back', async () => {
    const { address, state } = await startTinySa({}, { lacks: ['zero', 'status'] });
    const found = { ...state.settings };
    await expect(open(address)).rejects.toThrow(/"zero" with "zero\?".*update its firmware/);
    expect(state.settings).toEqual({ ...found, attenuationDb: 30 });
  });

  it('names a missing port and a busy one', async () => {
    const { address } = await bench();
    await expect(open(`${address}-none`)).rejects.toThrow(/No such file.*Plug it in/);
    await expect(open(address)).rejects.toThrow(/Close the other program/);
  });

  // File modes do not stop root, so the system's answer is supplied.
  it('says how to get permission', async () => {
    const { address, path } = await startTinySa();
    const denied = new Error(`Error: Permission denied, cannot open ${path}`);
    vi.spyOn(SerialPort.binding, 'open').mockRejectedValueOnce(denied);
    await expect(open(address)).rejects.toThrow(/\(Permission denied\)\. Join the group/);
  });

  it('refuses a bad address before it sends anything', async () => {
    const { address, state } = await startTinySa({}, { model: 'basic' });
    await expect(open('tinysa:')).rejects.toThrow(/names no port/);
    await expect(open(`${address}?atten=3`)).rejects.toThrow(/attenuation, preamp, timeout/);
    await expect(open(`${address}?attenuation=32`)).rejects.toThrow(/from 0 to 31/);
    await expect(open(`${address}?preamp=on&attenuation=3`)).rejects.toThrow(/0 with preamp/);
    expect(state.commands).toEqual([]);
    await expect(open(`${address}?preamp=on`)).rejects.toThrow(/only an Ultra/);
  });
});

describe('a scan', () => {
  const line = { hz: 100.3e6, dbm: -50 };

  it.each([
    ['ultra', 1e6, 850e3],
    ['ultra', 120e3, 100e3],
    ['ultra', 1e3, 1e3],
    ['ultra', 100, 200],
    ['basic', 1e6, 284.9e3],
    ['basic', 120e3, 112.1e3],
    ['basic', 9e3, 8.8e3],
    ['basic', 1e3, 3.1e3],
  ] as const)('of the %s, asked for %d Hz, takes %d Hz', async (model, rbwHz, expected) => {
    const { scan } = await bench({ lines: [line] }, { model });
    const result = await scan(line.hz - 70.3 * expected, line.hz + 100 * expected, { rbwHz });
    expect(result).toMatchObject({ rbwHz: expected, detector: 'sample', sweeps: 1, gainDb: -10 });
    expectLine(result, line.hz, line.dbm);
  });

  it('reports the filter that older firmware took instead', async () => {
    const { scan } = await bench({}, { lacksFiltersTenthsKhz: [6000] });
    expect((await scan(1e9, 1.01e9, { rbwHz: 600e3 })).rbwHz).toBe(850e3);
  });

  it('reaches both ends, and gives the frequencies that were tuned', async () => {
    const { scan, state } = await bench();
    const result = await scan(4_500_000_001.5, 4_900_000_777, { points: 1001 });
    expect(result.fromHz).toBe(4_500_000_001);
    expect(result.toHz - 4_900_000_777).toSatisfy((hz: number) => hz >= 0 && hz < 1001);
    expect(state.lastScan).toHaveLength(1001);
    // Half a float32 step at an offset of 400 MHz.
    const errors = state.lastScan.map(({ hz }, i) => hz - result.fromHz - i * stepOf(result));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(16);
  });

  it.each<TinySaQuirks['settings']>([
    { externalGainDb: 20 },
    { zero: 0 },
    { unit: 'RAW' },
    { startHz: 30e6, stopHz: 30e6 },
    { lna: true },
  ])('is true after a user left %o', async (settings) => {
    const { scan } = await bench({ lines: [line] }, { settings });
    const result = await scan(90e6, 110e6);
    expectLine(result, line.hz, line.dbm);
    expect(result.gainDb).toBe(-10);
  });

  it('takes the attenuation and the LNA that there are', async () => {
    const plain = await bench({}, {}, '?attenuation=0');
    expect((await plain.scan(90e6, 110e6)).gainDb).toBe(0);
    expect((await plain.scan(90e6, 110e6, { attenuationDb: 40 })).gainDb).toBe(-31);
    const { scan, state, analyser } = await bench({}, {}, '?preamp=on');
    expect(analyser.abilities).toMatchObject({ attenuationDb: 0, mostAttenuationDb: 0 });
    expect((await scan(90e6, 110e6, { attenuationDb: 10 })).gainDb).toBe(26.5);
    expect(state.settings).toMatchObject({ lna: true, attenuationDb: 0 });
  });

  it("shows neither the unit's spurs nor a line's image", async () => {
    const { scan } = await bench(
      { lines: [{ hz: 1.2e9 + 2 * 977.4e6, dbm: -40 }] },
      { spurs: [{ hz: 1.205e9, dbm: -40 }], settings: { spur: 'off' } },
    );
    const { levelsDbm } = await scan(1.19e9, 1.21e9, { rbwHz: 300e3 });
    expect(Math.max(...levelsDbm)).toBeLessThan(-80);
  });

  it.each([
    ['ultra', 1e6],
    ['ultra', 1e3],
    ['basic', 1e6],
  ] as const)('of the %s in zero span and %d Hz is even in time', async (model, rbwHz) => {
    const keyed = { hz: 200e6, dbm: -50, keyed: { periodSeconds: 0.05, onSeconds: 0.025 } };
    const { scan, state } = await bench(
      { lines: [line, keyed] },
      { model, settings: { trigger: 'normal' } },
    );
    const steady = await scan(line.hz, line.hz, { rbwHz, points: 600, attenuationDb: 0 });
    expect([steady.fromHz, steady.toHz]).toEqual([line.hz, line.hz]);
    expect(steady.levelsDbm.length).toBeGreaterThan(100);
    for (const dbm of steady.levelsDbm) expect(Math.abs(dbm + 50)).toBeLessThanOrEqual(0.5);
    const gaps = state.lastScan.slice(1).map((at, i) => at.seconds - state.lastScan[i].seconds);
    expect(Math.max(...gaps) / Math.min(...gaps)).toBeCloseTo(1, 6);

    const { levelsDbm } = await scan(keyed.hz, keyed.hz, { rbwHz, points: 600 });
    const share = levelsDbm.filter((dbm) => dbm > -53).length / levelsDbm.length;
    // Both readings of a point must fall in the 25 ms, and in 1 kHz they are 4 ms apart.
    expect(share).toSatisfy((value: number) => value > 0.35 && value < 0.6);
  });
});

describe('trouble in a scan', () => {
  const scene = { lines: [{ hz: 100e6, dbm: -50 }] };

  it.each([false, true])('starts afresh after a touch (prompt: %s)', async (promptsAfterTouch) => {
    const { scan, state } = await bench(scene, {
      promptsAfterTouch,
      duringScan: (count, settings) => {
        if (count > 1) return undefined;
        settings.externalGainDb = 30;
        return 'touch';
      },
    });
    expectLine(await scan(90e6, 105e6), 100e6, -50);
    expect(state.scans).toBe(2);
  });

  it('gives up on a screen that stays pressed', async () => {
    const { scan } = await bench(scene, { duringScan: () => 'touch', promptsAfterTouch: true });
    await expect(scan(90e6, 110e6)).rejects.toThrow(/early\. Keep hands/);
  });

  it.each([
    ['hang', /did not answer "scanraw.*\?timeout=/],
    ['unplug', /unplugged.*USB cable/],
  ] as const)('reports it (%s), and warns on closing', async (event, message) => {
    const { scan, analyser, warnings } = await bench({}, { duringScan: () => event }, '?timeout=1');
    await expect(scan(90e6, 110e6)).rejects.toThrow(message);
    await analyser.close();
    expect(warnings).toEqual([expect.stringContaining('not put back')]);
  });

  it('stops a long one within a piece', async () => {
    const stop = new AbortController();
    const { scan, analyser, state, warnings } = await bench(scene, {
      duringScan: () => void stop.abort(),
    });
    await expect(scan(1.164e9, 1.24e9, { rbwHz: 1e3 }, stop.signal)).rejects.toThrow(/aborted/);
    await analyser.close();
    expect(state.clockSeconds).toBeLessThan(2);
    expect([warnings, state.settings.sweeping]).toEqual([[], true]);
  });
});

describe('closing', () => {
  const fixed = { autoAttenuation: false };
  it.each<[TinySaQuirks['model'], TinySaQuirks['settings']]>([
    ['ultra', { attenuationDb: 30, ...fixed }],
    ['ultra', { startHz: 88e6, stopHz: 108e6, points: 101, rbwTenthsKhz: 30, lna: true }],
    ['zs407', { ultra: true, startHz: 6e9, stopHz: 6e9, attenuationDb: 7, ...fixed, unit: 'RAW' }],
    ['basic', { sweeping: false, rbwTenthsKhz: 1121, attenuationDb: 12, ...fixed }],
    ['basic', { mode: 'high input', sweeping: false, startHz: 300e6, stopHz: 340e6 }],
  ])('puts back the %s with %o', async (model, settings) => {
    const { scan, analyser, state, found } = await bench(
      { lines: [{ hz: 100e6, dbm: -50 }] },
      { model, settings },
    );
    expectLine(await scan(90e6, 110e6), 100e6, -50);
    await analyser.close();
    expect(state.settings).toEqual(found);
    await expect(scan(90e6, 110e6)).rejects.toThrow(/is closed/);
  });
});
