import { LimitlineError, messageOf } from '../../../src/errors.js';
import {
  checkStream,
  type Break,
  type SampleBlock,
  type Stream,
} from '../../../src/model/block.js';
import type { InputOptions } from '../../input.js';
import { streamFacts, tellFacts } from '../radio-facts.js';
import { looksTagged, readTaggedFrame, type Tag, type TaggedFrame } from './tags.js';

const COMPLEX_FLOAT = { Type: Float32Array, complex: true };
const COMPLEX_SHORT = { Type: Int16Array, complex: true };
const COMPLEX_BYTE = { Type: Int8Array, complex: true };

/** GNU Radio's item types, by the names that `--format` takes. */
const ITEMS = new Map(
  Object.entries({
    cf32: COMPLEX_FLOAT,
    cf32_le: COMPLEX_FLOAT,
    cs16: COMPLEX_SHORT,
    ci16_le: COMPLEX_SHORT,
    cs8: COMPLEX_BYTE,
    ci8: COMPLEX_BYTE,
    rf32_le: { Type: Float32Array, complex: false },
    ri16_le: { Type: Int16Array, complex: false },
  }),
);

type Item = { Type: typeof Float32Array | typeof Int16Array | typeof Int8Array; complex: boolean };

export function itemOf(format = 'cf32'): Item {
  const item = ITEMS.get(format.toLowerCase());
  if (item) return item;
  throw new LimitlineError(
    `GNU Radio sends no "${format}". Give a --format from ${[...ITEMS.keys()].join(', ')}.`,
  );
}

const RADIO_TAGS: readonly unknown[] = ['rx_rate', 'rx_freq', 'rx_time'];
const UNTAGGED =
  'The flowgraph sends no tags, so lost samples cannot be seen. Switch on Pass Tags in its sink.';

/** Turns one connection's frames into blocks, following the tags of a radio's source block. */
export class FrameDecoder {
  private readonly itemBytes: number;
  private tagged?: boolean;
  private nextIndex?: number;
  private taggedRateHz?: number;
  private taggedCenterHz?: number;
  private stream?: Stream;

  constructor(
    private readonly name: string,
    private readonly item: Item,
    private readonly options: InputOptions,
  ) {
    this.itemBytes = item.Type.BYTES_PER_ELEMENT * (item.complex ? 2 : 1);
  }

  decode(bytes: Buffer): SampleBlock[] {
    const { firstIndex, tags, payload } = this.unwrap(bytes);
    const count = payload.length / this.itemBytes;
    if (!Number.isInteger(count)) {
      throw new LimitlineError(
        `${this.name} sent ${payload.length} bytes, which is no whole number of samples. Give the sink's type with --format.`,
      );
    }
    // The samples follow the tags unaligned, so they are copied.
    const values = new this.item.Type(new Uint8Array(payload).buffer);
    const width = this.item.complex ? 2 : 1;
    const radioTags = tags.filter(
      ({ key, index }) =>
        RADIO_TAGS.includes(key) && index >= firstIndex && index < firstIndex + count,
    );
    const starts = [...new Set([firstIndex, ...radioTags.map(({ index }) => index)])].sort(
      (a, b) => a - b,
    );
    return starts.map((start, k) => {
      const end = starts[k + 1] ?? firstIndex + count;
      const facts = this.follow(
        start,
        radioTags.filter(({ index }) => index === start),
      );
      this.nextIndex = end;
      const samples = values.subarray(width * (start - firstIndex), width * (end - firstIndex));
      return { ...facts, samples, firstIndex: start };
    });
  }

  private unwrap(bytes: Buffer): TaggedFrame {
    if (this.tagged === undefined) {
      this.tagged = looksTagged(bytes);
      this.options.transcript?.('received', `a first frame of ${bytes.length} bytes`);
      tellFacts(this.options.transcript, { Tags: this.tagged ? 'on' : 'off' });
    }
    if (!this.tagged) return { firstIndex: this.nextIndex ?? 0, tags: [], payload: bytes };
    try {
      return readTaggedFrame(bytes);
    } catch (cause) {
      throw new LimitlineError(
        `${this.name} sent a frame that cannot be read: ${messageOf(cause)}. Check that it is a GNU Radio stream sink.`,
        { cause },
      );
    }
  }

  /** A radio sends its tags after a retune and after an overflow: the same values again mean the latter. */
  private follow(index: number, tags: readonly Tag[]): { stream: Stream; breakBefore?: Break } {
    for (const { key, value } of tags) {
      const number = typeof value === 'number' ? ` ${value}` : '';
      this.options.transcript?.('received', `tag ${String(key)}${number} at sample ${index}`);
      if (key === 'rx_rate' && typeof value === 'number') this.taggedRateHz = value;
      if (key === 'rx_freq' && typeof value === 'number') this.taggedCenterHz = value;
    }
    const before = this.stream;
    const stream = (this.stream = this.currentStream());
    if (!before) return { stream };
    if (index !== this.nextIndex) return { stream, breakBefore: 'gap' };
    if (stream !== before) return { stream, breakBefore: 'restart' };
    return { stream, breakBefore: tags.length > 0 ? 'gap' : undefined };
  }

  private currentStream(): Stream {
    const {
      name,
      options,
      item: { complex },
    } = this;
    const sampleRateHz = options.sampleRateHz ?? this.taggedRateHz;
    const centerHz = complex ? (options.centerHz ?? this.taggedCenterHz) : 0;
    if (sampleRateHz === undefined || centerHz === undefined) {
      throw new LimitlineError(
        `${name} has not said its rate and frequency: GNU Radio tags only its first samples with them. Give --rate and --center.`,
      );
    }
    if (sampleRateHz === this.stream?.sampleRateHz && centerHz === this.stream.centerHz)
      return this.stream;
    const origin = { name, gainDb: options.gainDb, notes: this.tagged ? undefined : [UNTAGGED] };
    const stream = { sampleRateHz, centerHz, complex, origin };
    checkStream(stream);
    tellFacts(options.transcript, streamFacts(stream));
    return stream;
  }
}
