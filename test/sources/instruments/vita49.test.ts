import { createSocket } from 'node:dgram';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  PacketDecoder,
  type DecoderSettings,
} from '../../../sources/instruments/vita49/decoder.js';
import { LimitlineError } from '../../../src/errors.js';
import { capture, freePort, transcribed, valuesOf } from '../../support/instrument.js';

const hex = (value: number | bigint, digits = 8) =>
  BigInt.asUintN(4 * digits, BigInt(value))
    .toString(16)
    .padStart(digits, '0');
const hertz = (hz: number) => hex(BigInt(hz) << 20n, 16);

/** A packet with all the header words that DIFI asks for. */
function packet(
  type: number,
  body: string,
  { counter = 0, microseconds = 0, stream = 7, trailer = '', pad = 0 } = {},
) {
  const words = 7 + (body.length + trailer.length) / 8;
  const header =
    type * 2 ** 28 + (trailer ? 0x0ce00000 : 0x08e00000) + ((counter & 15) << 16) + words;
  const classId = hex(pad * 2 ** 27 + 0x6a621e) + hex(0);
  return Buffer.from(
    hex(header) +
      hex(stream) +
      classId +
      hex(1e9) +
      hex(Math.round(microseconds * 1e6), 16) +
      body +
      trailer,
    'hex',
  );
}

/** 1 MS/s, 800 kHz wide, with a gain of −13.25 dB. */
function context({ format = 'a00003cf', rfHz = 1950e6, ifHz = 0, state = 'a0020000' } = {}) {
  const band = hertz(800e3) + hertz(ifHz) + hertz(rfHz) + hertz(0);
  const rest = hex(0) + '0000f960' + hertz(1e6) + hex(0, 24) + state + format + hex(0);
  return packet(4, 'fbb98000' + hex(100) + band + rest);
}

/** The `n`th of packets that hold two 16-bit samples each. */
const data = (n: number, extra = {}) =>
  packet(1, '4000c00020000001', { counter: n, microseconds: 2 * n, ...extra });

function decode(datagrams: Buffer[], settings: Partial<DecoderSettings> = {}) {
  const decoder = new PacketDecoder({ name: 'vita49://test', ...settings });
  return datagrams.flatMap((datagram) => decoder.decode(datagram) ?? []);
}

