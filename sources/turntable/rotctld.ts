import type { Socket } from 'node:net';
import { LimitlineError } from '../../src/errors.js';
import { formatSeconds } from '../../src/units.js';
import type { Transcript } from '../input.js';
import type { Endpoint } from '../instruments/address.js';
import { connect } from '../instruments/connect.js';
import { SocketReader } from '../instruments/socket-reader.js';

const MAX_REPLY_BYTES = 2 ** 14;
const LAST_LINE = /^RPRT (-?\d+)\r?\n/m;

/** Hamlib's `rig_errcode_e`, of which a reply has the negative. */
const FAULTS: Partial<Record<number, string>> = {
  1: 'an invalid value',
  4: 'not implemented',
  5: 'the rotator did not answer',
  6: 'an input or output error',
  8: 'a protocol error',
  9: 'rejected by the rotator',
  11: 'not available on this rotator',
};

/** rotctld is there, and says that a command failed. */
export class Refusal extends LimitlineError {}

export interface LinkOptions {
  readonly name: string;
  readonly endpoint: Endpoint;
  readonly timeoutSeconds: number;
  readonly transcript?: Transcript;
}

/** The `Name: value` lines of a reply. */
export class Reply {
  constructor(
    private readonly lines: readonly string[],
    private readonly unexpected: () => LimitlineError,
  ) {}

  text(name: string): string | undefined {
    const line = this.lines.find((each) => each.startsWith(`${name}:`));
    return line?.slice(name.length + 1).trim();
  }

  number(name: string): number {
    const value = Number(this.text(name) || NaN);
    if (Number.isFinite(value)) return value;
    throw this.unexpected();
  }
}

/** Hamlib's extended protocol, in which every reply ends in `RPRT` and a status. One command at a time. */
export class RotctldLink {
  private readonly reader: SocketReader;
  private last: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly socket: Socket,
    private readonly options: LinkOptions,
  ) {
    this.reader = new SocketReader(options.name, socket, options.timeoutSeconds);
  }

  static async open(options: LinkOptions): Promise<RotctldLink> {
    const { name, endpoint, timeoutSeconds } = options;
    const remedy = 'Start rotctld for the turntable, and check its host and port.';
    return new RotctldLink(await connect(name, endpoint, { timeoutSeconds, remedy }), options);
  }

  /** Waits for no reply, so the link is of no further use. */
  send(command: string): void {
    this.options.transcript?.('sent', `+${command}`);
    this.socket.write(`+${command}\n`);
  }

  ask(command: string): Promise<Reply> {
    const reply = this.last.then(() => this.exchange(command));
    this.last = reply.catch(() => {});
    return reply;
  }

  close(): void {
    this.socket.destroy();
  }

  private async exchange(command: string): Promise<Reply> {
    const { name, timeoutSeconds, transcript } = this.options;
    const silence = `${name} did not answer "${command}" in ${formatSeconds(timeoutSeconds)}. Check that the port is rotctld's and the rotator is on, or raise ?timeout=.`;
    let text = '';
    const unexpected = (): LimitlineError =>
      new LimitlineError(
        `${name} answered "${command}" with "${text
          .slice(0, 60)
          .replace(/[^ -~]+/g, ' ')
          .trim()}". Check that the port is rotctld's.`,
      );
    this.send(command);
    let end: RegExpExecArray | null;
    while (!(end = LAST_LINE.exec(text))) {
      if (text.length > MAX_REPLY_BYTES) throw unexpected();
      text += (await this.reader.some(silence)).toString('latin1');
    }
    const lines = text.trim().split(/\s*\n/);
    for (const line of lines) transcript?.('received', line);
    const status = Number(end[1]);
    if (status === 0) return new Reply(lines, unexpected);
    throw new Refusal(
      `${name} refused "${command}" (RPRT ${status}: ${FAULTS[-status] ?? 'a Hamlib error'}). Check the rotator's power, cable and limits, and the model that rotctld was given.`,
    );
  }
}
