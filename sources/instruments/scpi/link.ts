import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { LimitlineError } from '../../../src/errors.js';
import { formatSeconds } from '../../../src/units.js';
import type { Transcript } from '../../input.js';
import { printable } from '../printable.js';
import { SocketReader } from '../socket-reader.js';

export const MAX_RECORD_BYTES = 2 ** 30;
const MAX_TEXT_BYTES = 2 ** 16;
/** An analyser's trace of 100,001 points in ASCII. */
const MAX_LIST_BYTES = 2 ** 23;
const POLL_MS = 20;
const NEWLINE = 0x0a;
const HASH = 0x23;

const REMEDIES = {
  oscilloscope: {
    nonsense: 'Check that the channel is on and that the port speaks plain SCPI.',
    silence: 'Check that the channel is on and the oscilloscope triggers, or raise ?timeout=.',
  },
  analyser: {
    nonsense: 'Check that the port speaks plain SCPI, or report this with limitline doctor.',
    silence: 'Check that no other program is using it, or raise ?timeout=.',
  },
};

/** How long a reply may take, and how long it may be. */
interface Patience {
  readonly seconds?: number;
  readonly bytes?: number;
}

/** Lines of text to an instrument, and text or blocks back, one query at a time. */
export class ScpiLink {
  private readonly reader: SocketReader;

  constructor(
    readonly name: string,
    private readonly socket: Socket,
    readonly timeoutSeconds: number,
    private readonly transcript?: Transcript,
    private readonly kind: keyof typeof REMEDIES = 'oscilloscope',
  ) {
    this.reader = new SocketReader(name, socket, timeoutSeconds);
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  /** Many instruments take one client at a time, so this waits until the socket has gone. */
  async close(): Promise<void> {
    if (!this.socket.closed) await new Promise((done) => this.socket.once('close', done).destroy());
  }

  send(...commands: string[]): void {
    for (const command of commands) this.transcript?.('sent', command);
    this.socket.write(commands.map((command) => `${command}\n`).join(''));
  }

  /** An error for a reply that makes no sense. What the instrument sent is kept printable. */
  unexpected(query: string, reply: string): LimitlineError {
    return new LimitlineError(
      `${this.name} answered ${query} with "${printable(reply)}". ${REMEDIES[this.kind].nonsense}`,
    );
  }

  private silence(query: string, seconds = this.timeoutSeconds): string {
    return `${this.name} did not answer ${query} in ${formatSeconds(seconds)}. ${REMEDIES[this.kind].silence}`;
  }

  /** The text up to `mark`, which is consumed. */
  private async until(mark: number, query: string, patience: Patience = {}): Promise<string> {
    const { seconds, bytes = MAX_TEXT_BYTES } = patience;
    let text = '';
    while (text.length <= bytes) {
      const chunk = await this.reader.some(this.silence(query, seconds), seconds);
      const end = chunk.indexOf(mark);
      text += chunk.toString('latin1', 0, end < 0 ? chunk.length : end);
      if (end < 0) continue;
      this.reader.unread(chunk.subarray(end + 1));
      return text;
    }
    throw this.unexpected(query, text);
  }

  /** Blocks end in one newline or two, so empty lines are passed over, as are Siglent's NULs and greeting. */
  private async line(query: string, patience?: Patience): Promise<string> {
    for (let blank = 0; blank < 16; blank++) {
      const line = (await this.until(NEWLINE, query, patience))
        .replaceAll('\0', '')
        .replace(/^\s*>>/, '')
        .trim();
      if (!line || /^Welcome to/i.test(line)) continue;
      this.transcript?.('received', patience?.bytes ? `${line.slice(0, 60)} and the rest` : line);
      return line;
    }
    throw this.unexpected(query, '');
  }

  text(query: string, seconds?: number): Promise<string> {
    this.send(query);
    return this.line(query, { seconds });
  }

  /** A reply that may be long. */
  list(query: string): Promise<string> {
    this.send(query);
    return this.line(query, { bytes: MAX_LIST_BYTES });
  }

  /** A query that some models lack, and then leave unanswered: a second query shows which it was. */
  async textIfKnown(query: string, identity: string): Promise<string | undefined> {
    this.send(query, '*IDN?');
    const reply = await this.line(query);
    if (reply === identity) return undefined;
    await this.line('*IDN?');
    return reply;
  }

  /** The first `count` of a list of numbers. */
  async numbers(query: string, count: number, seconds?: number): Promise<number[]> {
    const reply = await this.text(query, seconds);
    const numbers = reply.split(',', count).map((field) => Number.parseFloat(field));
    if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
    throw this.unexpected(query, reply);
  }

  async number(query: string, seconds?: number): Promise<number> {
    return (await this.numbers(query, 1, seconds))[0];
  }

  /** An IEEE 488.2 block: `#`, one digit, that many digits of length, and the data. */
  async block(query: string, bytesOf = (announced: number): number => announced): Promise<Buffer> {
    this.send(query);
    await this.until(HASH, query);
    const text = async (count: number): Promise<string> =>
      (await this.reader.bytes(count, this.silence(query))).toString('latin1');
    const digits = await text(1);
    const length = /^[1-9]$/.test(digits) ? await text(Number(digits)) : '';
    if (!/^\d+$/.test(length)) throw this.unexpected(query, `#${digits}${length}`);
    this.transcript?.('received', `#${digits}${length} and its data`);
    return this.reader.bytes(bytesOf(Number(length)), this.silence(query));
  }

  /** Asks again and again until `done` holds for the reply. */
  async waitFor(query: string, done: (reply: string) => boolean): Promise<void> {
    const deadline = performance.now() + 1000 * this.timeoutSeconds;
    while (!done(await this.text(query))) {
      if (performance.now() > deadline) {
        throw new LimitlineError(
          `${this.name} did not trigger in ${formatSeconds(this.timeoutSeconds)}. Set its trigger level on the signal, or raise ?timeout=.`,
        );
      }
      await sleep(POLL_MS);
    }
  }
}
