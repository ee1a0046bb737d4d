import { isDeepStrictEqual } from 'node:util';
import { LimitlineError } from '../../../src/errors.js';
import { checkStream, type SampleBlock, type Stream } from '../../../src/model/block.js';
import { formatRange } from '../../../src/units.js';
import type { InputOptions } from '../../input.js';
import { streamFacts, tellFacts } from '../radio-facts.js';
import { readContext, type Context } from './context.js';
import { flag, readPacket, samplesBetween, type Packet } from './packet.js';
import { mirror, payloadFormat, railsOf, unpack, type PayloadFormat } from './payload.js';

export interface DecoderSettings extends InputOptions {
  readonly name: string;
  /** Default: the first that is heard. */
  readonly streamId?: number;
  /** Of I and of Q, for a sender that has no context packets. */
  readonly bits?: number;
  readonly littleEndian?: boolean;
}

interface Received {
  readonly packet: Packet;
  readonly count: number;
  readonly stream: Stream;
}

/** Real senders stamp their packets from a clock that ticks about once a microsecond. */
const JITTER_SECONDS = 2e-6;

/** All the fields that we read lie within this. */
const TOLD_CONTEXT_BYTES = 160;

/** Negative for a packet out of order. The counter misses a loss of 16, so timestamps come first. */
function missingSamples(last: Received, packet: Packet, stream: Stream): number {
  const [earlier, later] = [last.packet.timestamp, packet.timestamp];
  if (earlier && later && stream === last.stream) {
    const missing = samplesBetween(earlier, later, stream.sampleRateHz) - last.count;
    const jitter = Math.min(last.count / 2, 1 + JITTER_SECONDS * stream.sampleRateHz);
    if (Math.abs(missing) > jitter) return Math.round(missing);
  }
  return ((packet.counter - last.packet.counter - 1) & 15) * last.count;
}

/** Turns the datagrams of one VITA 49 stream into blocks. A datagram that it cannot read is a lost one. */
export class PacketDecoder {
  private streamId?: number;
  private warned = false;
  private readonly context: Context = {};
  private description?: { stream: Stream; format: PayloadFormat };
  private last?: Received;
  private nextIndex = 0;
  /** What the transcript has been told of already. */
  private readonly told: { context?: Buffer; data?: boolean; stream?: Stream } = {};
  /** Events that a context packet reported, for the data that follows it. */
  private pending = { sampleLoss: false, overrange: false };

  constructor(private readonly settings: DecoderSettings) {
    this.streamId = settings.streamId;
  }

  decode(datagram: Buffer): SampleBlock | undefined {
    const packet = readPacket(datagram);
    if (!packet || !this.isOurs(packet)) return undefined;
    this.tellOf(packet, datagram);
    if (packet.kind === 'context') return void this.learn(packet);
    this.description ??= this.describe(packet.difi);
    const state = (name: Parameters<typeof flag>[1]): boolean | undefined =>
      flag(packet.trailer, name) ?? flag(this.context.state ?? 0, name);
    this.refuseIf(packet.spectrum, 'sends spectra. Set it to send time samples.');
    this.refuseIf(
      state('automaticGain'),
      'has automatic gain on, so its levels mean nothing. Switch that off.',
    );
    if (!this.description || state('validData') === false) return undefined;
    const { stream, format } = this.description;
    if (stream !== this.told.stream) this.tellOfStream(stream, format);
    const samples = unpack(packet, format, this.settings.littleEndian ?? false);
    if (format.complex && state('inverted')) mirror(samples);
    return {
      stream,
      samples,
      ...this.place(packet, stream, samples.length / (format.complex ? 2 : 1)),
    };
  }

  /** The first data packet's header, and each context packet that says something new. */
  private tellOf({ kind, body }: Packet, datagram: Buffer): void {
    const { told } = this;
    const { transcript } = this.settings;
    if (!transcript) return;
    if (kind === 'context' && !told.context?.equals(body)) {
      told.context = body;
      transcript('received', `context ${datagram.toString('hex', 0, TOLD_CONTEXT_BYTES)}`);
    } else if (kind !== 'context' && !told.data) {
      told.data = true;
      const header = datagram.toString('hex', 0, body.byteOffset - datagram.byteOffset);
      transcript('received', `data ${header}, then ${body.length} bytes of samples`);
    }
  }

