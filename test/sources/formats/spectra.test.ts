import { describe, expect, it } from 'vitest';
import type { FileOptions } from '../../../sources/formats/format.js';
import { detectorIn } from '../../../sources/formats/spectra/analyser.js';
import { ANALYSER_CSV, HACKRF_SWEEP, lines, RECEIVER_DAT } from '../../support/file-builders.js';
import { expectRefusal, readSpectra, scratchFiles } from '../../support/files.js';

const write = scratchFiles();
const read = (text: string | Buffer, options?: FileOptions) =>
  readSpectra(write('a.txt', text), options);
const refuses = (text: string, message: RegExp, options?: FileOptions) =>
  expectRefusal(write('a.txt', text), message, options);

it.each([
  ['MAX PEAK', 'peak'],
  ['AUTOPEAK', 'peak'],
  ['QuasiPeak', 'quasi-peak'],
  ['level_QP', 'quasi-peak'],
  ['CISPR AVERAGE', 'cispr-average'],
  ['EmiAverage', 'cispr-average'],
  ['RMS', 'rms'],
  ['RMS AVERAGE', 'average'],
  ['MINPEAK', 'sample'],
  ['NegPeak', 'sample'],
  ['NPeak', 'sample'],
  ['Normal', 'sample'],
  ['Trace 1', null],
])('the detector %s is %s', (name, detector) => expect(detectorIn(name)).toBe(detector));

describe('analyser CSV', () => {
  it('gives each trace its own detector, and drops unused ones', async () => {
    const common = { rbwHz: 1e6, unit: 'dBm', hz: [6e9, 6.0005e9, 6.001e9] };
    expect(await read(ANALYSER_CSV)).toMatchObject([
      { ...common, detector: 'peak', levels: [-50.5, -41.25, -52.5] },
      { ...common, detector: 'rms', levels: [-60.5, -61.5, -62.5] },
    ]);
  });

  it.each([
    ['a narrow video filter', 'VBW,3000000', 'VBW,10'],
    ['averaged sweeps', 'Maxhold', 'Average'],
    ['a minimum hold', 'Maxhold', 'Minhold'],
  ])('does not take a peak detector behind %s for a peak reading', async (_, from, to) => {
    const [{ detector, origin }] = await read(ANALYSER_CSV.replace(from, to));
    expect([detector, origin.notes?.length]).toEqual(['average', 1]);
  });

  it('reads settings in mid-row, with a NUL after every cell', async () => {
    const text = lines(
      'VBW,10000.0,AUTO,RBW,10000.0,MAN',
      'Trace Data:(Unit:dBm)',
      'Frequency(Hz),Trace1(VIEW),',
      '1e5,-43.5,',
      '2e5,-50,',
    );
    expect(await read(text.replace(/[,\n]/g, '\0$&'))).toMatchObject([
      { detector: null, rbwHz: 1e4, unit: 'dBm', levels: [-43.5, -50] },
    ]);
  });

  it('reads a spreadsheet: units and detectors from headings, rows in any order, no limit line', async () => {
    const text = lines(
      '# RBW: 120 kHz',
      'No;Frequency (MHz);QP (dBµV/m);Limit (dBµV/m);Pk (dBmV)',
      '1;30,1;20,5;40;1',
      '2;0,15107;;40;2',
      '3;30,1;22,5;40;0',
    );
    expect(await read(text)).toMatchObject([
      {
        detector: 'quasi-peak',
        rbwHz: 120e3,
        unit: 'dBuV/m',
        hz: [151_070, 30.1e6],
        levels: [NaN, 22.5],
      },
      { detector: 'peak', unit: 'dBuV', levels: [62, 61] },
    ]);
  });

  it('leaves null what the file does not say, for options to fill', async () => {
    const text = lines('6000000000,-50', '6001000000,-51');
    expect(await read(text)).toMatchObject([{ detector: null, rbwHz: null, unit: null }]);
    const spectrum = { detector: 'rms', rbwHz: 1e6, unit: 'dBm' } as const;
    expect(await read(text, { spectrum })).toMatchObject([spectrum]);
  });

  it('takes a new detector for one trace, but not for unlike ones together', async () => {
    const spectrum = { detector: 'sample' } as const;
    await refuses(ANALYSER_CSV, /--channel/, { spectrum });
    expect(await read(ANALYSER_CSV, { spectrum, channel: 2 })).toMatchObject([
      { detector: 'sample', levels: [-60.5, -61.5, -62.5] },
    ]);
  });

  it.each([
    ['frequencies in no unit', lines('30.5,-50', '31,-51'), /Frequency \(MHz\)/],
    ['a density', lines('Freq (Hz),PSD (dBm/Hz)', '1e9,-150', '2e9,-150'), /"dBm\/Hz"/],
    ['linear levels', lines('Freq (Hz),Level (mW)', '1e9,1', '2e9,2'), /"mW"/],
    [
      'Touchstone',
      lines('# GHz S DB R 50', '1 -20 0 -3 0 -3 0 -20 0', '2 -20 0 -3 0 -3 0 -20 0'),
      /Touchstone/,
    ],
  ])('refuses %s', (_, text, message) => refuses(text, message));
});

describe('Rohde & Schwarz .dat', () => {
  it.each([
    ['Latin-1', Buffer.from(RECEIVER_DAT, 'latin1')],
    ['decimal commas', RECEIVER_DAT.replaceAll('.', ',')],
  ])('gives each scan range its RBW, in %s', async (_, text) => {
    const common = { detector: 'quasi-peak', unit: 'dBuV' };
    expect(await read(text)).toMatchObject([
      { ...common, rbwHz: 200, hz: [9e3, 150e3], levels: [10.5, 11.5] },
      { ...common, rbwHz: 9e3, hz: [152_250, 30e6], levels: [12.5, 13.5] },
    ]);
  });

  it('warns of a short trace, and refuses zero span', async () => {
    const warnings: string[] = [];
    await read(RECEIVER_DAT.replace('Values;4', 'Values;9'), {
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringMatching(/cut short/)]);
    await refuses(RECEIVER_DAT.replace('x-Unit;Hz', 'x-Unit;s'), /against "s"/);
  });
});

describe('surveys', () => {
  it('holds the sweeps of hackrf_sweep, whose rows are out of order', async () => {
    expect(await read(HACKRF_SWEEP)).toMatchObject([
      {
        survey: true,
        unit: 'dB',
        rbwHz: 2.5e6,
        hz: [6006.25e6, 6008.75e6, 6011.25e6, 6013.75e6],
        levels: [-41, -60, -63, -62],
      },
    ]);
  });

  it('does not bridge a range that rtl_power skipped', async () => {
    const row = (mhz: number) =>
      `2026-01-02, 03:04:05, ${mhz}000000, ${mhz + 1}000000, 500000.00, 9, -1.5, -2.5, -3.5, -3.5`;
    expect((await read(lines(row(88), row(100)))).map(({ hz }) => hz)).toEqual([
      [88e6, 88.5e6, 89e6],
      [100e6, 100.5e6, 101e6],
    ]);
  });
});
