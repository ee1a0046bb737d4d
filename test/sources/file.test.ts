import { existsSync, readdirSync, readlinkSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { firstValueFrom, lastValueFrom, tap } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { fromFile, openFile } from '../../sources/file.js';
import { factsFromName } from '../../sources/formats/iq/file-name.js';
import { openInput } from '../../sources/open-input.js';
import { ANALYSER_CSV, chunk, pack, wav } from '../support/file-builders.js';
import { expectRefusal, readSamples, scratchFiles } from '../support/files.js';

const write = scratchFiles();
const TUNED = { sampleRateHz: 1e6, centerHz: 1e9 };
const counting = (length: number) => Buffer.from(Uint8Array.from({ length }, (_, i) => i % 251));

describe('file names', () => {
  it.each([
    ['g001_433.92M_250k.cu8', 'cu8', 433.92e6, 250e3],
    ['tag_6489.6MHz_20Msps.CS16.gz', 'cs16', 6489.6e6, 20e6],
    ['gqrx_20260102_030405_6489600000_4000000_fc.raw', 'cf32', 6489.6e6, 4e6],
    ['HackRF-20260102_030405-433_92MHz-2MSps-1_5MHz.complex16s', 'cs8', 433.92e6, 2e6],
    ['USRP-20260102_030405-6_4896GHz-500kSps-500kHz.complex', 'cf32', 6489.6e6, 500e3],
    ['baseband_433920000Hz_12-30-45_01-02-2026.wav', undefined, 433.92e6, undefined],
    ['SDRSharp_20260102_030405Z_7100kHz_IQ.wav', undefined, 7.1e6, undefined],
    ['horn_at_3m_rev2k.cf32', 'cf32', undefined, undefined],
    ['tag_6489M_20M.cs16', 'cs16', undefined, undefined],
    ['a.constructor', undefined, undefined, undefined],
  ])('%s', (name, format, centerHz, sampleRateHz) => {
    expect(factsFromName(name)).toEqual({ format, centerHz, sampleRateHz });
  });

  it('are repeated in the notes, and give way to options', async () => {
    const path = write('g001_433.92M_250k.cu8', counting(8));
    const { stream } = await readSamples(path, { sampleRateHz: 1e6, gainDb: 20 });
    expect(stream).toMatchObject({ sampleRateHz: 1e6, centerHz: 433.92e6, origin: { gainDb: 20 } });
    expect(stream.origin?.notes).toEqual([expect.stringMatching(/gave a centre of 433.92 MHz\.$/)]);
  });
});

describe('a raw file', () => {
  it('comes whole, in blocks of its own type that follow on and own their memory', async () => {
    const bytes = counting(2.5 * 2 ** 20);
    const { blocks, input } = await readSamples(write('long.cs8', bytes), TUNED);
    expect(blocks.map(({ firstIndex }) => firstIndex)).toEqual([0, 2 ** 19, 2 ** 20]);
    expect(blocks[0].samples).toBeInstanceOf(Int8Array);
    expect(
      Buffer.concat(blocks.map(({ samples }) => Buffer.from(samples.buffer))).equals(bytes),
    ).toBe(true);
    expect(input).toMatchObject({ live: false, totalSamples: 1.25 * 2 ** 20 });
  });

  it('gives the whole samples of a file cut in mid-sample, with a warning', async () => {
    const path = write('cut.cs16', pack('i16', [1, 2, 3, 4]).subarray(0, 7));
    expect(await readSamples(path, TUNED)).toMatchObject({
      values: [1, 2],
      warnings: [expect.stringMatching(/cut short/)],
    });
  });

  it('is told by its content before its name or --format', async () => {
    const path = write('really-a-wav.cu8', wav({}, chunk('data', pack('i16', [1, 2]))));
    expect((await readSamples(path, TUNED)).values).toEqual([1, 2]);
    const text = await readSamples(write('text.cu8', '0.5\n0.25\n'), {
      format: 'cu8',
      sampleRateHz: 1e3,
    });
    expect(text).toMatchObject({
      values: [0.5, 0.25],
      warnings: [expect.stringMatching(/--format does not apply/)],
    });
  });

  it.each([
    ['no rate', 'a.cu8', { centerHz: 1e9 }, /--rate/],
    ['no centre', 'a.cu8', { sampleRateHz: 1e6 }, /--center/],
    ['a centre for real samples', 'a.rf32', TUNED, /real samples.*\n.*--center 0/],
    ['an absurd rate', 'a.cu8', { ...TUNED, sampleRateHz: 1e30 }, /sample rate/],
    ['no format', 'a.bin', TUNED, /SigMF.*WAV.*LeCroy.*\n.*--format/],
    ['an unknown format', 'a.bin', { format: 'cs12' }, /"cs12" is not a sample format/],
    ['a second channel', 'a.cu8', { ...TUNED, channel: 2 }, /no channel 2/],
  ])('is refused with %s', (_, name, options, message) =>
    expectRefusal(write(name, Buffer.alloc(64, 200)), message, options),
  );

  it('is refused if empty, absent or a folder', async () => {
    const path = write('empty.cu8', '');
    await expectRefusal(path, /empty\.cu8 is empty/);
    await expectRefusal(`${path}.absent`, /no file .*absent/);
    await expectRefusal(dirname(path), /is a folder/);
  });
});

describe('gzip', () => {
  const bytes = counting(3e6);
  const packed = gzipSync(bytes, { level: 1 });
  const bytesOf = async (path: string) => {
    const { blocks, warnings } = await readSamples(path, TUNED);
    return { warnings, got: Buffer.concat(blocks.map(({ samples }) => samples as Uint8Array)) };
  };

  it('is unpacked around any format', async () => {
    expect((await bytesOf(write('a.cu8.gz', packed))).got.equals(bytes)).toBe(true);
    const path = write(
      'a.wav.gz',
      gzipSync(wav({}, chunk('data', pack('i16', [1, 2])), chunk('note', counting(9)))),
    );
    expect((await readSamples(path, TUNED)).values).toEqual([1, 2]);
  });

  it('gives the start of a file that is cut short', async () => {
    const { got, warnings } = await bytesOf(
      write('cut.cu8.gz', packed.subarray(0, packed.length / 2)),
    );
    expect(got.length).toBeGreaterThan(1e6);
    expect(got.equals(bytes.subarray(0, got.length))).toBe(true);
    expect(warnings[0]).toMatch(/cut short/);
  });

  it('is refused if its checksum is wrong', async () => {
    const wrong = Buffer.from(packed);
    wrong[wrong.length - 6] ^= 1;
    await expectRefusal(write('bad.cu8.gz', wrong), /damaged gzip/, TUNED);
  });
});

describe('fromFile', () => {
  const isOpen = (path: string) =>
    readdirSync('/proc/self/fd')
      .map((fd) => `/proc/self/fd/${fd}`)
      .some((link) => existsSync(link) && readlinkSync(link) === path);

  it.runIf(existsSync('/proc/self/fd'))('closes the file on unsubscribing', async () => {
    const path = write('closed.cu8', Buffer.alloc(8 << 20));
    await firstValueFrom(fromFile(path, TUNED).pipe(tap(() => expect(isOpen(path)).toBe(true))));
    await vi.waitFor(() => expect(isOpen(path)).toBe(false), 20_000);
  });

  it('lets the event loop turn between blocks', async () => {
    const turned: boolean[] = [];
    let turn = true;
    const note = () => {
      turned.push(turn);
      turn = false;
      setImmediate(() => (turn = true));
    };
    await lastValueFrom(fromFile(write('busy.cu8', Buffer.alloc(16 << 20)), TUNED).pipe(tap(note)));
    expect(turned.filter(Boolean).length).toBeGreaterThanOrEqual(8);
  });

  it('reads only a little ahead, and reports a file that shrinks', async () => {
    const path = write('shrinks.cu8', Buffer.alloc(8 << 20));
    const input = await openFile(path, TUNED);
    const readAll = async () => {
      for await (const { firstIndex } of (input.kind === 'samples' && input.read?.()) || []) {
        if (firstIndex === 0) await sleep(50).then(() => truncateSync(path, 3 << 20));
      }
    };
    await expect(readAll()).rejects.toThrow(/shrank/);
  });

  it('refuses spectra, which openInput gives', async () => {
    const path = write('trace.csv', ANALYSER_CSV);
    await expect(firstValueFrom(fromFile(path))).rejects.toThrow(/holds spectra/);
    expect(await openInput(path)).toMatchObject({ kind: 'spectra', files: [path] });
  });
});
