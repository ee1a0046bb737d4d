import { isDeepStrictEqual } from 'node:util';
import { LimitlineError } from '../errors.js';
import { memo } from '../memo.js';
import { sampleCount, type Break, type SampleBlock, type Stream } from '../model/block.js';
import { formatSeconds } from '../units.js';

/** Of a sample: a product of decimals may come out just over a whole number. */
const ROUNDING = 1e-6;

/**
 * Leaves out the start of each record, and copies nothing. A record starts with the stream, at a
 * restart or a retune, and after a gap of unknown length, as when a radio was opened again. Where
 * the lost samples were counted the stream ran on, so they count towards what is left out.
 */
export class Skipper {
  private stream?: Stream;
  private nextIndex = 0;
  /** Samples of this record that have been left out, and that are yet to be. */
  private done = 0;
  private left = 0;
  /** What the next block that is kept must tell. */
  private samplesSkipped = 0;
  private breakBefore?: Break;
  private hasKept = false;
  private isRecordKept = false;

  private readonly marked = memo((stream: Stream): Stream => {
    const { origin = { name: 'input' } } = stream;
    const skippedSeconds = Math.max(this.seconds, origin.skippedSeconds ?? 0);
    const note = `The first ${formatSeconds(skippedSeconds)} of each record was left out.`;
    const notes = [...(origin.notes ?? []), note];
    return { ...stream, origin: { ...origin, skippedSeconds, notes } };
  });

  constructor(private readonly seconds: number) {}

  /** What is left of a block, if anything. */
  trim(block: SampleBlock): SampleBlock | undefined {
    if (this.seconds === 0) return block;
    this.follow(block);
    const { stream, samples, firstIndex } = block;
    const count = Math.min(this.left, sampleCount(block));
    this.skip(count);
    this.nextIndex = firstIndex + sampleCount(block);
    if (count > 0 && count === sampleCount(block)) return undefined;
    const { samplesSkipped, breakBefore } = this;
    [this.samplesSkipped, this.breakBefore] = [0, undefined];
    if (samples.length > 0) this.hasKept = this.isRecordKept = true;
    return {
      ...block,
      stream: this.marked(stream),
      samples: samples.subarray(stream.complex ? 2 * count : count),
      firstIndex: firstIndex + count,
      breakBefore,
      samplesSkipped,
    };
  }

  /** Why a record that ends here cannot be judged: nothing would show what it held. */
  private refusal(): LimitlineError | undefined {
    const { stream, done, isRecordKept } = this;
    if (!stream || done === 0 || isRecordKept) return undefined;
    return new LimitlineError(
      `--skip ${this.seconds} leaves nothing of a record of ${formatSeconds(done / stream.sampleRateHz)}. Skip less, or record for longer.`,
    );
  }

  /** The same at the end of the input. A live one is stopped at any moment, but its gaps count. */
  refusalAtEnd(): LimitlineError | undefined {
    const wasStopped = this.hasKept && this.stream?.origin?.live && this.breakBefore !== 'gap';
    return wasStopped ? undefined : this.refusal();
  }

  private follow({ stream, firstIndex, breakBefore }: SampleBlock): void {
    const same = this.stream === stream || isDeepStrictEqual(this.stream, stream);
    const jump = same && breakBefore !== 'restart' ? firstIndex - this.nextIndex : 0;
    if (jump > 0 && jump <= this.left) return this.skip(jump);
    const gap = breakBefore === 'gap' || jump !== 0;
    if (this.breakBefore !== 'gap')
      this.breakBefore = gap ? 'gap' : (breakBefore ?? this.breakBefore);
    if (jump > 0) this.left = 0;
    if (jump > 0 || (same && !gap && !breakBefore)) return;
    // A gap allows no pass by itself.
    const refusal = gap ? undefined : this.refusal();
    if (refusal) throw refusal;
    const seconds = this.seconds - (stream.origin?.skippedSeconds ?? 0);
    this.left = Math.max(0, Math.ceil(seconds * stream.sampleRateHz - ROUNDING));
    [this.stream, this.done, this.isRecordKept] = [stream, 0, false];
  }

  private skip(count: number): void {
    this.left -= count;
    this.done += count;
    this.samplesSkipped += count;
  }
}
