import { describe, expect, it } from 'vitest';
import { parseBlockHeader } from '../../../sources/formats/oscilloscope/ieee-block.js';
import {
  ieeeBlock,
  join,
  keysightBin,
  lecroyTrc,
  pack,
  tektronixIsf,
  tektronixWfm,
} from '../../support/file-builders.js';
import { closeTo, expectRefusal, readSamples, scratchFiles } from '../../support/files.js';

const write = scratchFiles();
const read = (bytes: Buffer, channel?: number) =>
  readSamples(write('no-extension', bytes), { channel });
const refuses = (bytes: Buffer, message: RegExp, channel?: number) =>
  expectRefusal(write('no-extension', bytes), message, { channel });

async function clippedIn(bytes: Buffer) {
  const { values, stream } = await read(bytes);
  return values.map((value) => value <= stream.rails!.low || value >= stream.rails!.high);
}

describe('Tektronix .wfm', () => {
  it.each([
    {},
    { version: 1 },
    { version: 2, bigEndian: true },
    { type: 'i8' as const },
    { type: 'f32' as const },
  ])('reads volts without the padding, with %j', async (form) => {
    const { values, stream } = await read(tektronixWfm([[-100, 0, 50]], form));
    expect(values).toEqual(closeTo([0.4, 0.5, 0.55]));
    expect(stream).toMatchObject({
      sampleRateHz: 1e10,
      complex: false,
      origin: { fullScaleDbm: 10 },
    });
  });

  it('joins FastFrame frames with gaps, and leaves out a summary frame', async () => {
    const { values, breaks } = await read(
      tektronixWfm(
        [
          [0, 100],
          [200, 300],
          [100, 200],
        ],
        { summary: 1 },
      ),
    );
    expect([values, breaks]).toEqual([closeTo([0.5, 0.6, 0.7, 0.8]), ['gap at 2']]);
  });

  it('reads an I/Q record at half the rate of its values', async () => {
    const { stream } = await read(tektronixWfm([[1, 2, 3, 4]], { centerHz: 6489.6e6 }));
    expect(stream).toMatchObject({ complex: true, sampleRateHz: 5e9, centerHz: 6489.6e6 });
    expect(stream.origin).toMatchObject({
      fullScaleDbm: 10,
      notes: [expect.stringMatching(/peak volts/)],
    });
  });

  it('knows the overrange codes of 8-bit and wider converters', async () => {
    expect(await clippedIn(tektronixWfm([[32767, 0x7f00, 0x7e00, -0x7e00, -0x7f00]]))).toEqual([
      true,
      true,
      false,
      false,
      true,
    ]);
  });

  it('refuses an envelope, and billions of frames', async () => {
    await refuses(tektronixWfm([[1, 2]], { pairs: 1 }), /minimum and maximum/);
    await refuses(tektronixWfm([[1, 2]]).fill(0xf0, 72, 76), /number of frames/);
  });
});

describe('Tektronix .isf', () => {
  it('applies the offset in codes and the zero in volts', async () => {
    const { values, stream } = await read(tektronixIsf([100, 300, -100]));
    expect([values, stream.sampleRateHz]).toEqual([closeTo([1, 3, -1]), 2.5e9]);
  });

  it('reads short names, unsigned bytes and a second curve', async () => {
    const second = join(
      ':WFMP:BYT_N 1;BN_F RP;XIN 1.0E-9;YMU 0.1;YOF 128;YZE 0;:CURV ',
      ieeeBlock(pack('u8', [138, 10])),
    );
    expect((await read(join(tektronixIsf([1]), second), 2)).values).toEqual(closeTo([1, -11.8]));
  });

  it('refuses an envelope and a spectrum', async () => {
    await refuses(tektronixIsf([1, 2], 'PT_FMT ENV;'), /minimum and maximum/);
    await refuses(tektronixIsf([1, 2], 'XUNIT "Hz";'), /against "Hz"/);
  });
});

it.each([
  ['#14abcd', { offset: 3, length: 4 }],
  ['#A5000000000', { offset: 12, length: 5e9 }],
  ['#312', undefined],
  ['#0', undefined],
])('the block header %s', (text, range) =>
  expect(parseBlockHeader(Buffer.from(text))).toEqual(range),
);

describe('LeCroy .trc', () => {
  it.each([{}, { bigEndian: true }, { words: false }, { first: true }])(
    'reads volts with %j',
    async (form) => {
      const { values, stream } = await read(lecroyTrc([64, 0, -64], form));
      expect([values, stream.sampleRateHz]).toEqual([[-0.4375, -0.5, -0.5625], 2 ** 20]);
    },
  );

  it('joins a sequence with gaps, and skips points that are not valid', async () => {
    const sequence = await read(lecroyTrc([512, 512, 1024, 1024], { segments: 2 }));
    expect(sequence).toMatchObject({ values: [0, 0, 0.5, 0.5], breaks: ['gap at 2'] });
    expect((await read(lecroyTrc([9, 512, 1024], { firstValid: 1 }))).values).toEqual([0, 0.5]);
  });

  it('takes what leaves the grid as clipped', async () => {
    expect(await clippedIn(lecroyTrc([25000, 24990, -24990, -26000]))).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  it('gives what a short file holds', async () => {
    const { values, warnings } = await read(lecroyTrc([512, 512, 512]).subarray(0, -1));
    expect([values, warnings]).toEqual([[0, 0], [expect.stringMatching(/2 of 3/)]]);
  });

  it('leaves amperes uncalibrated, and refuses averaging and peak detect', async () => {
    const { origin } = (await read(lecroyTrc([1, 2], { unit: 'A' }))).stream;
    expect(origin?.fullScaleDbm).toBeUndefined();
    expect(origin?.notes).toEqual([expect.stringMatching(/"A", not volts/)]);
    await refuses(lecroyTrc([1, 2], { sweeps: 16 }), /an average of several/);
    await refuses(lecroyTrc([1, 2], { recordType: 9 }), /minimum and maximum/);
  });
});

describe('Keysight and Rigol .bin', () => {
  it.each(['AG10', 'RG01', 'RG03'])('reads the second channel of %s', async (cookie) => {
    const waveforms = [
      { volts: [1, 2], segment: 1 },
      { volts: [0.5, 1], segment: 1 },
    ];
    const { values, stream } = await read(keysightBin(waveforms, cookie), 2);
    expect([values, stream.sampleRateHz, stream.rails]).toEqual([
      [0.5, 1],
      2e9,
      { low: -Infinity, high: Infinity },
    ]);
  });

  it('gathers the segments of a channel, with gaps', async () => {
    const waveforms = [1, 2].flatMap((segment) =>
      [1, 2].map((n) => ({ label: `${n}`, segment, volts: [n, segment] })),
    );
    expect(await read(keysightBin(waveforms), 2)).toMatchObject({
      values: [2, 1, 2, 2],
      breaks: ['gap at 2'],
    });
  });

  it('steps over digital and peak-detect waveforms, and refuses to measure them', async () => {
    const bytes = keysightBin([
      { volts: [1], buffers: [6] },
      { volts: [1], buffers: [2, 3] },
      { volts: [7] },
    ]);
    await refuses(bytes, /digital/);
    await refuses(bytes, /minimum and maximum/, 2);
    expect((await read(bytes, 3)).values).toEqual([7]);
  });

  it('gives the waveforms of a short file', async () => {
    const { values, warnings } = await read(
      keysightBin([{ volts: [1] }, { volts: [2] }]).subarray(0, -50),
    );
    expect([values, warnings]).toEqual([[1], [expect.stringMatching(/1 of 2 waveforms/)]]);
  });
});
