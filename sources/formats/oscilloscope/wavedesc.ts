import { LimitlineError } from '../../../src/errors.js';
import { excerpt } from '../../text/decode.js';
import type { ByteRange } from '../containers/byte-source.js';
import { damaged } from '../containers/checks.js';
import type { Encoding } from '../samples/decoder.js';
import { Fields } from '../samples/fields.js';
import type { FrontEnd } from './front-end.js';

/** LeCroy's description of a waveform. */
export interface WaveDescriptor {
  /** To the vertical unit, with the edges of the grid as rails. */
  readonly encoding: Required<Omit<Encoding, 'interleaved'>>;
  /** The samples, counted from the descriptor's first byte. */
  readonly data: ByteRange;
  readonly points: number;
  /** The rest is padding. */
  readonly validPoints: { readonly first: number; readonly last: number };
  readonly segments: number;
  readonly stepSeconds: number;
  readonly verticalUnit: string;
  readonly horizontalUnit: string;
  readonly envelope: boolean;
  readonly averaged: boolean;
  readonly frontEnd?: FrontEnd;
}

export const WAVEDESC = 'WAVEDESC';

/** Offsets of the fields that moved between the templates. */
const TEMPLATES = {
  current: {
    size: 346,
    dataLength: 60,
    points: 116,
    segments: 144,
    sweeps: 148,
    gain: 156,
    offset: 160,
    grid: 164,
    step: 176,
    units: 196,
    recordType: 316,
  },
  first: {
    size: 320,
    dataLength: 48,
    points: 92,
    segments: 108,
    sweeps: 116,
    gain: 120,
    offset: 290,
    grid: 128,
    step: 134,
    units: 154,
    recordType: 270,
  },
};

const BLOCK_LENGTHS_AT = 36;
const UNIT_BYTES = 48;
/** Record types `extrema` and `peak_detect`. */
const ENVELOPE_RECORDS = [6, 9];
/** Couplings `DC_1MOhm` and `AC_1MOhm`. */
const MEGOHM_COUPLINGS = [2, 4];

/** Only for the current template. */
function frontEndOf(fields: Fields): FrontEnd {
  return {
    megohm: MEGOHM_COUPLINGS.includes(fields.u16(326)),
    probeFactor: fields.f32(328),
    limited: fields.u16(334) !== 0,
  };
}

/** The codes at the grid's edges. Beyond them the converter clips, at a code that is not told. */
function railsOf(high: number, low: number, end: number): { low: number; high: number } {
  const usable = low < 0 && high > 0;
  return usable
    ? { low: Math.max(low, 1 - end), high: Math.min(high, end - 1) }
    : { low: -end, high: (end * 127) / 128 };
}

/** `bytes` starts at the text WAVEDESC. `name` is the file's or the instrument's, for messages. */
export function parseWaveDescriptor(bytes: Buffer, name: string): WaveDescriptor {
  const bigEndian = bytes[34] === 0;
  const fields = new Fields(bytes, !bigEndian);
  const template = fields.text(16, 16);
  const at = template === 'LECROY_1_0' ? TEMPLATES.first : TEMPLATES.current;
  if (bytes.length < at.size) throw damaged({ name }, 'it ends inside its descriptor');
  if (!/^LECROY_(1_0|2_\d)$/.test(template)) {
    throw new LimitlineError(
      `${name} follows the template ${excerpt(template)}, which is unknown. Save the trace as CSV.`,
    );
  }
  const words = fields.u16(32) !== 0;
  const [high, low] =
    at === TEMPLATES.first
      ? [fields.i16(at.grid), fields.i16(at.grid + 2)]
      : [fields.f32(at.grid), fields.f32(at.grid + 4)];
  let offset = 0;
  for (let i = BLOCK_LENGTHS_AT; i < at.dataLength; i += 4) offset += fields.u32(i);
  return {
    encoding: {
      type: { number: words ? 'i16' : 'i8', complex: false, bigEndian },
      scaling: { scale: fields.f32(at.gain), offset: -fields.f32(at.offset) },
      railCodes: railsOf(high, low, words ? 32768 : 128),
    },
    data: { offset, length: fields.u32(at.dataLength) },
    points: fields.u32(at.points),
    validPoints: { first: fields.u32(at.points + 8), last: fields.u32(at.points + 12) },
    segments: Math.max(1, fields.u32(at.segments)),
    stepSeconds: fields.f32(at.step),
    verticalUnit: fields.text(at.units, UNIT_BYTES),
    horizontalUnit: fields.text(at.units + UNIT_BYTES, UNIT_BYTES),
    envelope: ENVELOPE_RECORDS.includes(fields.u16(at.recordType)),
    averaged: fields.u32(at.sweeps) > 1,
    frontEnd: at === TEMPLATES.current ? frontEndOf(fields) : undefined,
  };
}
