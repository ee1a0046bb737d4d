import { describe, expect, it } from 'vitest';
import type { FileOptions } from '../../../sources/formats/format.js';
import { lecroyTrc, lines, RECEIVER_DAT } from '../../support/file-builders.js';
import { closeTo, readSamples, readSpectra, scratchFiles } from '../../support/files.js';

const write = scratchFiles();
const warning = (code: string, text: RegExp) => [{ code, message: expect.stringMatching(text) }];
const originOf = async (content: Buffer | string, options?: FileOptions) =>
  (await readSamples(write('a.txt', content), options)).stream.origin;

describe("an oscilloscope's header", () => {
  function trc({ coupling = 0, probe = 1, limiter = 0 }) {
    const bytes = lecroyTrc([1, 2, 3]);
    const start = bytes.indexOf('WAVEDESC');
    bytes.writeUInt16LE(coupling, start + 326);
    bytes.writeFloatLE(probe, start + 328);
    bytes.writeUInt16LE(limiter, start + 334);
    return originOf(bytes);
  }

  it('gives the limiter, the impedance and the probe, and nothing for a plain input', async () => {
    expect(await trc({ limiter: 1 })).toMatchObject({
      bandwidthHz: 20e6,
      warnings: warning('bandwidth-limiter', /bandwidth limiter.*--bandwidth/),
    });
    expect((await trc({ coupling: 2 }))?.warnings).toEqual(warning('input-impedance', /1 MΩ/));
    expect((await trc({ probe: 10 }))?.applied).toEqual([{ name: 'probe factor of 10', db: 20 }]);
    expect(await trc({})).toEqual({ name: 'a.txt', fullScaleDbm: 10, oscilloscope: true });
  });

  it('is seen in text of volts, but not of I/Q', async () => {
    const table = (headings: string) => lines(headings, '0,1,2', '1e-6,2,1', '2e-6,0,3');
    expect((await originOf(table('Time (s),CH1 (V),CH2 (V)')))?.oscilloscope).toBe(true);
    const iq = await originOf(table('Time (s),I (V),Q (V)'), { centerHz: 1e9 });
    expect(iq?.oscilloscope).toBeUndefined();
  });

  it('warns of other channels until one is chosen', async () => {
    const text = lines('Time (s),CH1 (V),CH2 (V)', '0,1,2', '1e-6,2,1', '2e-6,0,3');
    expect((await originOf(text))?.warnings).toEqual(warning('other-channels', /channel 1/));
    expect((await originOf(text, { channel: 1 }))?.warnings).toBeUndefined();
  });
});

describe("an analyser's header", () => {
  async function csv(settings: string[], options?: FileOptions) {
    const rows = ['DATA', '1000000,-50', '2000000,-40', '3000000,-50', '4000000,-50'];
    const text = lines(settings, 'X Axis Units,Hz', 'Y Axis Units,dBm', rows);
    return (await readSpectra(write('a.csv', text), options))[0];
  }

  it.each([
    [['Sweep Time,2'], 0.5],
    [['Sweep Time,2,ms'], 0.5e-3],
    [['Machine Module,SSA3021X', 'Sweep Time,2000000,Auto'], 0.5],
    [[], undefined],
  ])('shares the sweep time of %j among the points', async (settings, seconds) => {
    expect((await csv(settings)).dwellSeconds).toBe(seconds);
    expect((await csv(settings, { spectrum: { sweepSeconds: 8 } })).dwellSeconds).toBe(2);
  });

  it.each([
    ['Maxhold', true],
    ['Clear Write', false],
    ['View', undefined],
  ])('takes the mode %s', async (mode, held) => {
    expect((await csv([`Trace Type,${mode}`])).held).toBe(held);
  });

  it.each([
    ['External Gain,20', [{ name: 'external gain', db: -20 }]],
    ['Ref Level Offset,-3.5 dB', [{ name: 'reference level offset', db: -3.5 }]],
    ['Transducer,Horn', [{ name: 'transducer "Horn"' }]],
    ['External Gain,0.00', undefined],
    ['Transducer,Off', undefined],
    ['Trace Math Offset,3', undefined],
  ])('knows what %s added to the levels', async (setting, applied) => {
    expect((await csv([setting])).origin.applied).toEqual(applied);
  });

  it('warns of any impedance but 50 Ω', async () => {
    expect((await csv(['Impedance,75'])).origin.warnings).toEqual(warning('input-impedance', /75/));
    expect((await csv(['Impedance,50 Ohm'])).origin.warnings).toBeUndefined();
  });

  it('takes dBm/MHz as dBm in the RBW', async () => {
    const unit = 'Y Axis Units,dBm/MHz';
    for (const settings of [[unit], [unit, 'RBW,1000000']]) {
      const plain = { unit: 'dBm', rbwHz: 1e6, levels: [-50, -40, -50, -50] };
      expect(await csv(settings)).toMatchObject({ ...plain, origin: { notes: [] } });
    }
    expect(await csv([unit, 'RBW,100000'])).toMatchObject({
      rbwHz: 1e5,
      levels: closeTo([-60, -50, -60, -60]),
      origin: { notes: [expect.stringMatching(/converted back/)] },
    });
  });
});

describe('the header of a Rohde & Schwarz .dat', () => {
  const scan = RECEIVER_DAT.slice(0, RECEIVER_DAT.indexOf('TRACE 1 FINAL'));
  const read = (text: string) => readSpectra(write('a.dat', text));

  it('shares the sweep time among all ranges, and gives what was applied', async () => {
    const more = 'SWT;2;s\nLevel Offset;10.0;dB\nTransducer;;LISN;;\nx-Unit';
    const applied = [{ name: 'reference level offset', db: 10 }, { name: 'transducer "LISN"' }];
    const facts = { dwellSeconds: 0.5, held: true, origin: { applied } };
    expect(await read(scan.replace('x-Unit', more))).toMatchObject([facts, facts]);
    const [plain] = await read(scan.replace('x-Unit', 'Transducer;;;;\nx-Unit'));
    expect([plain.dwellSeconds, plain.origin.applied]).toEqual([undefined, undefined]);
  });

  it('gives each range its own measuring time', async () => {
    const timed = scan
      .replace('Scan 2', 'Meas Time;0.1;s\nScan 2')
      .replace('TRACE 1', 'Meas Time;0.001;s\nTRACE 1');
    expect((await read(timed)).map(({ dwellSeconds }) => dwellSeconds)).toEqual([0.1, 0.001]);
  });

  it('warns that final measurements were left out', async () => {
    expect((await read(RECEIVER_DAT))[0].origin.warnings).toEqual(
      warning('finals-left-out', /CSV/),
    );
    expect((await read(scan))[0].origin.warnings).toBeUndefined();
  });
});
