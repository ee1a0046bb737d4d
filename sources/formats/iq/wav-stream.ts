import { LimitlineError } from '../../../src/errors.js';
import type { ByteRange } from '../containers/byte-source.js';
import { damaged } from '../containers/checks.js';
import { MAX_TAIL_BYTES, wrongLength } from '../containers/riff.js';
import { fact, type FileOptions, type Recording } from '../format.js';
import type { Encoding } from '../samples/decoder.js';
import { auxiCenterHz, encodingOf, RIFF_HEADER_BYTES, startsAsWav } from './wav.js';

const MAX_HEADER_BYTES = 2 ** 20;
/** A program that cannot seek writes 0 for the length, or about the most that fits. */
const ENDLESS_BYTES = 0x7fff0000;
/** The chunks that programs put after the samples. */
const TRAILER = /^\0?(LIST|id3 |ID3 |auxi|bext|cue |iXML|JUNK|PEAK|smpl)/;

/** The header of a WAV that comes through a pipe. */
export interface WavHeader extends Pick<Recording, 'sampleRateHz' | 'centerHz'> {
  readonly encoding: Required<Pick<Encoding, 'type' | 'interleaved'>>;
  /** As the header states it. */
  readonly data: ByteRange;
}

/** Whether these first bytes, however few, could be those of a WAV. */
export function mayBeWav(start: Buffer): boolean {
  return ['RIFF', 'RF64', 'BW64'].some((mark) => {
    const head = Buffer.from(`${mark}....WAVE`);
    start.copy(head);
    return startsAsWav(head);
  });
}

/** Undefined until the bytes reach the first sample. */
export function wavHeaderIn(
  name: string,
  bytes: Buffer,
  options: FileOptions,
): WavHeader | undefined {
  const chunks = new Map<string, Buffer>();
  for (let at = RIFF_HEADER_BYTES; at + 8 <= bytes.length;) {
    const id = bytes.toString('latin1', at, at + 4);
    const [offset, length] = [at + 8, bytes.readUInt32LE(at + 4)];
    if (id === 'data') {
      const [format, auxi] = [chunks.get('fmt '), chunks.get('auxi')];
      if (!format || format.length < 16)
        throw damaged({ name }, 'it has no fmt chunk before its samples');
      const encoding = encodingOf({ name }, format, options);
      const centerHz = auxi && encoding.type.complex ? auxiCenterHz(auxi) : undefined;
      const sampleRateHz = fact(format.readUInt32LE(4), 'header');
      return {
        encoding,
        sampleRateHz,
        centerHz: fact(centerHz, 'header'),
        data: { offset, length },
      };
    }
    chunks.set(id, bytes.subarray(offset, offset + length));
    at = offset + length + (length % 2);
    if (at > MAX_HEADER_BYTES) {
      throw new LimitlineError(
        `The WAV from ${name} has no samples in its first megabyte. Save it as a file, and give its path.`,
      );
    }
  }
  return undefined;
}

/** Tells the samples of a piped WAV from what follows them, though their stated length may be wrong. */
export class WavBody {
  private leftBytes: number;
  /** What has come beyond the stated length, while it may yet be a tag. */
  private tail: Buffer = Buffer.alloc(0);

  constructor(
    private readonly name: string,
    statedBytes: number,
    private readonly onWarning?: (message: string) => void,
  ) {
    this.leftBytes = statedBytes === 0 || statedBytes >= ENDLESS_BYTES ? Infinity : statedBytes;
  }

  samplesIn(chunk: Buffer): Buffer {
    const samples = chunk.subarray(0, Math.min(chunk.length, this.leftBytes));
    this.leftBytes -= samples.length;
    if (samples.length === chunk.length || TRAILER.test(this.tail.toString('latin1', 0, 5)))
      return samples;
    this.tail = Buffer.concat([this.tail, chunk.subarray(samples.length)]);
    if (this.tail.length <= MAX_TAIL_BYTES || TRAILER.test(this.tail.toString('latin1', 0, 5)))
      return samples;
    this.leftBytes = Infinity;
    this.onWarning?.(wrongLength(this.name, 'short').message);
    return Buffer.concat([samples, this.tail]);
  }

  end(): void {
    if (this.leftBytes > 0 && this.leftBytes < Infinity)
      this.onWarning?.(wrongLength(this.name, 'long').message);
  }
}
