import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { takeSeconds } from '../../sources/instruments/length.js';
import {
  openInstrument,
  type InstrumentOptions,
} from '../../sources/instruments/open-instrument.js';
import { openTuner } from '../../sources/open-tuner.js';
import type { SampleBlock } from '../../src/model/block.js';
import type { Result } from '../../src/model/result.js';
import { packagePath } from '../../src/package-root.js';
import { meanLevelDb } from '../support/direct-reading.js';
import { capture, collect, transcribed, valuesOf } from '../support/instrument.js';

const RADIO = 'soapy:driver=testradio';
const folder = mkdtempSync(join(tmpdir(), 'limitline-'));

beforeAll(async () => {
  const flags = ['-std=c++17', '-O1', '-shared', '-fPIC'];
  const builds = ['soapy-module', 'soapy-radios'].map((name) => {
    const source = join(import.meta.dirname, `counterparts/${name}.cpp`);
    const module = join(folder, `lib${name}.so`);
    return promisify(execFile)('g++', [...flags, source, '-o', module, '-lSoapySDR']);
  });
  await Promise.all(builds);
  // An empty root hides the system's own modules, some of which search the network.
  mkdirSync(join(folder, 'empty'));
  vi.stubEnv('SOAPY_SDR_ROOT', join(folder, 'empty'));
  vi.stubEnv('SOAPY_SDR_PLUGIN_PATH', folder);
});
afterAll(() => rmSync(folder, { recursive: true }));

it('labels samples with the settings as read back', async () => {
  const onWarning = vi.fn();
  const options = { centerHz: 999.0004e6, sampleRateHz: 5.2e6, gainDb: 21, onWarning };
  const blocks = await capture(`${RADIO}?seconds=0.05`, options);
  expect(blocks[0].stream).toMatchObject({
    centerHz: 999e6,
    sampleRateHz: 5e6,
    origin: { gainDb: 20 },
  });
  expect(onWarning).toHaveBeenCalledWith(expect.stringMatching(/runs at 5 MS\/s/));
  expect(meanLevelDb(blocks[1], 1000.3e6)).toBeCloseTo(-20, 2);
  expect(blocks.filter((block) => block.breakBefore)).toEqual([]);
});

it.each([
  ['', 0],
  ['?settle=0', 0.1],
])('after a retune with "%s", the old carrier shows at %d', async (query, amplitude) => {
  const tuner = await openTuner(RADIO + query, { gainDb: 20 });
  onTestFinished(() => tuner.close());
  await collect(tuner.tune({ centerHz: 1000e6 }).pipe(takeSeconds(0.01)));
  const values = valuesOf(await collect(tuner.tune({ centerHz: 2000e6 }).pipe(takeSeconds(0.01))));
  expect(Math.max(...values)).toBeCloseTo(amplitude, 3);
});

it.each(['overflow', 'skip'])('marks one gap for the fault "%s"', async (fault) => {
  const blocks = await capture(`${RADIO},fault=${fault}?seconds=0.2`, { centerHz: 1e9 });
  expect(blocks.flatMap(({ breakBefore }) => breakBefore ?? [])).toEqual(['gap']);
});

it.each([
  [',fault=busy', {}, /claimed by another program/],
  [',fault=agc', {}, /automatic gain will not switch off/],
  [',fault=unplugged', {}, /USB transfer failed/],
  [',fault=silent?timeout=0.5', {}, /sent no samples for 500 ms/],
  ['', { centerHz: 7e9 }, /1 MHz to 6 GHz/],
  ['', { gainDb: 90 }, /from 0 to 60/],
  ['', { channel: 2 }, /lower --channel/],
  ['x', {}, /module is installed/],
])('explains "%s" %o', async (rest, options, message) => {
  await expect(capture(RADIO + rest, { centerHz: 1e9, ...options })).rejects.toThrow(message);
});

it('never asks every module to search', async () => {
  await expect(openInstrument('soapy:serial=1', { centerHz: 1e9 })).rejects.toThrow(
    /names no driver/,
  );
});

