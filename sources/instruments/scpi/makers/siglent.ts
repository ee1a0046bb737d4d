import { bandwidthOfModel, limitOf } from '../bandwidth.js';
import type { ScpiLink } from '../link.js';
import { gather, says, signedCodes, type Maker } from '../maker.js';

const DESCRIPTOR_BYTES = 346;

async function readDescriptor(link: ScpiLink): Promise<Buffer> {
  const block = await link.block(':WAV:PRE?');
  const start = block.indexOf('WAVEDESC');
  if (start >= 0 && start + DESCRIPTOR_BYTES <= block.length) return block.subarray(start);
  throw link.unexpected(':WAV:PRE?', block.toString('latin1'));
}

/** The older SDS1000 and SDS2000 models, X-E included, speak another language. */
export const siglent: Maker = {
  vendor: /^siglent/i,
  models: /^(SDS[3-7]\d{3}|SDS\d+X.*HD|SDS2\d+X ?(Plus|\+)|SHS\d+X)/i,
  rateQuery: ':ACQ:SRAT?',
  setUp: (channel) => [':ACQ:TYPE NORM', `:WAV:SOUR C${channel}`, ':WAV:INT 1', ':WAV:WIDT BYTE'],
  bandwidthHz: async ({ model }) =>
    bandwidthOfModel(model, [
      [/^S[DH]S8(\d)\dX/i, { 0: 70, 1: 100, 2: 200 }],
      [/^S[DH]S[12](\d\d)\d/i, 10],
      [/^SDS[3-7](\d\d)\d/i, 100],
    ]),
  settings: async (scope) => ({
    limitHz: limitOf(await scope.ask(`:CHAN${scope.channel}:BWLIMIT?`)),
    fiftyOhms: says(await scope.ask(`:CHAN${scope.channel}:IMP?`), /^FIFT/i),
  }),
  async acquire(scope) {
    const { link } = scope;
    await scope.set(':TRIG:MODE SINGLE');
    await link.text('*OPC?');
    await link.waitFor(':TRIG:STAT?', (reply) => /^STOP/i.test(reply));
    // The descriptor is empty before the first acquisition, and changes with the width.
    let descriptor = await readDescriptor(link);
    if (descriptor.readInt16LE(172) > 8 && descriptor.readUInt16LE(32) === 0) {
      link.send(':WAV:WIDT WORD');
      descriptor = await readDescriptor(link);
    }
    const width = descriptor.readUInt16LE(32) === 0 ? 1 : 2;
    const [voltsPerDivision, offsetVolts, codesPerDivision, stepSeconds, probe] = [
      156, 160, 164, 176, 328,
    ].map((at) => descriptor.readFloatLE(at));
    const points = await link.number(':ACQ:POIN?');
    const partPoints = await link.number(':WAV:MAXP?');
    const bytes = await gather(link, { points, width }, (first) => {
      const asked = Math.min(partPoints, points - first);
      link.send(`:WAV:STAR ${first}`, `:WAV:POIN ${asked}`);
      // Some firmware gives the block's length in points.
      return link.block(':WAV:DATA?', (length) => (length === asked ? width * length : length));
    });
    return {
      // The step is a 32-bit float, and the rate a round number.
      sampleRateHz: Number((1 / stepSeconds).toPrecision(6)),
      ...signedCodes(bytes, width),
      voltsPerCode: (probe * voltsPerDivision) / codesPerDivision,
      probeFactor: probe,
      zeroVolts: -probe * offsetVolts,
    };
  },
};
