import type { Readable } from 'node:stream';
import { isatty } from 'node:tty';
import { Observable } from 'rxjs';
import { LimitlineError } from '../src/errors.js';
import type { SampleBlock, Stream } from '../src/model/block.js';
import { streamOf, withOptions } from './formats/apply-options.js';
import { chosenChannel } from './formats/containers/checks.js';
import { wrongLength } from './formats/containers/riff.js';
import { mayBeWav, WavBody, wavHeaderIn, type WavHeader } from './formats/iq/wav-stream.js';
import { createDecoder, type Decoder } from './formats/samples/decoder.js';
import { parseSampleType } from './formats/samples/sample-type.js';
import type { InputOptions, SampleInput } from './input.js';
import { streamOfDescriptor } from './pipe-stream.js';

const STDIN = 0;

/** What the bytes of a pipe are. */
interface Contents {
  readonly stream: Stream;
  readonly decoder: Decoder;
  readonly wav?: WavBody;
}

function rawContents(name: string, options: InputOptions): Contents {
  if (!options.format) {
    throw new LimitlineError(
      `Samples from ${name} do not describe themselves. Give --format (cu8, cs8, cs16, cf32 or a SigMF datatype), --rate and --center.`,
    );
  }
  chosenChannel({ name }, 1, options);
  const type = parseSampleType(options.format);
  const decoder = createDecoder({ type });
  const facts = { complex: type.complex, rails: decoder.rails };
  return { decoder, stream: streamOf(name, withOptions(facts, options)) };
}

function wavContents(name: string, header: WavHeader, options: InputOptions): Contents {
  const { encoding, data, ...tuning } = header;
  const decoder = createDecoder(encoding);
  const facts = { ...tuning, complex: encoding.type.complex, rails: decoder.rails };
  const { channels } = encoding.interleaved;
  const origin = data.length === 0 ? { warnings: [wrongLength(name, 'unwritten')] } : undefined;
  const stream = streamOf(name, withOptions({ ...facts, channels, origin }, options));
  return { decoder, stream, wav: new WavBody(name, data.length, options.onWarning) };
}

/** Turns a pipe's bytes into blocks, however they are cut. */
class PipeReader {
  private contents?: Contents;
  /** The start of a header, or of a sample. */
  private partial: Buffer = Buffer.alloc(0);
  private firstIndex = 0;

  constructor(
    private readonly name: string,
    private readonly options: InputOptions,
  ) {}

  take(chunk: Buffer): SampleBlock | undefined {
    if (!this.contents) return this.begin(Buffer.concat([this.partial, chunk]));
    const { stream, decoder, wav } = this.contents;
    const fresh = wav ? wav.samplesIn(chunk) : chunk;
    const bytes = this.partial.length ? Buffer.concat([this.partial, fresh]) : fresh;
    const count = Math.floor(bytes.length / decoder.frameBytes);
    this.partial = Buffer.from(bytes.subarray(count * decoder.frameBytes));
    if (count === 0) return undefined;
    const samples = decoder.decode(bytes.subarray(0, count * decoder.frameBytes));
    const { firstIndex } = this;
    this.firstIndex += count;
    return { stream, samples, firstIndex };
  }

  end(): void {
    const { name, options } = this;
    if (this.firstIndex === 0) {
      const format = options.format ? '' : ' Raw samples also need --format, --rate and --center.';
      throw new LimitlineError(
        `No samples came from ${name}. Check that the program before the pipe runs and writes to its output.${format}`,
      );
    }
    this.contents?.wav?.end();
    if (this.partial.length) options.onWarning?.(`The last sample from ${name} is cut short.`);
  }

  /** It waits only while the bytes spell the start of a WAV, so raw samples are not held up. */
  private begin(start: Buffer): SampleBlock | undefined {
    const { name, options } = this;
    const isWav = mayBeWav(start);
    const header = isWav ? wavHeaderIn(name, start, options) : undefined;
    if (isWav && !header) {
      this.partial = start;
      return undefined;
    }
    this.contents = header ? wavContents(name, header, options) : rawContents(name, options);
    this.partial = Buffer.alloc(0);
    return this.take(start.subarray(header?.data.offset));
  }
}

/** Raw samples or a WAV from a pipe, each sample passed on as soon as all its bytes are there. */
export function openPipe(name: string, open: () => Readable, options: InputOptions): SampleInput {
  // What --format leaves unsaid is refused now, not when the other program gets round to writing.
  if (options.format) rawContents(name, { ...options, channel: undefined });

  const blocks$ = new Observable<SampleBlock>((subscriber) => {
    const reader = new PipeReader(name, options);
    const guarded = (act: () => void): void => {
      try {
        act();
      } catch (error) {
        subscriber.error(error);
      }
    };
    const take = (chunk: Buffer): void => {
      const block = reader.take(chunk);
      if (block) subscriber.next(block);
    };
    const finish = (): void => {
      reader.end();
      subscriber.complete();
    };
    const pipe = open()
      .on('data', (chunk: Buffer) => guarded(() => take(chunk)))
      .on('end', () => guarded(finish))
      .on('error', (error) => subscriber.error(error));
    return () => pipe.destroy();
  });
  return { kind: 'samples', name, live: true, blocks$ };
}

export function openStdin(options: InputOptions): SampleInput {
  if (isatty(STDIN)) {
    throw new LimitlineError(
      'Standard input is a terminal. Pipe samples in, as in: rtl_sdr -f 1575.42M - | limitline monitor - ...',
    );
  }
  return openPipe('standard input', () => streamOfDescriptor(STDIN), options);
}
