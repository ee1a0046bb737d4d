import { Observable, type Subscriber } from 'rxjs';
import type { SampleBlock } from '../../../src/model/block.js';
import { endpointOf } from '../address.js';
import { dropWhenOutrun } from '../backlog.js';
import { failIfSilent, loadOptional, timeoutOf, type InputDriver } from '../instrument.js';
import { liveInput } from '../live-input.js';
import { bounded } from '../radio-facts.js';
import { FrameDecoder, itemOf } from './frames.js';

/** The queue inside ZeroMQ holds this many frames, each of some tens of kilobytes. */
const SOCKET_OPTIONS = { receiveHighWaterMark: 2000, maxMessageSize: 2 ** 26, linger: 0 };

/** `zmq://HOST:PORT`: a ZMQ PUB Sink or ZMQ PUSH Sink in a GNU Radio flowgraph. */
export const zmq: InputDriver = (address, options) => {
  const { name, parameters } = address;
  const { host, port } = endpointOf(address);
  const sink = parameters.choice('sink', ['pub', 'push']) ?? 'pub';
  const key = parameters.text('key') ?? '';
  const item = itemOf(options.format);

  async function receive(subscriber: Subscriber<SampleBlock>): Promise<void> {
    const zeromq = await loadOptional('zeromq', () => import('zeromq'));
    const ipv6 = host.includes(':');
    const socket = new zeromq[sink === 'pub' ? 'Subscriber' : 'Pull']({ ...SOCKET_OPTIONS, ipv6 });
    subscriber.add(() => socket.close());
    if (subscriber.closed) return;
    const transcript = bounded(options.transcript);
    if (socket instanceof zeromq.Subscriber) {
      transcript?.('sent', `subscribe ${JSON.stringify(key)}`);
      socket.subscribe(key);
    }
    const endpoint = `tcp://${ipv6 ? `[${host}]` : host}:${port}`;
    transcript?.('sent', `connect ${endpoint} to a ${sink.toUpperCase()} sink`);
    socket.connect(endpoint);
    const decoder = new FrameDecoder(name, item, { ...options, transcript });
    for await (const frames of socket) {
      // A key comes first, in a frame of its own.
      for (const block of decoder.decode(frames[frames.length - 1])) subscriber.next(block);
    }
  }

  const remedy = 'Start the flowgraph, check the port, and add ?sink=push if its sink is PUSH.';
  const connection$ = new Observable<SampleBlock>((subscriber) => {
    receive(subscriber).catch((error: unknown) => subscriber.error(error));
  }).pipe(dropWhenOutrun(), failIfSilent(name, timeoutOf(address, 10), remedy));
  return liveInput(address, options, connection$);
};
