import { describe, expect, it } from 'vitest';
import { bounded } from '../../../sources/instruments/radio-facts.js';
import { FrameDecoder, itemOf } from '../../../sources/instruments/zmq/frames.js';
import { transcribed } from '../../support/instrument.js';

const RATE_1M = '02000772785f72617465' + '04412e848000000000' + '01';
const TIME = '02000772785f74696d65' + '0c000000020b0000000000000005043fd0000000000000' + '01';

function u64(value: number): Buffer {
  return Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
}

/** Four samples, after the header that GNU Radio writes. */
function frame(firstIndex: number, ...tags: [number, string][]): Buffer {
  return Buffer.concat([
    Buffer.from('f05f01', 'hex'),
    u64(firstIndex),
    u64(tags.length),
    ...tags.flatMap(([index, hex]) => [u64(index), Buffer.from(hex, 'hex')]),
    Buffer.from(Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8).buffer),
  ]);
}

function decode(...frames: Buffer[]) {
  const decoder = new FrameDecoder('zmq://test', itemOf(), { centerHz: 1e9 });
  return frames.flatMap((bytes) => decoder.decode(bytes));
}

describe('GNU Radio frames', () => {
  it('show a dropped message by their index', () => {
    const blocks = decode(frame(0, [0, RATE_1M]), frame(4), frame(12));
    expect(blocks.map(({ breakBefore }) => breakBefore)).toEqual([undefined, undefined, 'gap']);
    expect(blocks[2]).toMatchObject({ firstIndex: 12, stream: { sampleRateHz: 1e6 } });
  });

  it("show a radio's overflow by a tag that changes nothing", () => {
    const blocks = decode(frame(0, [0, RATE_1M]), frame(4, [7, TIME]));
    expect(blocks[2]).toMatchObject({
      firstIndex: 7,
      breakBefore: 'gap',
      samples: Float32Array.of(7, 8),
    });
  });

  it.each([
    [frame(0, [0, RATE_1M]).subarray(0, 30), /cut short/],
    [frame(0, [0, '020001617f01']), /unknown type 127/],
    [frame(0, [0, '02000161' + '0c00000001'.repeat(100)]), /nested/],
    [frame(0, [0, '02000161' + '0cffffffff']), /cannot be read/],
    [Buffer.alloc(12), /no whole number of samples/],
  ])('are refused when damaged (%#)', (bytes, message) => {
    expect(() => decode(bytes)).toThrow(message);
  });
});

it('tells a transcript of tags and facts, and stops where a sender never does', () => {
  const { transcript, lines } = transcribed();
  const options = { centerHz: 1e9, transcript: bounded(transcript) };
  const decoder = new FrameDecoder('zmq://test', itemOf(), options);
  for (let at = 0; at < 4000; at += 4) decoder.decode(frame(at, [at, RATE_1M]));
  expect(lines.slice(0, 5)).toEqual([
    'received a first frame of 79 bytes',
    'fact Tags: on',
    'received tag rx_rate 1000000 at sample 0',
    'fact Rate: 1 MS/s',
    'fact Frequency: 1 GHz',
  ]);
  expect(lines).toHaveLength(201);
});
