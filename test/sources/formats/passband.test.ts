import { lastValueFrom } from 'rxjs';
import { expect, it } from 'vitest';
import { measure } from '../../../operators/measure.js';
import { writeSigmf } from '../../../sinks/sigmf-writer.js';
import { fromFile } from '../../../sources/file.js';
import { rss220 } from '../../../src/index.js';
import { iqTar } from '../../support/file-builders.js';
import { scratchFiles } from '../../support/files.js';
import { collect } from '../../support/instrument.js';

const write = scratchFiles();

/** 2 ms of a carrier at the centre, in a file that was taken 4 MHz wide on its second channel. */
function narrowFile(): string {
  const keys = { 'Ch1_MeasBandwidth[Hz]': 12e6, 'Ch2_MeasBandwidth[Hz]': '4000000.000000' };
  const UserData = Object.entries(keys).map(([key, hz]) => `<Key name="${key}">${hz}</Key>`);
  const samples = Buffer.from(new Float32Array(4 * 40_000).fill(1e-5).buffer);
  const elements = { Clock: 20e6, Samples: 40_000, NumberOfChannels: 2, CenterFrequency: 6.5e9 };
  return write('a.iq.tar', iqTar(samples, { ...elements, UserData: UserData.join('') }));
}

const resultOf = (path: string, channel?: number, usable?: number) =>
  lastValueFrom(fromFile(path, { channel }).pipe(measure({ limits: rss220.indoor, usable })));

it("covers the lesser of an iq.tar's bandwidth and the usable share", async () => {
  expect((await resultOf(narrowFile(), 2)).coverage).toEqual([{ fromHz: 6.498e9, toHz: 6.502e9 }]);
  const [{ toHz }] = (await resultOf(narrowFile(), 2, 0.1)).coverage;
  // The last channel inside 1 MHz; they stand at most 250 kHz apart.
  expect(toHz - 6.5e9).toBeLessThanOrEqual(1e6);
  expect(toHz - 6.5e9).toBeGreaterThan(0.75e6);
});

// A window needs ±1.25 RBW inside the 5 MS/s that 4 MHz suits, which rules out 3 MHz.
it('takes the peak in no window wider than the band that has anything in it', async () => {
  const { traces } = await resultOf(narrowFile(), 2);
  const windowsHz = traces.filter(({ detector }) => detector === 'peak').map(({ rbwHz }) => rbwHz);
  expect(Math.max(...windowsHz)).toBe(1e6);
});

it('keeps the bandwidth in a recording', async () => {
  const path = write('b.sigmf-meta', '');
  await writeSigmf(path, await collect(fromFile(narrowFile(), { channel: 2 })));
  expect((await resultOf(path)).coverage).toEqual([{ fromHz: 6.498e9, toHz: 6.502e9 }]);
});
