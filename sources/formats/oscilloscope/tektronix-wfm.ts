import { LimitlineError } from '../../../src/errors.js';
import { chosenChannel, damaged, MAX_SEGMENTS, requireCount } from '../containers/checks.js';
import { fact, type FileFormat, type OpenFile } from '../format.js';
import { binarySamples, segments, type Extent } from '../samples/binary-samples.js';
import { Fields } from '../samples/fields.js';
import type { NumberType } from '../samples/sample-type.js';
import { ENVELOPE, notSamples, rateFromStep, requireTimeAxis } from '../samples/volts.js';
import { scopeCalibrationOf } from './front-end.js';
import { tektronixRails } from './tektronix-rails.js';

/** Where the vertical axis, the time axis and the first curve are described. */
interface Layout {
  readonly vertical: number;
  readonly time: number;
  readonly curve: number;
  readonly summaryFrame?: number;
}

const LAYOUTS: Partial<Record<string, Layout>> = {
  '001': { vertical: 166, time: 478, curve: 790 },
  '002': { vertical: 168, time: 480, curve: 792, summaryFrame: 154 },
  '003': { vertical: 168, time: 488, curve: 808, summaryFrame: 154 },
};

const NUMBER_TYPES: Partial<Record<number, NumberType>> = {
  0: 'i16',
  1: 'i32',
  2: 'u32',
  4: 'f32',
  5: 'f64',
  6: 'u8',
  7: 'i8',
};

const CURVE_BYTES = 30;
const VECTOR_DATA = 2;
const MAX_TRAILER_BYTES = 1 << 20;
/** The key, then the code of an f64. */
const CENTER_KEY = 'IQ_centerFrequency\x03';

/** It follows the two bytes that give the byte order. */
function versionOf({ head }: OpenFile): string | undefined {
  return /^:?WFM#(\d{3})/.exec(head.toString('latin1', 2, 10))?.[1];
}

/** Each FastFrame frame has a curve buffer of its own, padded at both ends. */
function framesOf(file: OpenFile, header: Fields, { curve, summaryFrame }: Layout): Extent[] {
  const frames = requireCount(file, 'number of frames', header.u32(72) + 1, [1, MAX_SEGMENTS]);
  const [start, stop, stride] = [14, 18, 26].map((at) => header.u32(curve + at));
  if (start > stop || stop > stride) throw damaged(file, 'its samples lie outside their buffer');
  // A summary frame, the last, is computed from the others.
  const summary = frames > 1 && summaryFrame && header.u16(summaryFrame) ? 1 : 0;
  return segments(
    { offset: header.u32(16) + start, length: stop - start },
    frames - summary,
    stride,
  );
}

/** Only an I/Q record has a centre frequency, among the keys that follow its curve. */
async function iqCenterHz(
  file: OpenFile,
  last: Extent,
  littleEndian: boolean,
): Promise<number | undefined> {
  const from = Math.max(last.offset + last.length, file.size - MAX_TRAILER_BYTES);
  if (from >= file.size) return undefined;
  const trailer = await file.read(from, file.size - from);
  const key = trailer.subarray(0, -8).indexOf(CENTER_KEY);
  return key < 0 ? undefined : new Fields(trailer, littleEndian).f64(key + CENTER_KEY.length);
}

export const tektronixWfm: FileFormat = {
  name: 'Tektronix .wfm',
  matches: (file) => versionOf(file) !== undefined,
  async open(file, options) {
    const version = versionOf(file) ?? '';
    const at = LAYOUTS[version];
    if (!at) {
      throw new LimitlineError(
        `${file.name} is a .wfm of the unknown version ${version}. Save it as .isf or CSV.`,
      );
    }
    const littleEndian = file.head[0] === 0x0f;
    const header = new Fields(await file.read(0, at.curve + CURVE_BYTES), littleEndian);
    const number = NUMBER_TYPES[header.u32(at.vertical + 72)];
    if (!number || header.u32(122) !== VECTOR_DATA)
      throw notSamples(file, 'a pixel map or digital lines');
    requireTimeAxis(file, header.text(at.time + 20, 20));
    chosenChannel(file, 1, options);

    const extents = framesOf(file, header, at);
    const centerHz = await iqCenterHz(file, extents[extents.length - 1], littleEndian);
    const complex = centerHz !== undefined;
    // I/Q is stored as pairs too.
    if (!complex && header.u32(at.vertical + 76) !== 0) throw notSamples(file, ENVELOPE);
    const layout = {
      type: { number, complex, bigEndian: !littleEndian },
      scaling: { scale: header.f64(at.vertical), offset: header.f64(at.vertical + 8) },
      railCodes: tektronixRails(number),
      extents,
    };
    const unit = header.text(at.vertical + 20, 20);
    return {
      ...binarySamples(file, layout, options),
      ...scopeCalibrationOf(file, { unit, magnitude: complex ? 'peak' : undefined }),
      channels: 1,
      sampleRateHz: rateFromStep(file, header.f64(at.time) * (complex ? 2 : 1)),
      centerHz: fact(centerHz, 'header'),
    };
  },
};
