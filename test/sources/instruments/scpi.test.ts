import { from } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { measure } from '../../../operators/measure.js';
import { rss220 } from '../../../src/index.js';
import { capture, collect, valuesOf } from '../../support/instrument.js';
import { block, MOCKS, RATE_HZ, REFUSED, serveScope, signal, type Mock } from './mock-scopes.js';

type Name = keyof typeof MOCKS;

async function read(mock: Mock, query = 'records=1') {
  return capture(`${await serveScope(mock)}?${query}`, { channel: 2 });
}

/** The origin of a short record from a mock with some replies changed. */
async function originOf(name: Name, changes: Mock = {}, query = 'records=1') {
  const [{ stream }] = await read({ ...MOCKS[name](signal(100)), ...changes }, query);
  const codes = stream.origin?.warnings?.map(({ code }) => code) ?? [];
  return { ...stream.origin, codes };
}

describe.each(Object.entries(MOCKS))('scpi:// to %s', (name, mock) => {
  it('gives whole records in volts, each a new one', async () => {
    const volts = signal(name.startsWith('rigol') ? 260_000 : 3000);
    const blocks = await read(mock(volts), 'records=2');
    const values = valuesOf(blocks);
    expect(values.length).toBe(2 * volts.length);
    const error = values.reduce(
      (worst, v, n) => Math.max(worst, Math.abs(v - volts[n % volts.length])),
      0,
    );
    // Half a code.
    expect(error).toBeLessThan(name.startsWith('rigol') ? 2.001e-3 : 1.4e-5);
    expect(blocks.map(({ breakBefore, overrange }) => [breakBefore, overrange])).toEqual([
      [undefined, false],
      ['restart', false],
    ]);
    const { stream } = blocks[0];
    expect(stream).toMatchObject({
      sampleRateHz: RATE_HZ,
      complex: false,
      origin: { fullScaleDbm: 10, oscilloscope: true },
    });
    expect(stream.origin?.notes?.[0]).toMatch(/not observed/);
    expect(/1 MΩ/.test(stream.origin?.warnings?.[0].message ?? '')).toBe(name === 'rigol');
  });

  it('reports clipping', async () => {
    expect((await read(mock(signal(100, 2))))[0].overrange).toBe(true);
  });
});

describe('scpi://', () => {
  it.each<[Mock, RegExp]>([
    [{ ':ACQ:SRAT?': '5E9' }, /sent a record at 2.5 GS\/s, though it samples at 5 GS\/s/],
    [{ ':WAV:DATA?': block(new Uint16Array(60)) }, /announced 100 points and sent 60/],
    [{ ':WAV:DATA?': '#0abc' }, /answered :WAV:DATA\? with "#0"/],
    [{ ':WAV:PRE?': '\u001b[2Jerror' }, /with "\?\[2Jerror"/],
    [{ ':WAV:PRE?': '1,2,100,8,4e-10,0,0,1,0,0' }, /plain sampling/],
    [{ ':WAV:PRE?': '1,0,9e9,1,4e-10,0,0,1,0,0' }, /under 1 GB/],
    [{ ':WAV:DATA?': undefined }, /did not answer :WAV:DATA\? in 1 s/],
    [{ ':OPER:COND?': '8' }, /did not trigger in 1 s/],
  ])('explains a fault (%#)', async (fault, message) => {
    const mock = { ...MOCKS.infiniiVision(signal(100)), ...fault };
    await expect(read(mock, 'timeout=1')).rejects.toThrow(message);
  });
});

