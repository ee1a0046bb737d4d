import type { Samples, Stream } from '../../../src/model/block.js';
import { bitsOf, bytesPerSample, type NumberType, type SampleType } from './sample-type.js';

type Rails = NonNullable<Stream['rails']>;

/** value = code × scale + offset */
interface Scaling {
  readonly scale: number;
  readonly offset: number;
}

/** How bytes become the samples of one channel. */
export interface Encoding {
  readonly type: SampleType;
  /** Channels that alternate sample by sample, and the one to keep, from 0. */
  readonly interleaved?: { readonly channels: number; readonly index: number };
  /** To the file's own unit. Without it, values are shares of full scale. */
  readonly scaling?: Scaling;
  /** The codes at which the converter clips, if not the ends of the type. */
  readonly railCodes?: Rails;
}

export interface Decoder {
  /** One sample of every channel. */
  readonly frameBytes: number;
  readonly rails?: Rails;
  /** It swaps the bytes where they lie. */
  readonly changesBytes: boolean;
  /** Takes whole frames, and may keep their memory. */
  decode(bytes: Buffer): Samples;
}

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

type Codes = Samples | Uint16Array | Int32Array | Uint32Array | Float64Array;

/** The types that a block can carry as they are. */
const BLOCK_TYPES: readonly NumberType[] = ['i8', 'u8', 'i16', 'f32'];

const NARROWEST_CONVERTER_BITS = 12;

function widen24(bytes: Buffer): Int32Array {
  const codes = new Int32Array(bytes.length / 3);
  for (let i = 0, at = 0; i < codes.length; i++, at += 3) {
    codes[i] = ((bytes[at] << 8) | (bytes[at + 1] << 16) | (bytes[at + 2] << 24)) >> 8;
  }
  return codes;
}

function codesOf(bytes: Buffer, { number, bigEndian }: SampleType): Codes {
  if (number === 'i24') return widen24(bytes);
  const width = bitsOf(number) / 8;
  if (bigEndian && width > 1) bytes[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  const { buffer, byteOffset } = bytes.byteOffset % width ? new Uint8Array(bytes) : bytes;
  return new ARRAYS[number](buffer as ArrayBuffer, byteOffset, bytes.length / width);
}

function pickChannel(codes: Codes, width: number, channels: number, index: number): Codes {
  const picked = codes.slice(0, codes.length / channels);
  for (let to = 0, from = index * width; to < picked.length; from += channels * width) {
    picked[to++] = codes[from];
    if (width === 2) picked[to++] = codes[from + 1];
  }
  return picked;
}

function scaled(codes: Codes, { scale, offset }: Scaling): Float32Array {
  const values = new Float32Array(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = codes[i] * scale + offset;
  return values;
}

function endsOf(number: NumberType): Rails | undefined {
  if (number.startsWith('f')) return undefined;
  const half = 2 ** (bitsOf(number) - 1);
  return number.startsWith('u') ? { low: 0, high: 2 * half - 1 } : { low: -half, high: half - 1 };
}

/** Signed codes count from zero, and unsigned ones from the middle of their range. */
function fullScaleOf(number: NumberType): Scaling {
  const ends = endsOf(number);
  if (!ends) return { scale: 1, offset: 0 };
  return ends.low < 0 ? { scale: -1 / ends.low, offset: 0 } : { scale: 2 / ends.high, offset: -1 };
}

/** A narrower converter that fills the top bits of a wide type stops short of the type's end. */
function usualRails(number: NumberType): Rails | undefined {
  const ends = endsOf(number);
  const spareBits = Math.max(0, bitsOf(number) - NARROWEST_CONVERTER_BITS);
  return ends && { low: ends.low, high: ends.high + 1 - 2 ** spareBits };
}

function scaledRails({ low, high }: Rails, scaling: Scaling): Rails {
  const [first, second] = scaled(Float64Array.of(low, high), scaling).sort();
  return { low: first, high: second };
}

export function createDecoder({ type, interleaved, scaling, railCodes }: Encoding): Decoder {
  const { channels = 1, index = 0 } = interleaved ?? {};
  const frameBytes = bytesPerSample(type) * channels;
  const changesBytes = Boolean(type.bigEndian);
  const channelOf = (bytes: Buffer): Codes => {
    const codes = codesOf(bytes, type);
    return channels > 1 ? pickChannel(codes, type.complex ? 2 : 1, channels, index) : codes;
  };
  if (!scaling && BLOCK_TYPES.includes(type.number)) {
    return {
      frameBytes,
      changesBytes,
      rails: railCodes,
      decode: (bytes) => channelOf(bytes) as Samples,
    };
  }
  const toValues = scaling ?? fullScaleOf(type.number);
  const ends = railCodes ?? usualRails(type.number);
  return {
    frameBytes,
    changesBytes,
    rails: ends && scaledRails(ends, toValues),
    decode: (bytes) => scaled(channelOf(bytes), toValues),
  };
}
