import { PassThrough, Readable } from 'node:stream';
import { firstValueFrom, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import type { InputOptions } from '../../sources/input.js';
import { openPipe } from '../../sources/stdin.js';
import { auxi, chunk, pack, wav } from '../support/file-builders.js';

const TUNED = { sampleRateHz: 1e6, centerHz: 1e9 };
const CS16 = { ...TUNED, format: 'cs16' };

describe('a pipe', () => {
  const values = Array.from({ length: 40 }, (_, i) => 100 * i - 2000);

  it.each([
    ['ci16_le', 'i16', 1],
    ['ci16_be', 'i16', 7],
    ['cf32', 'f32', 5],
    ['cf64_le', 'f64', 33],
  ] as const)('of %s gives the same samples however it is cut', async (format, type, size) => {
    const bytes = pack(type, values, format.endsWith('be'));
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    const input = openPipe('a pipe', () => Readable.from(chunks), { ...TUNED, format });
    const blocks = await lastValueFrom(input.blocks$.pipe(toArray()));
    expect(blocks.flatMap(({ samples }) => [...samples])).toEqual(values);
    for (const { samples, firstIndex } of blocks) expect(samples[0]).toBe(values[2 * firstIndex]);
  });

  it('is live, hands on one sample without waiting for more, and lets go when unsubscribed', async () => {
    const pipe = new PassThrough();
    const input = openPipe('a pipe', () => pipe, CS16);
    pipe.write(pack('i16', [1, 2, 3]));
    expect([...(await firstValueFrom(input.blocks$)).samples]).toEqual([1, 2]);
    expect([input.live, pipe.destroyed]).toEqual([true, true]);
  });

  it('warns of a last sample that is cut short, and refuses to end with none', async () => {
    const warnings: string[] = [];
    const run = (bytes: number) => {
      const options = { ...CS16, onWarning: (text: string) => warnings.push(text) };
      return lastValueFrom(
        openPipe('a pipe', () => Readable.from([Buffer.alloc(bytes)]), options).blocks$,
      );
    };
    await run(7);
    expect(warnings).toEqual([expect.stringMatching(/cut short/)]);
    await expect(run(3)).rejects.toThrow(/No samples/);
  });

  it('names the option that it lacks', () => {
    const open = (options: object) => () => openPipe('a pipe', () => new PassThrough(), options);
    expect(open({ ...CS16, sampleRateHz: undefined })).toThrow(/--rate/);
    expect(open({ ...CS16, centerHz: undefined })).toThrow(/--center/);
  });
});

describe('a WAV on a pipe', () => {
  const values = Array.from({ length: 4000 }, (_, i) => i - 2000);
  const data = (size?: number) => chunk('data', pack('i16', values), size);

  async function read(bytes: Buffer, size: number, options: InputOptions = { centerHz: 1e9 }) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    const input = openPipe('a pipe', () => Readable.from(chunks), { ...options, onWarning });
    const blocks = await lastValueFrom(input.blocks$.pipe(toArray()));
    const [{ stream }] = blocks;
    warnings.push(...(stream.origin?.warnings ?? []).map(({ message }) => message));
    return { stream, warnings, values: blocks.flatMap(({ samples }) => [...samples]) };
  }

  it.each([
    ['a true length', wav({}, data()), false],
    ['an unknown length', wav({}, data(2 ** 32 - 1)), false],
    ['a long chunk after it', wav({}, data(), chunk('LIST', Buffer.alloc(6000, 1))), false],
    ['a length of 0', wav({}, data(0)), true],
    ['a stale length', wav({}, data(8)), true],
    ['a length that is never reached', wav({}, data(9000)), true],
  ])('with %s gives its samples, however it is cut', async (_, bytes, warns) => {
    for (const size of [3, 1e5]) {
      expect(await read(bytes, size)).toMatchObject({
        values,
        stream: { sampleRateHz: 2e6, complex: true },
        warnings: warns ? [expect.stringMatching(/length/)] : [],
      });
    }
  });

  it('takes its centre from auxi, and is recognised beside --format', async () => {
    expect((await read(wav({}, auxi(2.4e9), data()), 7, {})).stream.centerHz).toBe(2.4e9);
    expect((await read(wav({}, data()), 7, CS16)).values).toEqual(values);
  });

  it('is not seen in raw samples, which still need --format', async () => {
    const raw = Buffer.from('RIFF0123WAVx');
    expect((await read(raw, 1, { ...TUNED, format: 'cu8' })).values).toEqual([...raw]);
    await expect(read(raw, 1, TUNED)).rejects.toThrow(/--format/);
  });
});