function run(command: string): { status: number | null; result: Result } {
  const words = [packagePath('dist/cli/main.js'), ...command.split(' '), '--json'];
  const { status, stdout } = spawnSync(process.execPath, words, {
    encoding: 'utf8',
    timeout: 60_000,
  });
  return { status, result: JSON.parse(stdout) };
}

it('is swept by the built command, which then exits', () => {
  const { status, result } = run(
    `sweep ${RADIO} --rate 4M --from 996M --to 1004M --gain 20 --full-scale-dbm -50 --no-dashboard`,
  );
  expect(status).toBe(1);
  expect(result.checks.find(({ id }) => id === 'average')).toMatchObject({
    frequencyHz: expect.closeTo(1000.3e6, -5),
    level: expect.closeTo(-70, 1),
  });
});

/** The first 10 ms of a radio of soapy-radios.cpp, at 1 GHz. */
async function first(address: string, options: InstrumentOptions = {}): Promise<SampleBlock> {
  const query = `${address.includes('?') ? '&' : '?'}seconds=0.01&settle=0`;
  return (await capture(`soapy:driver=${address}${query}`, { centerHz: 1e9, ...options }))[0];
}

/** The carrier is at −60 dBFS before the gain. */
const trueGainDb = ({ samples }: SampleBlock) =>
  60 + 20 * Math.log10(Math.hypot(samples[0], samples[1]));

describe('a HackRF', () => {
  it('gives nothing of the tuning before', async () => {
    const tuner = await openTuner('soapy:driver=hackrf', { sampleRateHz: 2e6, gainDb: 36 });
    onTestFinished(() => tuner.close());
    await collect(tuner.tune({ centerHz: 1000e6 }).pipe(takeSeconds(0.08)));
    const blocks = await collect(tuner.tune({ centerHz: 2000e6 }).pipe(takeSeconds(0.15)));
    expect(valuesOf(blocks).filter((value) => Math.abs(value) > 1e-4).length).toBe(0);
  });

  it('starts without a rate', async () => {
    expect((await first('hackrf')).stream.sampleRateHz).toBe(10e6);
  });

  it.each([
    ['', undefined, 52, 52],
    ['', 30, 30, 30],
    ['', 58, 58, 58],
    ['?amp=on', 44, 44, 41],
  ])('with "%s" and the gain %s says %d dB and has %d', async (query, gainDb, said, real) => {
    const block = await first(`hackrf${query}`, { sampleRateHz: 8e6, gainDb });
    expect(block.stream.origin?.gainDb).toBe(said);
    expect(trueGainDb(block)).toBeCloseTo(real, 1);
  });

  it.each([
    ['', 36, []],
    ['', 40, ['gain-changed']],
    ['', undefined, ['gain-changed']],
    ['?amp=off', 40, []],
  ])('with "%s" and the gain %s warns of %j', async (query, gainDb, codes) => {
    const { stream } = await first(`hackrf${query}`, { sampleRateHz: 8e6, gainDb });
    expect(stream.origin?.warnings?.map(({ code }) => code) ?? []).toEqual(codes);
  });

  it('tells a transcript of itself and of each call, but not of each read', async () => {
    const { transcript, lines } = transcribed();
    await first('hackrf', { sampleRateHz: 8e6, gainDb: 36, transcript });
    expect(lines).toEqual(
      expect.arrayContaining([
        'fact Hardware: HackRF One',
        'fact Tuning range: 24 MHz to 2 GHz',
        'sent setSampleRate(8000000)',
        'received 8000000',
        'fact Filter: 6 MHz',
        'sent setGainElement("LNA", 24)',
        'fact Frequency: 1 GHz',
        'fact Gain: 36 dB',
      ]),
    );
    expect(lines.join()).not.toMatch(/readStream/);
  });
});

