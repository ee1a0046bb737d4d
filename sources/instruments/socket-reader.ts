import type { Socket } from 'node:net';
import { LimitlineError } from '../../src/errors.js';

/** Reads a socket by count, however it is cut into chunks. Nothing is read ahead without bound. */
export class SocketReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private rest: Buffer = Buffer.alloc(0);

  constructor(
    private readonly name: string,
    private readonly socket: Socket,
    private readonly timeoutSeconds: number,
  ) {
    // The next read reports it.
    socket.on('error', () => {});
    this.chunks = socket[Symbol.asyncIterator]();
  }

  /** Whatever has arrived, or next arrives. After a time-out, `silence` is the error and the socket is closed. */
  async some(silence: string, seconds = this.timeoutSeconds): Promise<Buffer> {
    const { rest } = this;
    this.rest = Buffer.alloc(0);
    if (rest.length > 0) return rest;
    let silent = false;
    // If this process was the one that stalled, what arrived meanwhile is read before giving up.
    let lastChance: NodeJS.Immediate | undefined;
    const timer = setTimeout(() => {
      lastChance = setImmediate(() => {
        silent = true;
        this.socket.destroy();
      });
    }, 1000 * seconds);
    const chunk = await this.chunks.next().catch(() => undefined);
    clearTimeout(timer);
    clearImmediate(lastChance);
    if (chunk && !chunk.done) return chunk.value;
    throw new LimitlineError(
      silent ? silence : `${this.name} closed the connection. Check the instrument and its cable.`,
    );
  }

  /** Puts back the end of what was just read. */
  unread(bytes: Buffer): void {
    this.rest = this.rest.length === 0 ? bytes : Buffer.concat([bytes, this.rest]);
  }

  /** Exactly `count` bytes, in memory of their own. */
  async bytes(count: number, silence: string): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(count);
    for (let at = 0; at < count;) {
      const chunk = await this.some(silence);
      const copied = chunk.copy(bytes, at);
      this.unread(chunk.subarray(copied));
      at += copied;
    }
    return bytes;
  }
}
