import { LimitlineError } from '../../../src/errors.js';
import { excerpt } from '../../text/decode.js';

/** How one value is stored. Only WAV has `i24`. */
export type NumberType = 'i8' | 'u8' | 'i16' | 'u16' | 'i24' | 'i32' | 'u32' | 'f32' | 'f64';

export interface SampleType {
  readonly number: NumberType;
  /** I and Q alternate. */
  readonly complex: boolean;
  readonly bigEndian?: boolean;
}

const DATATYPE = /^([cr])([isu](?:8|16|32)|f32|f64)(?:_([lb])e)?$/;

/** Reads a SigMF datatype, or a short name such as `cs16`. Little-endian unless it says so. */
export function findSampleType(name: string): SampleType | undefined {
  const match = DATATYPE.exec(name.trim().toLowerCase());
  if (!match) return undefined;
  const number = match[2].replace('s', 'i') as NumberType;
  return { number, complex: match[1] === 'c', bigEndian: match[3] === 'b' };
}

export function parseSampleType(name: string): SampleType {
  const type = findSampleType(name);
  if (type) return type;
  throw new LimitlineError(
    `${excerpt(name)} is not a sample format. Give --format as cu8, cs8, cs16, cf32 or a SigMF datatype such as ci16_be or rf32_le.`,
  );
}

export function bitsOf(number: NumberType): number {
  return Number(number.slice(1));
}

export function bytesPerSample({ number, complex }: SampleType): number {
  return (bitsOf(number) / 8) * (complex ? 2 : 1);
}

/** As SigMF spells it. */
export function sampleTypeName({ number, complex, bigEndian }: SampleType): string {
  const order = bitsOf(number) === 8 ? '' : bigEndian ? '_be' : '_le';
  return `${complex ? 'c' : 'r'}${number}${order}`;
}