  private tellOfStream(stream: Stream, { bits, complex }: PayloadFormat): void {
    this.told.stream = stream;
    tellFacts(this.settings.transcript, {
      Stream: this.streamId?.toString(),
      Samples: `${bits} bits, ${complex ? 'I/Q' : 'real'}`,
      ...streamFacts(stream),
      'Usable band': stream.ranges?.map(formatRange).join(),
    });
  }

  private refuseIf(condition: boolean | undefined, complaint: string): void {
    if (condition) throw new LimitlineError(`${this.settings.name} ${complaint}`);
  }

  private isOurs({ streamId }: Packet): boolean {
    if (streamId === (this.streamId ??= streamId)) return true;
    if (!this.warned && this.settings.streamId === undefined) {
      this.settings.onWarning?.(
        `${this.settings.name} hears several streams and measures ${this.streamId}. Add ?stream=${streamId} for another.`,
      );
    }
    this.warned = true;
    return false;
  }

  private learn(packet: Packet): void {
    const news = readContext(packet.body);
    Object.assign(this.context, news);
    this.pending.sampleLoss ||= flag(news?.state ?? 0, 'sampleLoss') ?? false;
    this.pending.overrange ||= flag(news?.state ?? 0, 'overrange') ?? false;
    const description = this.describe(packet.difi);
    if (!isDeepStrictEqual(description, this.description)) this.description = description;
  }

  /** Undefined until the context packets and the options together have said enough. */
  private describe(difi: boolean): PacketDecoder['description'] {
    const { context, settings } = this;
    const { name, bits } = settings;
    const { rfHz, ifHz = 0, rfOffsetHz = 0, bandOffsetHz = 0, bandwidthHz, gainDb } = context;
    const sampleRateHz = settings.sampleRateHz ?? context.sampleRateHz;
    const centerHz =
      settings.centerHz ?? (rfHz === undefined ? undefined : rfHz + rfOffsetHz - ifHz);
    let format: PayloadFormat | undefined = bits ? { complex: true, bits } : undefined;
    if (context.payloadFormat) format ??= payloadFormat(name, context.payloadFormat, difi);
    if (!format || sampleRateHz === undefined || centerHz === undefined) return undefined;
    const { complex } = format;
    this.refuseIf(
      !complex && centerHz !== 0,
      'sends real samples of a converted band. Set it to send I and Q.',
    );
    const middleHz = centerHz + ifHz + bandOffsetHz;
    const ranges =
      complex && bandwidthHz
        ? [{ fromHz: middleHz - bandwidthHz / 2, toHz: middleHz + bandwidthHz / 2 }]
        : undefined;
    const stream = {
      sampleRateHz,
      centerHz,
      complex,
      rails: railsOf(format),
      ranges,
      passbandHz: ranges && Number(bandwidthHz) + 2 * Math.abs(middleHz - centerHz),
      origin: { name, gainDb },
    };
    checkStream(stream);
    return { stream, format };
  }

  private place(
    packet: Packet,
    stream: Stream,
    count: number,
  ): Omit<SampleBlock, 'stream' | 'samples'> {
    const { last, pending } = this;
    this.last = { packet, count, stream };
    this.pending = { sampleLoss: false, overrange: false };
    const overrange = pending.overrange || flag(packet.trailer, 'overrange');
    let lost = pending.sampleLoss || flag(packet.trailer, 'sampleLoss') === true;
    if (last) {
      const missing = missingSamples(last, packet, stream);
      lost ||= missing !== 0;
      this.nextIndex += last.count + Math.max(0, missing);
    }
    const retuned = stream !== last?.stream ? 'restart' : undefined;
    return { firstIndex: this.nextIndex, overrange, breakBefore: last && (lost ? 'gap' : retuned) };
  }
}
