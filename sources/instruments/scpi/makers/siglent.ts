import type { ScpiLink } from '../link.js';
import { gather, WORD_RAILS, type Maker } from '../maker.js';

const DESCRIPTOR_BYTES = 346;

async function readDescriptor(link: ScpiLink): Promise<Buffer> {
  const block = await link.block(':WAV:PRE?');
  const start = block.indexOf('WAVEDESC');
  if (start >= 0 && start + DESCRIPTOR_BYTES <= block.length) return block.subarray(start);
  throw link.unexpected(':WAV:PRE?', block.toString('latin1'));
}

/** The SDS2000X Plus, 5000X, 6000A and the HD models. */
export const siglent: Maker = {
  identity: /^siglent/i,
  setUp: (channel) => [':ACQ:TYPE NORM', `:WAV:SOUR C${channel}`, ':WAV:INT 1', ':WAV:WIDT BYTE'],
  impedance: (channel) => [`:CHAN${channel}:IMP?`, /^FIFT/i],
  async acquire(link) {
    link.send(':TRIG:MODE SINGLE');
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
      link.send(`:WAV:STAR ${first}`, `:WAV:POIN ${Math.min(partPoints, points - first)}`);
      return link.block(':WAV:DATA?');
    });
    return {
      // The step is a 32-bit float, and the rate a round number.
      sampleRateHz: Number((1 / stepSeconds).toPrecision(6)),
      codes: width === 1 ? new Int8Array(bytes) : new Int16Array(bytes),
      voltsPerCode: (probe * voltsPerDivision) / codesPerDivision,
      probeFactor: probe,
      zeroVolts: -probe * offsetVolts,
      rails: width === 1 ? { low: -127, high: 127 } : WORD_RAILS,
    };
  },
};