describe('VITA 49 packets', () => {
  it('count from their first context packet on', () => {
    const blocks = decode([data(0), context(), data(1), context(), data(2)]);
    expect(blocks.map((block) => [block.firstIndex, block.breakBefore])).toEqual([
      [0, undefined],
      [2, undefined],
    ]);
    expect(valuesOf([blocks[0]])).toEqual([0.5, -0.5, 0.25, 2 ** -15]);
    expect(blocks[1].stream).toMatchObject({
      sampleRateHz: 1e6,
      centerHz: 1950e6,
      ranges: [{ fromHz: 1949.6e6, toHz: 1950.4e6 }],
      origin: { gainDb: -13.25 },
    });
  });

  it.each([
    ['a00001c7', '7f80ff01', 0, [127 / 128, -1, -1 / 128, 1 / 128]],
    ['a00002cb', '39c031800fff0000', 16, [0x39c / 2048, 0x031 / 2048, -1, -1 / 2048]],
    ['a00000c3', '78f10000', 16, [7 / 8, -1, -1 / 8, 1 / 8]],
    ['a0000104', '7c3e1000', 12, [15 / 16, -1, -1 / 16, 1 / 16]],
    ['ae0007df', '3f000000be800000', 0, [0.5, -0.25]],
  ])('unpack the format %s', (format, body, pad, values) => {
    expect(valuesOf(decode([context({ format }), packet(1, body, { pad })]))).toEqual(values);
  });

  it('declare the rails of a 12-bit converter', () => {
    const [{ stream }] = decode([context({ format: 'a00002cb' }), data(0)]);
    expect(stream.rails).toEqual({ low: -2048 * 16, high: 2047 * 16 });
  });

  it.each([
    ['one lost', data(2), 4],
    ['sixteen lost, which the counter misses', data(17), 34],
    ['a repeat', data(0), 2],
    ['a loss that the trailer reports', data(1, { trailer: '01001000' }), 2],
  ])('mark a gap for %s', (_, next, firstIndex) => {
    expect(decode([context(), data(0), next])[1]).toMatchObject({ breakBefore: 'gap', firstIndex });
  });

  it('may be stamped by a clock that ticks every 1.024 µs', () => {
    const packets = Array.from({ length: 20 }, (_, counter) => {
      const microseconds = 1.024 * Math.floor((720 * counter) / 1.024);
      return packet(1, '00010002'.repeat(720), { counter, microseconds });
    });
    const blocks = decode([context(), ...packets]);
    expect(blocks.filter(({ breakBefore }) => breakBefore)).toEqual([]);
    expect(blocks[19].firstIndex).toBe(19 * 720);
  });

  it('heed flags only where they are enabled', () => {
    const [on, off, inverted] = decode([
      context(),
      data(0, { trailer: '02002000' }),
      data(1, { trailer: '00003000' }),
      data(2, { trailer: '04004000' }),
    ]);
    expect([on.overrange, off.overrange, off.breakBefore]).toEqual([true, undefined, undefined]);
    expect(valuesOf([inverted]).slice(0, 2)).toEqual([-0.5, 0.5]);
  });

  it('follow a retune, and an IF', () => {
    const blocks = decode([context(), data(0), context({ rfHz: 2e9, ifHz: 1e5 }), data(1)]);
    expect(blocks[1]).toMatchObject({ breakBefore: 'restart', stream: { centerHz: 1999.9e6 } });
  });

  it('need no context if the options say it all', () => {
    const settings = { bits: 16, littleEndian: true, sampleRateHz: 1e6, centerHz: 1e9 };
    expect(decode([data(0)], settings)[0].samples).toEqual(Int16Array.of(0x40, 0xc0, 0x20, 0x100));
  });

  it('keep to one stream', () => {
    const onWarning = vi.fn();
    const blocks = decode([context(), data(0), data(9, { stream: 8 }), data(1)], { onWarning });
    expect(blocks.map(({ breakBefore }) => breakBefore)).toEqual([undefined, undefined]);
    expect(onWarning).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('?stream=8'));
  });

  it.each([
    [{ state: '10010000' }, /automatic gain/],
    [{ format: 'b00003cf' }, /payload format/],
    [{ format: '800003cf' }, /real samples of a converted band/],
  ])('are refused with %o', (fields, message) => {
    expect(() => decode([context(fields), data(0)])).toThrow(message);
  });

  it('cause no crash when damaged', () => {
    const damage = fc.array(fc.tuple(fc.nat(150), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(damage, (changes) => {
        const bytes = Buffer.concat([context(), data(0)]);
        for (const [at, value] of changes) bytes[at] = value;
        try {
          decode([bytes.subarray(0, 108), bytes.subarray(108), data(1)]);
        } catch (error) {
          expect(error).toBeInstanceOf(LimitlineError);
        }
      }),
      { numRuns: 3000, seed: 1 },
    );
  });
});

describe('vita49://', () => {
  it('receives over UDP', async () => {
    const port = await freePort('udp');
    const sender = createSocket('udp4');
    let n = 0;
    const timer = setInterval(() => {
      for (const bytes of [context(), data(n++)]) sender.send(bytes, port, '127.0.0.1');
    }, 2);
    onTestFinished(() => {
      clearInterval(timer);
      sender.close();
    });
    const blocks = await capture(`vita49://127.0.0.1:${port}?seconds=2e-5`);
    expect(valuesOf(blocks)).toEqual(new Array(10).fill([0.5, -0.5, 0.25, 2 ** -15]).flat());
  });

  it('gives up when nothing comes', async () => {
    const address = `vita49://127.0.0.1:${await freePort('udp')}?timeout=0.05`;
    await expect(capture(address)).rejects.toThrow(/sent no samples for 50 ms/);
  });
});

it('tells a transcript of what is new in a stream, and never of its samples', () => {
  const { transcript, lines } = transcribed();
  decode([context(), data(0), context(), data(1)], { transcript });
  expect(lines).toEqual([
    `received context ${context().toString('hex')}`,
    `received data ${data(0).toString('hex', 0, 28)}, then 8 bytes of samples`,
    'fact Stream: 7',
    'fact Samples: 16 bits, I/Q',
    'fact Rate: 1 MS/s',
    'fact Frequency: 1.95 GHz',
    'fact Gain: -13.25 dB',
    'fact Usable band: 1.9496 GHz to 1.9504 GHz',
  ]);
});
