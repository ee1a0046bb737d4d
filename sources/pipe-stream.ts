import { constants, createReadStream, fstatSync, openSync } from 'node:fs';
import { Socket, type OnReadOpts, type SocketConstructorOpts } from 'node:net';
import { Readable } from 'node:stream';

const PIECE_BYTES = 2 ** 20;

/** The longest that bytes wait for more. */
const WAIT_MS = 1;

/** A pipe gives 64 kB at a time, and each piece costs the detectors as much as a large one. */
function joinedReads(fd: number): Readable {
  let [memory, from, to] = [Buffer.allocUnsafeSlow(PIECE_BYTES), 0, 0];
  let timer: NodeJS.Timeout | undefined;
  const joined = new Readable({
    // Whoever listens is done with each piece before the next is read.
    read() {},
    destroy(error, done) {
      clearTimeout(timer);
      socket.destroy();
      done(error);
    },
  });
  const handOn = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const piece = memory.subarray(from, (from = to));
    if (to === PIECE_BYTES) [memory, from, to] = [Buffer.allocUnsafeSlow(PIECE_BYTES), 0, 0];
    if (piece.length > 0) joined.push(piece);
  };
  const options: SocketConstructorOpts & { onread: OnReadOpts } = {
    fd,
    readable: true,
    writable: false,
    onread: {
      buffer: () => memory.subarray(to),
      callback(count) {
        if ((to += count) === PIECE_BYTES) handOn();
        else timer ??= setTimeout(handOn, WAIT_MS);
        return true;
      },
    },
  };
  const socket = new Socket(options)
    .on('end', () => (handOn(), joined.push(null)))
    .on('error', (error) => (handOn(), joined.destroy(error)));
  return joined;
}

/** What an open descriptor gives, in large pieces if it gives much. */
export function streamOfDescriptor(fd: number): Readable {
  const stats = fstatSync(fd);
  if (stats.isFIFO() || stats.isSocket()) return joinedReads(fd);
  return createReadStream('', { fd, highWaterMark: PIECE_BYTES, autoClose: false });
}

/**
 * A process cannot exit while a thread waits at a named pipe, so it is opened without waiting. It is
 * read only once it is ready, and so does not end before its first writer has come.
 */
export function streamOfNamedPipe(path: string): Readable {
  return streamOfDescriptor(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
}