describe('an SDRplay', () => {
  it('gives more signal for more gain', async () => {
    const tuner = await openTuner('soapy:driver=sdrplay?settle=0');
    onTestFinished(() => tuner.close());
    const gains = [];
    for (const gainDb of [tuner.gainsDb[0], tuner.gainDb, tuner.gainsDb.at(-1)]) {
      const [block] = await collect(tuner.tune({ centerHz: 1e9, gainDb }).pipe(takeSeconds(0.01)));
      gains.push([block.stream.origin?.gainDb, Math.round(trueGainDb(block))]);
    }
    expect(gains).toEqual([
      [-59, 1],
      [-44, 16],
      [-20, 40],
    ]);
  });

  it("takes the LNA's state from the address", async () => {
    expect(trueGainDb(await first('sdrplay?rfgr=2', { gainDb: -20 }))).toBeCloseTo(28, 1);
  });

  it('covers no more than its filter passes', () => {
    const { result } = run(
      'analyze soapy:driver=sdrplay,tone=1001.4e6?seconds=0.05 --center 1G --rate 4M --full-scale-dbm 0',
    );
    expect(result.coverage).toEqual([{ fromHz: 999.232e6, toHz: 1000.768e6 }]);
  });
});

describe('an Airspy', () => {
  it('runs at a rate of its list', async () => {
    const onWarning = vi.fn();
    const block = await first('airspy,tone=1003e6', { sampleRateHz: 8e6, onWarning });
    expect(block.stream.sampleRateHz).toBe(10e6);
    expect(onWarning).toHaveBeenCalledWith(expect.stringMatching(/runs at 10 MS\/s/));
    expect(meanLevelDb(block, 1003e6)).toBeCloseTo(-60, 1);
  });

  it.each([
    [0.4, false],
    [0.9, true],
  ])('with a carrier of %d is overdriven: %s', async (level, overdriven) => {
    const { overrange = false } = await first(`airspy,level=${level}`, { sampleRateHz: 2.5e6 });
    expect(overrange).toBe(overdriven);
  });
});

it.each([
  ['hackrf', 4e6, 2.5e6],
  ['hackrf?bandwidth=3.4M', 8e6, 2.5e6],
  ['sdrplay?bandwidth=1M', 2e6, 600e3],
  ['plutosdr', 2e6, 2e6],
])('trusts only what the filter of %s passes at %d S/s', async (address, sampleRateHz, widthHz) => {
  const block = await first(address.replace(/\?|$/, ',tone=1000.25e6$&'), { sampleRateHz });
  expect(block.stream.passbandHz).toBe(widthHz);
  expect(trueGainDb(block)).toBeGreaterThan(-1);
});

it('marks gaps where a radio loses samples without a word, even in short steps', async () => {
  const tuner = await openTuner('soapy:driver=plutosdr', { sampleRateHz: 20e6 });
  onTestFinished(() => tuner.close());
  for (const centerHz of [1000e6, 1010e6]) {
    const blocks = await collect(tuner.tune({ centerHz }).pipe(takeSeconds(0.02)));
    expect(blocks.map(({ breakBefore }) => breakBefore)).toContain('gap');
  }
});

it("samples directly with an RTL-SDR's Q branch", async () => {
  const block = await first('rtlsdr,tone=7.3e6?direct=q', { centerHz: 7e6 });
  expect(trueGainDb(block)).toBeCloseTo(0, 0);
  expect(block.stream.origin).toMatchObject({
    gainDb: undefined,
    warnings: [{ code: 'direct-sampling' }],
  });
});

it.each([
  ['airspy,runs=5e6', { sampleRateHz: 2.5e6 }, /sends more than 2.5 MS\/s/],
  ['sdrplay', { gainDb: 24 }, /from -59 to -20/],
  ['sdrplay?rfgr=10', {}, /from 0 to 9/],
  ['airspy?amp=on', {}, /no use for \?amp=/],
  ['hackrf?direct=q', {}, /no use for \?direct=/],
])('refuses %s with %o', async (address, options, message) => {
  const captured = capture(`soapy:driver=${address}`, { centerHz: 1e9, ...options });
  await expect(captured).rejects.toThrow(message);
});
