import { createSocket } from 'node:dgram';
import { Observable } from 'rxjs';
import { LimitlineError } from '../../../src/errors.js';
import type { SampleBlock } from '../../../src/model/block.js';
import { endpointOf, type Endpoint } from '../address.js';
import { dropWhenOutrun } from '../backlog.js';
import { causeOf } from '../connect.js';
import { failIfSilent, timeoutOf, type InputDriver } from '../instrument.js';
import { liveInput } from '../live-input.js';
import { bounded } from '../radio-facts.js';
import { PacketDecoder, type DecoderSettings } from './decoder.js';

/** Linux grants at most net.core.rmem_max without complaint; other systems refuse too much. */
const RECEIVE_BUFFER_BYTES = process.platform === 'linux' ? 2 ** 26 : 2 ** 22;

function listen({ host, port }: Endpoint, settings: DecoderSettings): Observable<SampleBlock> {
  return new Observable((subscriber) => {
    const decoder = new PacketDecoder({ ...settings, transcript: bounded(settings.transcript) });
    const type = host.includes(':') ? 'udp6' : 'udp4';
    const socket = createSocket({ type, recvBufferSize: RECEIVE_BUFFER_BYTES });
    socket.on('error', (cause) => {
      const message = `Cannot listen at ${settings.name} (${causeOf(cause)}). Give an address of this computer and a free port.`;
      subscriber.error(new LimitlineError(message, { cause }));
    });
    socket.on('message', (datagram) => {
      try {
        const block = decoder.decode(datagram);
        if (block) subscriber.next(block);
      } catch (error) {
        subscriber.error(error);
      }
    });
    socket.bind(port, host);
    return () => socket.close();
  });
}

/** `vita49://HOST:PORT`: listens there for VITA 49.2 or DIFI over UDP. */
export const vita49: InputDriver = (address, options) => {
  const { name, parameters } = address;
  const settings: DecoderSettings = {
    ...options,
    name,
    streamId: parameters.integer('stream', 0, 2 ** 32 - 1),
    bits: parameters.integer('bits', 4, 16),
    littleEndian: parameters.choice('endian', ['big', 'little']) === 'little',
  };
  const remedy =
    'Check where it sends to. If it sends no context packets, give --rate, --center and ?bits=.';
  const connection$ = listen(endpointOf(address, 4991), settings).pipe(
    dropWhenOutrun(),
    failIfSilent(name, timeoutOf(address, 10), remedy),
  );
  return liveInput(address, options, connection$);
};