describe('the bandwidth', () => {
  it.each<[Name, Mock, number]>([
    ['infiniiVision', { ':CHAN2:BWL?': '1' }, 20e6],
    ['infiniium', { ':CHAN2:BWL?': '2.0E+08' }, 200e6],
    ['infiniium', { ':ACQ:BAND?': '3.0E+09' }, 3e9],
    ['tektronix', { 'CH2:BAN?': '250.0000E+6' }, 250e6],
    ['tektronix', { 'CH2:BAN?': 'TWE' }, 20e6],
    ['rigolDho', { ':CHAN2:BWL?': '100M' }, 100e6],
    ['siglent', { ':CHAN2:BWLIMIT?': '200M' }, 200e6],
    ['rtb', { 'CHAN2:BAND?': 'B20' }, 20e6],
    ['rto', { 'CHAN2:BAND?': 'B200' }, 200e6],
  ])('is that of the limiter: %s %j', async (name, changes, bandwidthHz) => {
    const origin = await originOf(name, changes);
    expect(origin.bandwidthHz).toBe(bandwidthHz);
    expect(origin.codes).toContain('bandwidth-limiter');
  });

  it.each<[Name, number | undefined]>([
    ['tektronix', 4e9],
    ['tektronix7000', 2.5e9],
    ['rigolDho', 800e6],
    ['rtb', 300e6],
    ['rto', undefined],
  ])('is otherwise what %s says of itself', async (name, bandwidthHz) => {
    const origin = await originOf(name);
    expect([origin.bandwidthHz, origin.codes]).toEqual([bandwidthHz, []]);
  });

  // As the makers sell them, in MHz.
  it.each<[Name, string, Record<string, number | undefined>]>([
    ['infiniiVision', 'AGILENT TECHNOLOGIES', { 'MSO-X 2002A': 70, DSO7034B: 350 }],
    ['infiniiVision', 'KEYSIGHT', { 'DSO-X 4154A': 1500, DSOX1204G: 70, EDUX1052A: 50 }],
    ['infiniium', 'KEYSIGHT', { MXR608A: 6000, UXR0134A: 13_000, DSOV084A: 8000, MSOS254A: 2500 }],
    ['infiniium', 'Agilent', { DSO9104A: 1000, DSA91304A: 13_000, '54855A': undefined }],
    ['infiniium', 'Agilent', { 'DSO-X 92004A': 20_000 }],
    ['rigol', 'RIGOL', { DS1054Z: 50, MSO5354: 350, DS4024: 200, MSO8204: 2000, DS70504: 5000 }],
    ['rigol', 'RIGOL', { DHO804: 70, DHO924S: 250, DHO1102: 100, MHO5104: 1000 }],
    ['siglent', 'Siglent', { 'SDS2104X Plus': 100, 'SDS2504X+': 500, 'SDS824X HD': 200 }],
    ['siglent', 'Siglent', { SDS5034X: 350, SDS6204A: 2000, SDS7404A: 4000, 'SDS3104X HD': 1000 }],
  ])('or what its model number means: %s %s %j', async (name, maker, models) => {
    const check = async ([model, mhz]: [string, number | undefined]) => {
      const { bandwidthHz } = await originOf(name, { '*IDN?': `${maker},${model},1,1` });
      expect(bandwidthHz, model).toBe(mhz && mhz * 1e6);
    };
    await Promise.all(Object.entries(models).map(check));
  });

  it('is in doubt if the limiter cannot be read, and lower at 1 MΩ', async () => {
    expect(await originOf('infiniiVision', { ':CHAN2:BWL?': undefined })).toMatchObject({
      bandwidthHz: 1e9,
      codes: ['bandwidth-unknown'],
    });
    expect((await originOf('infiniium', { ':CHAN2:INP?': 'DC' })).bandwidthHz).toBe(500e6);
  });

  it('follows a limiter that is switched on between records', async () => {
    let records = 0;
    const changes = { ':SING': () => void records++, ':CHAN2:BWL?': () => `${+(records > 1)}` };
    const blocks = await read({ ...MOCKS.infiniiVision(signal(100)), ...changes }, 'records=2');
    expect(blocks.map(({ stream }) => stream.origin?.bandwidthHz)).toEqual([1e9, 20e6]);
  });

  it('keeps what the limiter hides from passing', async () => {
    // Whatever was above 960 MHz, the limiter has left only a code or two of it.
    const quiet = Array.from({ length: 50_000 }, (_, n) => 0.03 + 2e-5 * Math.sin(n * n));
    const setup = { receiver: { bandwidthHz: 4e9 } };
    const average = async (changes: Mock) => {
      const blocks = await read({ ...MOCKS.tektronix(quiet), ...changes });
      const results = await collect(from(blocks).pipe(measure({ limits: rss220.indoor, setup })));
      return results.at(-1)?.checks.find(({ id }) => id === 'average')?.status;
    };
    expect(await average({})).toBe('pass');
    expect(await average({ 'CH2:BAN?': '200.0000E+6' })).not.toBe('pass');
  });
});

describe('a probe factor', () => {
  it.each<[Name, Mock]>([
    ['infiniiVision', { ':CHAN2:PROB?': '+10E+00' }],
    ['infiniium', { ':CHAN2:PROB?': '1.00000E+01,RAT' }],
    ['infiniium', { ':CHAN2:PROB?': '2.00000E+01,DEC' }],
    ['tektronix', { 'CH2:PRO:GAIN?': '500.0000E-3', 'CH2:PROBEF:EXTA?': '5.0000' }],
    ['rigolDho', { ':CHAN2:PROB?': '10' }],
    ['siglent', {}],
    ['rtb', { 'PROB2:SET:ATT:MAN?': '1.000E+01' }],
    ['rto', { 'PROB2:SET:ATT?': '10' }],
  ])('of 10 is 20 dB, and is warned of: %s %j', async (name, changes) => {
    expect(await originOf(name, changes)).toMatchObject({
      applied: [{ name: 'probe factor of 10', db: 20 }],
      codes: ['probe-factor'],
    });
  });
});

