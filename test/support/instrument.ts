import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { lastValueFrom, toArray, type Observable } from 'rxjs';
import { onTestFinished } from 'vitest';
import {
  openInstrument,
  type InstrumentOptions,
} from '../../sources/instruments/open-instrument.js';
import { scalingOf, type SampleBlock } from '../../src/model/block.js';

export function collect<T>(values$: Observable<T>): Promise<T[]> {
  return lastValueFrom(values$.pipe(toArray()));
}

export async function capture(address: string, options?: InstrumentOptions) {
  return collect((await openInstrument(address, options)).blocks$);
}

/** A transcript, and its lines as "KIND TEXT". */
export function transcribed() {
  const lines: string[] = [];
  return { lines, transcript: (kind: string, text: string) => void lines.push(`${kind} ${text}`) };
}

/** The samples of a run of blocks, end to end, in full-scale units. */
export function valuesOf(blocks: readonly SampleBlock[]): number[] {
  return blocks.flatMap(({ samples }) => {
    const { zero, scale } = scalingOf(samples);
    return Array.from(samples, (code) => (code - zero) * scale);
  });
}

/** A TCP server on loopback that lasts as long as the test. Gives its port. */
export async function serveTcp(onConnection: (socket: Socket) => void): Promise<number> {
  const sockets: Socket[] = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return (server.address() as AddressInfo).port;
}

/** A port on loopback that was ours a moment ago. */
export async function freePort(protocol: 'tcp' | 'udp' = 'tcp'): Promise<number> {
  const holder =
    protocol === 'tcp'
      ? createServer().listen(0, '127.0.0.1')
      : createSocket('udp4').bind(0, '127.0.0.1');
  await once(holder, 'listening');
  const { port } = holder.address() as AddressInfo;
  await once(holder.close(), 'close');
  return port;
}
