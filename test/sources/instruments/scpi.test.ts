import { describe, expect, it } from 'vitest';
import { capture, valuesOf } from '../../support/instrument.js';
import { block, MOCKS, RATE_HZ, serveScope, signal, type Mock } from './mock-scopes.js';

async function read(mock: Mock, query = 'records=1') {
  return capture(`${await serveScope(mock)}?${query}`, { channel: 2 });
}

describe.each(Object.entries(MOCKS))('scpi:// to %s', (name, mock) => {
  it('gives whole records in volts, each a new one', async () => {
    const volts = signal(name === 'rigol' ? 260_000 : 3000);
    const blocks = await read(mock(volts), 'records=2');
    const values = valuesOf(blocks);
    expect(values).toHaveLength(2 * volts.length);
    const error = values.reduce(
      (worst, v, n) => Math.max(worst, Math.abs(v - volts[n % volts.length])),
      0,
    );
    // Half a code.
    expect(error).toBeLessThan(name === 'rigol' ? 2.001e-3 : 1.4e-5);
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
    [{ '*IDN?': 'ACME,Meter,1,1' }, /no Keysight, Tektronix/],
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
