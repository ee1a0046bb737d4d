import { chosenChannel, damaged, MAX_SEGMENTS, requireCount } from '../containers/checks.js';
import type { FileFormat, OpenFile } from '../format.js';
import { binarySamples, segments, type Extent } from '../samples/binary-samples.js';
import { bytesPerSample } from '../samples/sample-type.js';
import { ENVELOPE, notSamples, rateFromStep, requireTimeAxis } from '../samples/volts.js';
import { scopeCalibrationOf } from './front-end.js';
import { parseWaveDescriptor, WAVEDESC, type WaveDescriptor } from './wavedesc.js';

/** Room for the echo of a query and a block header. */
const MAX_PREFIX_BYTES = 64;

function startOf({ head }: OpenFile): number {
  return head.subarray(0, MAX_PREFIX_BYTES).indexOf(WAVEDESC);
}

function extentsOf(file: OpenFile, descriptor: WaveDescriptor): Extent[] {
  const { data, validPoints, encoding } = descriptor;
  const offset = startOf(file) + data.offset;
  const width = bytesPerSample(encoding.type);
  const count = requireCount(file, 'number of segments', descriptor.segments, [1, MAX_SEGMENTS]);
  if (data.length % (count * width)) {
    throw damaged(file, `its ${data.length} bytes of samples do not make ${count} equal segments`);
  }
  if (count > 1) return segments({ offset, length: data.length / count }, count);
  const [from, to] = [validPoints.first * width, (validPoints.last + 1) * width];
  const padded = validPoints.first < validPoints.last && to <= data.length;
  return [padded ? { offset: offset + from, length: to - from } : { offset, length: data.length }];
}

export const lecroyTrc: FileFormat = {
  name: 'LeCroy .trc',
  matches: (file) => startOf(file) >= 0,
  async open(file, options) {
    const descriptor = parseWaveDescriptor(file.head.subarray(startOf(file)), file.name);
    if (descriptor.envelope) throw notSamples(file, ENVELOPE);
    requireTimeAxis(file, descriptor.horizontalUnit);
    chosenChannel(file, 1, options);
    const layout = { ...descriptor.encoding, extents: extentsOf(file, descriptor) };
    return {
      ...binarySamples(file, layout, options),
      ...scopeCalibrationOf(file, { unit: descriptor.verticalUnit }, descriptor.frontEnd),
      averaged: descriptor.averaged,
      channels: 1,
      sampleRateHz: rateFromStep(file, descriptor.stepSeconds),
    };
  },
};
