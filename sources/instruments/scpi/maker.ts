import { LimitlineError } from '../../../src/errors.js';
import { MAX_RECORD_BYTES, type ScpiLink } from './link.js';
import type { ErrorQueue, Scope } from './scope.js';

/** One acquisition: volts = code × voltsPerCode + zeroVolts. */
export interface ScopeRecord {
  readonly sampleRateHz: number;
  readonly codes: Int8Array | Uint8Array | Int16Array | Uint16Array | Float32Array;
  readonly voltsPerCode: number;
  readonly zeroVolts: number;
  /** Codes at or beyond these are clipped. */
  readonly rails: { readonly low: number; readonly high: number };
  /** Where the record says it. It is in `voltsPerCode` already. */
  readonly probeFactor?: number;
}

/** What a channel says of its input. What it left unanswered is absent. */
export interface ChannelSettings {
  /** Of its bandwidth limiter; infinite if that is off. */
  readonly limitHz?: number;
  readonly fiftyOhms?: boolean;
  readonly probeFactor?: number;
}

/** A file of `makers/`: how one family of oscilloscopes gives a record. Channels count from 1. */
export interface Maker {
  /** Tested on the first two fields of the reply to `*IDN?`. */
  readonly vendor: RegExp;
  readonly models: RegExp;
  /** Default: SCPI's own. */
  readonly errors?: ErrorQueue;
  /** Asks for the rate of the acquisition, which a thinned record falls short of. */
  readonly rateQuery: string;
  /** Chooses plain sampling, and the whole record in binary. Scales and trigger stay the user's. */
  setUp(channel: number): string[];
  /** With no limiter. */
  bandwidthHz(scope: Scope): Promise<number | undefined>;
  settings(scope: Scope): Promise<ChannelSettings>;
  acquire(scope: Scope): Promise<ScopeRecord>;
}

/** Whether a reply fits, if there was one. */
export function says(reply: string | undefined, pattern: RegExp): boolean | undefined {
  return reply === undefined ? undefined : pattern.test(reply);
}

/** The ends of an 8-bit converter's range at the top of 16 bits, which finer ones pass only just before theirs. */
const WORD_RAILS = { low: -127 * 256, high: 127 * 256 };
const BYTE_RAILS = { low: -127, high: 127 };

/** Signed codes of one byte or two. */
export function signedCodes(
  bytes: ArrayBuffer,
  width: number,
): Pick<ScopeRecord, 'codes' | 'rails'> {
  return width === 1
    ? { codes: new Int8Array(bytes), rails: BYTE_RAILS }
    : { codes: new Int16Array(bytes), rails: WORD_RAILS };
}

/**
 * Gathers `points` values of `width` bytes. `part` fetches some from a point on, counted from 0,
 * and may give fewer than remain.
 */
export async function gather(
  link: ScpiLink,
  { points, width }: { points: number; width: number },
  part: (first: number) => Promise<Buffer>,
): Promise<ArrayBuffer> {
  if (!(Number.isInteger(points) && points > 0 && points * width <= MAX_RECORD_BYTES)) {
    throw new LimitlineError(
      `${link.name} has a record of ${points} points. Switch the channel on, with a record of under 1 GB.`,
    );
  }
  const bytes = new Uint8Array(points * width);
  for (let at = 0; at < bytes.length;) {
    const data = await part(at / width);
    if (data.length === 0 || data.length % width !== 0 || at + data.length > bytes.length) {
      throw wrongLength(link, points, (at + data.length) / width);
    }
    bytes.set(data, at);
    at += data.length;
  }
  return bytes.buffer;
}

/** For a record that comes as one block. */
export function gatherWhole(
  link: ScpiLink,
  size: { points: number; width: number },
  query: string,
): Promise<ArrayBuffer> {
  return gather(link, size, async (first) => {
    if (first > 0) throw wrongLength(link, size.points, first);
    return link.block(query);
  });
}

function wrongLength(link: ScpiLink, announced: number, sent: number): LimitlineError {
  return new LimitlineError(
    `${link.name} announced ${announced} points and sent ${sent}. Leave its panel alone while it is read, or set a shorter record.`,
  );
}

export function notPlainSampling(link: ScpiLink): LimitlineError {
  return new LimitlineError(
    `${link.name} averages or peak-detects its samples, which changes their spectrum. Set its acquisition to plain sampling.`,
  );
}
