import { appendFileSync, truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openFile } from '../../../sources/file.js';
import { auxi, chunk, ds64, join, pack, wav } from '../../support/file-builders.js';
import { closeTo, expectRefusal, readSamples, scratchFiles } from '../../support/files.js';

const write = scratchFiles();
const NAME = 'SDRSharp_20260102_030405Z_1800000000Hz_IQ.wav';
const FOUR = pack('i16', [1, 2, 3, 4]);
const data = (bytes: Buffer, size?: number) => chunk('data', bytes, size);

describe('WAV', () => {
  it.each([
    [{ bits: 8 }, pack('u8', [0, 200]), [0, 200]],
    [{ bits: 16 }, pack('i16', [-5, 300]), [-5, 300]],
    [{ bits: 24 }, Buffer.from([0, 0, 0xc0, 0, 0x80, 0x20]), [-0.5, 0.25 + 2 ** -8]],
    [{ bits: 32, extensible: true }, pack('i32', [-(2 ** 30), 2 ** 29]), [-0.5, 0.25]],
    [{ bits: 32, tag: 3, extensible: true }, pack('f32', [-0.5, 2]), [-0.5, 2]],
    [{ bits: 64, tag: 3 }, pack('f64', [-0.5, 2]), [-0.5, 2]],
  ])('reads %j as I/Q', async (format, bytes, expected) => {
    const { values, stream } = await readSamples(write(NAME, wav(format, data(bytes))));
    expect(values).toEqual(closeTo(expected));
    expect(stream).toMatchObject({ complex: true, sampleRateHz: 2e6, centerHz: 1.8e9 });
  });

  it('reads mono as real, and stereo too if --format says so', async () => {
    const mono = await readSamples(write(NAME, wav({ channels: 1 }, data(FOUR))));
    expect(mono.stream).toMatchObject({ complex: false, centerHz: 0 });
    const right = await readSamples(write(NAME, wav({}, data(FOUR))), {
      format: 'ri16_le',
      channel: 2,
    });
    expect(right.values).toEqual([2, 4]);
  });

  const junk = Buffer.alloc(5001, 0x7f);
  it.each([
    ['odd chunks around the data', wav({}, chunk('JUNK', junk), data(FOUR), chunk('note', junk))],
    ['a length of zero', wav({}, data(FOUR, 0))],
    ['a length of −1', wav({}, data(FOUR, 2 ** 32 - 1))],
    ['RF64 sizes', wav({ riff: 'RF64' }, ds64(8), data(FOUR, 2 ** 32 - 1), chunk('note', junk))],
    ['a tag at the end', join(wav({}, data(FOUR)), 'TAG', Buffer.alloc(125))],
  ])('finds the samples with %s', async (_, bytes) => {
    expect(await readSamples(write(NAME, bytes))).toMatchObject({
      values: [1, 2, 3, 4],
      warnings: [],
    });
  });

  it.each([
    [0, /length.*never written/],
    [2 ** 32 - 1, /length.*never written/],
    [8, /length.*too short/],
    [9000, /length.*more than it holds/],
    [8000, undefined],
  ])('reads all of 8000 bytes said to be %i, and warns if that is wrong', async (size, text) => {
    const path = write(NAME, wav({}, data(Buffer.alloc(8000), size)));
    const { values, stream } = await readSamples(path);
    expect(values).toHaveLength(4000);
    expect(stream.origin?.warnings).toEqual(
      text && [{ code: 'wav-length', message: expect.stringMatching(text) }],
    );
  });

  it('unwraps a length past 4 GiB', async () => {
    const header = wav({}, data(Buffer.alloc(0), 400));
    const path = write(NAME, header);
    truncateSync(path, header.length + 2 ** 32 + 400);
    appendFileSync(path, chunk('note', junk));
    expect(await openFile(path)).toMatchObject({ totalSamples: 2 ** 30 + 100 });
  });

  const xml = Buffer.from(
    '<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="6489600000"/>',
    'utf16le',
  );
  it.each([
    ['a binary auxi chunk', 'a.wav', auxi(2.4e9), 2.4e9],
    ['an XML auxi chunk', 'a.wav', chunk('auxi', xml), 6489.6e6],
    ['the name, where auxi has wrapped', 'a_6489600000Hz.wav', auxi(6489.6e6 - 2 ** 32), 6489.6e6],
  ])('takes the centre from %s', async (_, name, extra, centerHz) => {
    expect((await readSamples(write(name, wav({}, data(FOUR), extra)))).stream.centerHz).toBe(
      centerHz,
    );
  });

  it('warns where the name and the header disagree', async () => {
    const { warnings } = await readSamples(write(NAME, wav({}, auxi(1e9), data(FOUR))));
    expect(warnings).toEqual([expect.stringMatching(/named for 1.8 GHz.*says 1 GHz/)]);
  });

  it('refuses compressed sound, demodulated sound and absurd sizes', async () => {
    await expectRefusal(write(NAME, wav({ tag: 85 }, data(FOUR))), /plain PCM/);
    await expectRefusal(write('audio_433920000Hz_12-30-45.wav', wav({}, data(FOUR))), /--center/);
    await expectRefusal(
      write(NAME, wav({ riff: 'RF64' }, ds64(2 ** 60), data(FOUR, 2 ** 32 - 1))),
      /data size/,
    );
  });
});
