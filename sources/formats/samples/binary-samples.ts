import { BYTES_FOR_THREADS, type Intake } from '../../../src/engines/intake.js';
import { BLOCK_BYTES } from '../containers/byte-reader.js';
import type { ByteRange, ByteSource } from '../containers/byte-source.js';
import { damaged } from '../containers/checks.js';
import { readRanges } from '../containers/read-ranges.js';
import type { FactSource, FileOptions, Join, Piece, Recording } from '../format.js';
import { createDecoder, type Decoder, type Encoding } from './decoder.js';
import { sampleTypeName } from './sample-type.js';

/** The stages' last unfinished batch is copied in front of each lent block, so these are longer. */
const LENT_BLOCK_BYTES = 4 * BLOCK_BYTES;

/** Bytes of a file that hold an unbroken run of samples. */
export interface Extent extends ByteRange, Join {}

export interface BinaryLayout extends Encoding {
  /** As the header claims them. */
  readonly extents: readonly Extent[];
  /** Where the samples must end, if before the end of the file. */
  readonly end?: number;
  /** The header says that the converter was overdriven. */
  readonly overrange?: boolean;
  readonly typeFrom?: FactSource;
}

type BinarySamples = Pick<
  Recording,
  'kind' | 'sampleType' | 'complex' | 'totalSamples' | 'unbroken' | 'rails' | 'read'
>;

/** Segments of one length, `stride` bytes apart. The time between them was not recorded. */
export function segments(first: ByteRange, count: number, stride = first.length): Extent[] {
  return Array.from({ length: count }, (_, i) => ({
    offset: first.offset + i * stride,
    length: first.length,
    breakBefore: i > 0 ? 'gap' : undefined,
  }));
}

/** The whole frames of each extent that the file really holds. */
function held(extents: readonly Extent[], end: number, frameBytes: number): Extent[] {
  return extents.map((extent) => {
    const length = Math.max(0, Math.min(extent.length, end - extent.offset));
    const whole = length - (length % frameBytes);
    return whole === extent.length ? extent : { ...extent, length: whole };
  });
}

function* blocksOf(extents: readonly Extent[], blockBytes: number): Generator<Extent> {
  for (const { offset, length, ...join } of extents) {
    // Even an empty extent is passed on, so that its join is not lost.
    yield { offset: length ? offset : 0, length: Math.min(blockBytes, length), ...join };
    for (let at = blockBytes; at < length; at += blockBytes) {
      yield { offset: offset + at, length: Math.min(blockBytes, length - at) };
    }
  }
}

async function* readPieces(
  source: ByteSource,
  extents: readonly Extent[],
  { frameBytes, changesBytes: changes, decode }: Decoder,
  overrange?: boolean,
  intake?: Intake,
): AsyncGenerator<Piece> {
  if (source.size > BYTES_FOR_THREADS) intake?.prepare();
  const frames = Math.ceil((intake ? LENT_BLOCK_BYTES : BLOCK_BYTES) / frameBytes);
  const blocks = blocksOf(extents, frames * frameBytes);
  for await (const [bytes, block] of readRanges(source, blocks, { intake, changes })) {
    const { breakBefore, lostSamples, retuneHz } = block;
    yield { samples: decode(bytes), overrange, breakBefore, lostSamples, retuneHz };
  }
}

/** The part of a recording that every binary format shares: samples at known places. */
export function binarySamples(
  source: ByteSource,
  layout: BinaryLayout,
  { onWarning }: FileOptions,
): BinarySamples {
  const { scale, offset } = layout.scaling ?? { scale: 1, offset: 0 };
  if (scale === 0 || !Number.isFinite(scale + offset)) {
    throw damaged(source, `its vertical scale is ${scale} and its offset ${offset}`);
  }
  const decoder = createDecoder(layout);
  const end = Math.min(source.size, layout.end ?? Infinity);
  const extents = held(layout.extents, end, decoder.frameBytes);
  const samplesIn = (all: readonly Extent[]): number =>
    all.reduce((sum, { length }) => sum + length, 0) / decoder.frameBytes;
  const [totalSamples, claimed] = [samplesIn(extents), Math.ceil(samplesIn(layout.extents))];
  if (totalSamples > 0 && totalSamples < claimed) {
    onWarning?.(`${source.name} is cut short: it holds ${totalSamples} of ${claimed} samples.`);
  }
  return {
    kind: 'samples',
    sampleType: { value: sampleTypeName(layout.type), from: layout.typeFrom ?? 'header' },
    complex: layout.type.complex,
    totalSamples,
    unbroken: extents.length === 1,
    rails: decoder.rails,
    read: (intake) => readPieces(source, extents, decoder, layout.overrange, intake),
  };
}
