import { LimitlineError } from '../../../src/errors.js';
import type { Transcript } from '../../input.js';
import type { SocketReader } from '../socket-reader.js';
import { DONGLES, R820T, RSP, type Dongle } from './dongles.js';

/** The server acknowledges none of these, so every value is checked before it is sent. */
const CODES = {
  centerHz: 0x01,
  sampleRateHz: 0x02,
  manualGain: 0x03,
  gainTenthsDb: 0x04,
  correctionPpm: 0x05,
  testMode: 0x07,
  digitalAgc: 0x08,
  directSampling: 0x09,
  gainIndex: 0x0d,
  rspAgc: 0x22,
};

export type Command = readonly [name: keyof typeof CODES, value: number];

export function encode([name, value]: Command): Buffer {
  const bytes = Buffer.of(CODES[name], 0, 0, 0, 0);
  bytes.writeUInt32BE(Math.round(value) >>> 0, 1);
  return bytes;
}

/**
 * Sets a gain by hand, after a retune. A server that only greets as an R820T may go automatic on a
 * gain in decibels, so the mode follows that. On a true R820T the mode sets the gain to 0 dB, so the
 * gain must also follow the mode: by its index, where the server's list is known to be ours.
 */
export function gainCommands({ gainsDb, takesGainIndex }: Dongle, gainDb: number): Command[] {
  const gain: Command = ['gainTenthsDb', Math.round(10 * gainDb)];
  if (!takesGainIndex) return [gain];
  return [gain, ['manualGain', 1], ['gainIndex', gainsDb.indexOf(gainDb)]];
}

/** rsp_tcp greets as an R820T with one gain too few. */
const RSP_GAIN_COUNT = 28;

/** The 45 bytes that `rsp_tcp -E` adds to its greeting. */
async function readExtension(reader: SocketReader, silence: string): Promise<Buffer | undefined> {
  const magic = await reader.bytes(4, silence);
  if (magic.toString('latin1') !== 'RSP0') return void reader.unread(magic);
  return Buffer.concat([magic, await reader.bytes(41, silence)]);
}

export async function readGreeting(
  name: string,
  reader: SocketReader,
  transcript?: Transcript,
): Promise<Dongle> {
  const busy = `${name} sent no greeting. It serves one program at a time: close the other one.`;
  const greeting = await reader.bytes(12, busy);
  transcript?.('received', greeting.toString('hex'));
  if (greeting.toString('latin1', 0, 4) !== 'RTL0') {
    throw new LimitlineError(`${name} does not greet as rtl_tcp does. Check the port.`);
  }
  const known = DONGLES[greeting.readUInt32BE(4)];
  if (!known) {
    throw new LimitlineError(
      `${name} has a tuner chip whose range is unknown, so its samples could be of any frequency. Try it through soapy:driver=rtlsdr.`,
    );
  }
  const silence = `${name} greeted but sent no samples. Plug the dongle in again and restart rtl_tcp.`;
  const extension = await readExtension(reader, silence);
  if (extension) {
    transcript?.('received', extension.toString('hex'));
    return { ...RSP, bytesPerValue: extension.readUInt32BE(20) === 2 ? 2 : 1 };
  }
  const gainCount = greeting.readUInt32BE(8);
  if (known === R820T && gainCount === RSP_GAIN_COUNT) {
    throw new LimitlineError(
      `${name} is rsp_tcp without -E, where no command switches its automatic gain off. Add -E to its options.`,
    );
  }
  return { ...known, takesGainIndex: known === R820T && gainCount === known.gainsDb.length };
}
