import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { from, lastValueFrom, take, tap, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { detect } from '../../operators/detect.js';
import { measure } from '../../operators/measure.js';
import { fromFile } from '../../sources/file.js';
import { Checksums } from '../../sources/formats/containers/checksums.js';
import { selectEngine } from '../../src/engines/select.js';
import type { SimdEngine } from '../../src/engines/simd/simd-engine.js';
import { rss220 } from '../../src/index.js';
import { chunk, sigmfMeta, wav } from '../support/file-builders.js';
import { scratchFiles } from '../support/files.js';
import { holdAll } from '../support/measure.js';
import { TestSignal } from '../support/signal.js';
import { checkIn } from '../support/traces.js';

const write = scratchFiles();
const bytesOf = ({ buffer }: { buffer: ArrayBufferLike }) => Buffer.from(buffer);

// 20 MB, which is over the size for threads, and several lent blocks.
const signal = new TestSignal({ rateHz: 20e6, centerHz: 6489.6e6, seconds: 0.25 })
  .noise(0.01)
  .impulses(0.5, 1e-3, 19);
const data = bytesOf(signal.samples('i16'));
const tuning = { sampleRateHz: 20e6, centerHz: 6489.6e6 };

/** The file to open, its options, and the file of samples if that is another. */
const FILES: Record<string, () => [string, object, string?]> = {
  raw: () => [write('a.cs16', data), tuning],
  'big-endian': () => [
    write('a.raw', Buffer.from(data).swap16()),
    { ...tuning, format: 'ci16_be' },
  ],
  'a last sample cut short': () => [write('b.cs16', data.subarray(0, -3)), tuning],
  gzip: () => [write('a.cs16.gz', gzipSync(data, { level: 1 })), tuning],
  'a WAV with chunks on both sides': () => [
    write(
      'a.wav',
      wav({}, chunk('junk', Buffer.alloc(6)), chunk('data', data), chunk('LIST', Buffer.alloc(50))),
    ),
    { centerHz: 6489.6e6 },
  ],
  'SigMF with headers between its captures': () => {
    const captures = [0, 1_300_001, 1_300_500].map((start) => ({
      'core:sample_start': start,
      'core:frequency': 6489.6e6,
      'core:header_bytes': 12,
    }));
    const global = { 'core:datatype': 'ci16_le', 'core:sample_rate': 20e6 };
    return [write('a.sigmf-meta', sigmfMeta(global, captures)), {}, write('a.sigmf-data', data)];
  },
};

describe.each([1, 3])("read into the engine's memory, on %d threads", (threads) => {
  const engine = selectEngine({ threads }) as SimdEngine;
  const detectors = detect([{ detector: 'rms' }, { detector: 'peak' }], { threads });

  it.each(Object.keys(FILES))('%s gives the same traces, and its SHA-256', async (name) => {
    const [path, options, hashed = path] = FILES[name]();
    const checksums = new Checksums(() => engine.intake);
    const direct$ = fromFile(path, { ...options, checksums } as object).pipe(detectors, toArray());
    const direct = await lastValueFrom(direct$);
    const kept = await lastValueFrom(fromFile(path, options).pipe(toArray()));
    expect(holdAll(direct)).toEqual(
      holdAll(await lastValueFrom(from(kept).pipe(detectors, toArray()))),
    );
    expect(await checksums.sha256Of(hashed)).toBe(
      createHash('sha256').update(readFileSync(hashed)).digest('hex'),
    );
  });

  it('gives its memory back, also when it is left early', async () => {
    const [path, options] = FILES.raw();
    const loans = () => (engine.intake as any).loans.size;
    await lastValueFrom(
      fromFile(path, options).pipe(
        detectors,
        tap(() => expect(loans()).toBeGreaterThan(0)),
        take(1),
      ),
    );
    await expect.poll(loans).toBe(0);
  });
});

describe('a file that is known to be long enough for the meters', () => {
  const options = { sampleRateHz: 1e6, centerHz: 300e6 };
  const judge = (signal: TestSignal) =>
    lastValueFrom(
      fromFile(write('qp.cf32', bytesOf(signal.values)), options).pipe(
        measure({ limits: rss220.indoor, setup: { fullScaleDbm: -30 }, pace: 'every' }),
        toArray(),
      ),
    );
  const quiet = () => new TestSignal({ rateHz: 1e6, centerHz: 300e6, seconds: 1.5 }).noise(1e-4);

  // Its peak detector only looks at whole samples, and so bounds nothing.
  it('passes no quasi-peak before the meter has settled', async () => {
    const checks = (await judge(quiet())).map((result) => checkIn(result, 'quasi-peak'));
    expect([checks[0].status, checks.at(-1)!.status]).toEqual(['inconclusive', 'pass']);
  });

  it('does not pass a first part that a bad sample cut short', async () => {
    // 30 µs at −44 dBm: over the limit on the peak detector, and far under it on the meter.
    const signal = quiet().tone(300.2e6, 0.2, 0.01, 0.01003);
    signal.values[2 * 30_000] = NaN;
    expect(checkIn((await judge(signal)).at(-1)!, 'quasi-peak').status).toBe('inconclusive');
  });
});