describe('a refused command', () => {
  it.each<[Name, string]>([
    ['infiniiVision', ':WAV:SOUR CHAN2'],
    ['infiniiVision', ':WAV:POIN:MODE RAW'],
    ['infiniium', ':ACQ:AVER OFF'],
    ['tektronix', 'ACQ:MOD SAM'],
    ['rigol', ':ACQ:TYPE NORM'],
    ['rtb', 'CHAN2:DATA:POIN MAX'],
    ['rto', 'SING'],
  ])('is named: %s %s', async (name, command) => {
    const origin = originOf(name, { [command.split(' ')[0]]: REFUSED }, 'timeout=1');
    await expect(origin).rejects.toThrow(new RegExp(`refused ${command} \\(-?113`));
  });

  it('is a warning if the user says so', async () => {
    const origin = await originOf('rto', { 'CHAN2:ARIT': REFUSED }, 'records=1&checks=warn');
    expect(origin.warnings).toEqual([
      { code: 'command-refused', message: expect.stringContaining('CHAN2:ARIT OFF') },
    ]);
  });

  it('is not made up from a query that the model lacks', async () => {
    const heard: string[] = [];
    const mock = { ...MOCKS.infiniiVision(signal(100)), ':CHAN2:PROB?': undefined };
    const blocks = await capture(`${await serveScope(mock, heard)}?records=3`, { channel: 2 });
    expect(blocks).toHaveLength(3);
    expect(heard.filter((command) => command === ':CHAN2:PROB?')).toHaveLength(1);
  });
});

describe('a record', () => {
  it('is whole from a DHO whose depth is automatic', async () => {
    const mock = { ...MOCKS.rigolDho(signal(260_000)), ':ACQ:MDEP?': 'AUTO' };
    const blocks = await read(mock, 'records=2');
    expect(blocks.map(({ samples }) => samples.length)).toEqual([260_000, 260_000]);
  });

  it('is read at 8 bits from a Tektronix that gives no more', async () => {
    const volts = signal(100);
    const values = valuesOf(await read({ ...MOCKS.tektronix7000(volts), 'WFMO:BYT_N': REFUSED }));
    // Half a code.
    expect(Math.max(...volts.map((v, n) => Math.abs(v - values[n])))).toBeLessThan(2.561e-3);
  });
});

describe('the model', () => {
  it.each([
    'Keysight Technologies,N9020B',
    'Agilent Technologies,34461A',
    'Rohde&Schwarz,FSW-26',
    'Rigol Technologies,DSA875',
    'Siglent Technologies,SSA3032X Plus',
    'Siglent Technologies,SDS1104X-E',
    'TEKTRONIX,RSA5106B',
    'ACME,DS1054Z',
  ])('%s is refused by name, and sent nothing else', async (model) => {
    const heard: string[] = [];
    const address = await serveScope({ '*IDN?': `${model},1,1` }, heard);
    const message = new RegExp(`${model}.*family=.*limitline sweep and monitor\\.$`, 's');
    await expect(capture(`${address}?timeout=0.5`)).rejects.toThrow(message);
    expect(heard).toEqual(['*IDN?']);
  });

  it('may be one that is unknown, if its family is named', async () => {
    const identity = { '*IDN?': 'ACME,Scope,1,1' };
    expect((await originOf('tektronix', identity, 'records=1&family=tektronix')).codes).toEqual([]);
  });

  it('is reported once, with its settings', async () => {
    const facts: string[] = [];
    await capture(`${await serveScope(MOCKS.infiniiVision(signal(100)))}?records=2`, {
      channel: 2,
      transcript: (kind, text) => kind === 'fact' && facts.push(text),
    });
    expect(facts).toEqual([
      'Identity: KEYSIGHT TECHNOLOGIES,DSO-X 3104T,MY1,07.50',
      'Family: infiniivision',
      'Error queue: read',
      'Bandwidth: 1 GHz',
      'Limiter: off',
      'Impedance: 50 Ω',
      'Probe factor: 1',
      'Rate: 2.5 GS/s',
      'Points: 100',
    ]);
  });
});
