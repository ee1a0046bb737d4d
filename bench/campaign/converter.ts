// From volts to the blocks that a source gives: rails, codes and lost samples.
import type { SampleBlock, Samples, Stream } from '../../src/index.js';

export const FORMATS = {
  float: undefined,
  int16: { codes: 32768, make: (length: number) => new Int16Array(length), shift: 1 },
  '12 bits in 16': { codes: 2048, make: (length: number) => new Int16Array(length), shift: 16 },
  int8: { codes: 128, make: (length: number) => new Int8Array(length), shift: 1 },
};

export type Format = keyof typeof FORMATS;

/** Floats end on a value that is no converter's, as volts do. */
const FLOAT_RAIL = 0.4137;

export interface Converter {
  readonly format: Format;
  /** The input, in √mW, that reaches the rails. */
  readonly railAmplitude: number;
}

export function highestOf(values: Float32Array): number {
  let highest = 0;
  for (let i = 0; i < values.length; i++) highest = Math.max(highest, Math.abs(values[i]));
  return highest;
}

/** The input, in √mW, that reads 0 dBFS. */
export function fullScaleAmplitude({ format, railAmplitude }: Converter): number {
  return railAmplitude / (format === 'float' ? FLOAT_RAIL : 1);
}

export function convert(
  values: Float32Array,
  { format, railAmplitude }: Converter,
): { samples: Samples; clipped: number } {
  const integer = FORMATS[format];
  const samples = integer?.make(values.length) ?? values;
  const low = -(integer?.codes ?? FLOAT_RAIL);
  const high = integer ? integer.codes - 1 : FLOAT_RAIL;
  const scale = -low / railAmplitude;
  let clipped = 0;
  for (let i = 0; i < values.length; i++) {
    const wanted = values[i] * scale;
    const value = wanted > high ? high : wanted < low ? low : wanted;
    if (value !== wanted) clipped++;
    samples[i] = integer ? Math.floor(value + 0.5) * integer.shift : value;
  }
  return { samples, clipped };
}

/** Samples from `first` up to `end` never arrive. */
export interface Loss {
  readonly kind: 'gap' | 'index jump' | 'zero fill' | 'not finite';
  readonly first: number;
  readonly end: number;
}

export function blocksOf(
  stream: Stream,
  samples: Samples,
  blockLength: number,
  loss?: Loss,
): SampleBlock[] {
  const width = stream.complex ? 2 : 1;
  const count = samples.length / width;
  const filled = loss?.kind === 'zero fill' || loss?.kind === 'not finite';
  if (filled)
    samples.fill(loss.kind === 'zero fill' ? 0 : NaN, width * loss.first, width * loss.end);
  const runs =
    loss && !filled
      ? [
          [0, loss.first],
          [loss.end, count],
        ]
      : [[0, count]];
  return runs.flatMap(([start, end]) =>
    Array.from({ length: Math.ceil((end - start) / blockLength) }, (_, i): SampleBlock => {
      const firstIndex = start + i * blockLength;
      const last = Math.min(end, firstIndex + blockLength);
      const marked = loss?.kind === 'gap' && firstIndex === loss.end;
      return {
        stream,
        samples: samples.subarray(width * firstIndex, width * last),
        firstIndex,
        ...(marked && { breakBefore: 'gap' }),
      };
    }),
  );
}
