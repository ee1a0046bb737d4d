import { LimitlineError } from '../../src/errors.js';
import type { InputOptions } from '../input.js';
import type { InputDriver, TunerDriver } from './instrument.js';
import { tunedInput } from './live-input.js';
import { rtlTcp } from './rtl-tcp/rtl-tcp.js';
import { scpi } from './scpi/scpi.js';
import { simulatedInput } from './simulator/input.js';
import { simulatedTuner } from './simulator/tuner.js';
import { soapy } from './soapy/soapy.js';
import { vita49 } from './vita49/vita49.js';
import { zmq } from './zmq/zmq.js';

interface Driver {
  readonly input: InputDriver;
  readonly tuner?: TunerDriver;
  /** Those that it reads, of the options that few instruments have a use for. */
  readonly reads?: readonly ('format' | 'channel')[];
}

/** Every kind of instrument, by its address's scheme. Those with a tuner can sweep. */
export const DRIVERS = new Map<string, Driver>([
  ['rtl-tcp', { input: tunedInput(rtlTcp), tuner: rtlTcp }],
  ['soapy', { input: tunedInput(soapy), tuner: soapy, reads: ['channel'] }],
  ['zmq', { input: zmq, reads: ['format'] }],
  ['vita49', { input: vita49 }],
  ['scpi', { input: scpi, reads: ['channel'] }],
  ['sim', { input: simulatedInput, tuner: simulatedTuner }],
]);

/** An option that an instrument would ignore is refused, so that nobody believes it took effect. */
export function refuseIdleOptions(
  name: string,
  { reads = [] }: Driver,
  { format, channel = 1 }: InputOptions,
): void {
  if (format !== undefined && !reads.includes('format')) {
    throw new LimitlineError(`${name} sets its own sample format. Leave out --format.`);
  }
  if (channel !== 1 && !reads.includes('channel')) {
    throw new LimitlineError(`${name} has no channel ${channel} to pick. Leave out --channel.`);
  }
}
