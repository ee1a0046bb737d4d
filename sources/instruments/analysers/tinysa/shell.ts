import type { SerialPort } from 'serialport';
import { LimitlineError, messageOf } from '../../../../src/errors.js';
import { formatSeconds } from '../../../../src/units.js';
import type { Transcript } from '../../../input.js';
import { loadOptional } from '../../instrument.js';
import { printable } from '../../printable.js';

const PROMPT = 'ch> ';
const MAX_UNREAD_BYTES = 2 ** 16;
const GRACE_SECONDS = 0.25;
const PREFIXES: Record<string, number> = { '': 1, m: 1e-3, k: 1e3 };

/** By the system's words for why a port did not open. On Windows, "Access denied" means busy. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/permission denied/i, 'Join the group that owns the port (often dialout), and log in again.'],
  [/cannot lock|busy|access denied/i, 'Close the other program that has it open.'],
  [
    /./,
    'Plug it in, switch it on and check the port: /dev/ttyACM0 on Linux, /dev/cu.usbmodem… on macOS or COM3 on Windows.',
  ],
];

/**
 * A tinySA's command line. It echoes a line, replies and prompts. Whatever comes before the echo,
 * such as its banner or the rest of another program's scan, is passed over.
 */
export class Shell {
  /** One character a byte. */
  private unread = '';
  private lost = false;
  private wake?: () => void;

  private constructor(
    readonly name: string,
    private readonly port: SerialPort,
    private readonly timeoutSeconds: number,
    private readonly transcript?: Transcript,
  ) {
    const lose = (): void => {
      this.lost = true;
      this.wake?.();
    };
    port.on('error', lose).on('close', lose);
    port.on('data', (chunk: Buffer) => {
      this.unread = (this.unread + chunk.toString('latin1')).slice(-MAX_UNREAD_BYTES);
      this.wake?.();
    });
  }

  static async open(
    name: string,
    path: string,
    timeoutSeconds: number,
    transcript?: Transcript,
  ): Promise<Shell> {
    const serial = await loadOptional('serialport', () => import('serialport'));
    const port = new serial.SerialPort({ path, baudRate: 115_200, autoOpen: false });
    const cause = await new Promise<Error | null>((resolve) => port.open(resolve));
    if (!cause) return new Shell(name, port, timeoutSeconds, transcript);
    const why = messageOf(cause).replace(/^Error:? |, cannot open .*$/g, '');
    const remedy = REMEDIES.find(([words]) => words.test(why))?.[1];
    throw new LimitlineError(`Cannot open ${name} (${why}). ${remedy}`, { cause });
  }

  async close(): Promise<void> {
    if (this.port.isOpen) await new Promise((resolve) => this.port.close(resolve));
  }

  /** Whether `arrived` came true in time. */
  private async within(seconds: number, arrived: () => boolean): Promise<boolean> {
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      this.wake?.();
    }, 1000 * seconds);
    while (!arrived() && !late && !this.lost) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    clearTimeout(timer);
    return arrived();
  }

  private async expect(command: string, arrived: () => boolean, extraSeconds = 0): Promise<void> {
    const seconds = this.timeoutSeconds + extraSeconds;
    if (await this.within(seconds, arrived)) return;
    // A port that is gone may read as silent, but a write to it fails. The firmware ignores this one.
    if (!this.lost) this.port.write('\n');
    // If this process was the one that stalled, what came meanwhile is also read now.
    if (await this.within(GRACE_SECONDS, arrived)) return;
    throw new LimitlineError(
      this.lost
        ? `${this.name} was unplugged or switched off. Check its USB cable.`
        : `${this.name} did not answer "${command}" in ${formatSeconds(seconds)}. Check that the port is a tinySA's and that no keypad is open on its screen, or raise ?timeout=.`,
    );
  }

  /** The text up to `mark`, which is consumed. */
  private async until(mark: string, command: string): Promise<string> {
    await this.expect(command, () => this.unread.includes(mark));
    const end = this.unread.indexOf(mark);
    const text = this.unread.slice(0, end);
    this.unread = this.unread.slice(end + mark.length);
    return text;
  }

  /** The firmware drops what is past 47 characters, unechoed. Our longest line has 34. */
  private async send(command: string): Promise<void> {
    this.transcript?.('sent', command);
    this.unread = '';
    if (!this.lost) this.port.write(`${command}\r`);
    await this.until(`${command}\r\n`, command);
  }

  private async reply(command: string): Promise<string[]> {
    const lines = (await this.until(PROMPT, command))
      .split('\r\n')
      .map((line) => printable(line, Infinity).trim())
      .filter(Boolean);
    for (const line of lines) this.transcript?.('received', line);
    return lines;
  }

  unexpected(command: string, reply: readonly string[]): LimitlineError {
    return new LimitlineError(
      `${this.name} answered "${command}" with "${reply.join(' ').slice(0, 60)}". Restart it, and update its firmware if that happens again.`,
    );
  }

  async ask(command: string): Promise<string[]> {
    await this.send(command);
    return this.reply(command);
  }

  /** A command that is taken gets no reply. */
  async set(...commands: string[]): Promise<void> {
    for (const command of commands) {
      const reply = await this.ask(command);
      if (reply.length > 0) throw this.unexpected(command, reply);
    }
  }

  /** Alone, a setting's name gives its usage and then its value, such as `300kHz` or `500m`. */
  async number(command: string): Promise<number> {
    const reply = await this.ask(command);
    const match = /^(-?\d+(?:\.\d+)?) ?([mk]?)(?:Hz|dBm)?$/.exec(reply.at(-1) ?? '');
    if (!match) throw this.unexpected(command, reply);
    return Number(match[1]) * PREFIXES[match[2]];
  }

  /**
   * The readings of a `scanraw`: `{`, then `x` and 16 bits for each, then `}`. They are too few if
   * the unit was touched. They come twenty at a time, and `pointSeconds` allows for that.
   */
  async readings(command: string, points: number, pointSeconds: number): Promise<number[]> {
    await this.send(command);
    const more = (count: number): Promise<void> =>
      this.expect(command, () => this.unread.length >= count, 60 * pointSeconds);
    await more(1);
    if (!this.unread.startsWith('{')) throw this.unexpected(command, await this.reply(command));
    const readings: number[] = [];
    let at = 1;
    for (await more(at + 1); this.unread[at] !== '}'; at += 3) {
      if (this.unread[at] !== 'x' || readings.length === points) {
        throw this.unexpected(command, ['a broken scan']);
      }
      await more(at + 4);
      // Signed: a level under its `zero` is negative.
      readings.push(Buffer.from(this.unread.slice(at + 1, at + 3), 'latin1').readInt16LE());
    }
    // A scan that a touch has ended may get no prompt.
    await this.within(GRACE_SECONDS, () => this.unread.includes(PROMPT, at));
    this.transcript?.('received', `${readings.length} readings`);
    return readings;
  }
}
