import { LimitlineError } from '../../../src/errors.js';
import type { Transcript } from '../../input.js';
import type { SoapyFunction, SoapyLibrary, SoapyRange } from './library.js';
import type { DeviceSettings } from './messages.js';

/** SOAPY_SDR_RX. It is the only direction that this driver ever names. */
const RECEIVE = 1;

/** Pointers and the arrays that calls write into mean nothing to a reader. */
function shown(value: unknown): string | undefined {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

/** The calls to one receive channel of an open radio. Each blocks, so this lives in a worker. */
export class Channel {
  readonly device: unknown;

  constructor(
    readonly soapy: SoapyLibrary,
    readonly settings: DeviceSettings,
    readonly transcript: Transcript,
  ) {
    this.device = this.told('makeStrArgs', [], [settings.deviceArguments]);
    if (!this.device) {
      throw this.failure(
        'open',
        'Check that it is plugged in and free, and that its SoapySDR module is installed.',
      );
    }
  }

  private told<T>(
    name: SoapyFunction,
    target: readonly unknown[],
    values: readonly unknown[],
    decode = (reply: unknown): T => reply as T,
  ): T {
    this.transcript('sent', `${name}(${values.flatMap((value) => shown(value) ?? []).join(', ')})`);
    const reply = decode(this.soapy.call(name, ...target, ...values));
    const text = Array.isArray(reply) || name.endsWith('Range') ? JSON.stringify(reply) : undefined;
    this.transcript('received', text ?? shown(reply) ?? (reply ? 'a handle' : 'nothing'));
    return reply;
  }

  private get target(): unknown[] {
    return [this.device, RECEIVE, this.settings.channel];
  }

  failure(action: string, remedy: string): LimitlineError {
    const cause =
      this.soapy.call<string>('lastError').replace(/\s+/g, ' ').trim() || 'no reason given';
    return new LimitlineError(
      `Cannot ${action} the radio ${this.settings.deviceArguments} (${cause}). ${remedy}`,
    );
  }

  /** For the calls that name no channel. */
  ofDevice<T = number>(name: SoapyFunction, ...values: unknown[]): T {
    return this.told(name, [this.device], values);
  }

  get count(): number {
    return this.ofDevice('getNumChannels', RECEIVE);
  }

  get<T = number>(name: SoapyFunction, ...values: unknown[]): T {
    return this.told(name, this.target, values);
  }

  /** A setter that a driver lacks reports success, so settings are read back. */
  set(what: string, name: SoapyFunction, ...values: unknown[]): void {
    if (this.get(name, ...values) === 0) return;
    throw this.failure(`set the ${what} of`, `Give a ${what} that it has.`);
  }

  /** Sets one stage of the gain, and gives it as read back. */
  setStage(stage: string, value: number): number {
    this.set('gain', 'setGainElement', stage, value);
    return this.get('getGainElement', stage);
  }

  /** A driver that lists single values gives each as a range. */
  ranges(name: 'getFrequencyRange' | 'getSampleRateRange' | 'getBandwidthRange'): SoapyRange[] {
    const count = [0];
    return this.told(name, this.target, [count], (list) => this.soapy.takeRanges(list, count[0]));
  }

  setUpStream(): unknown {
    const stream = this.ofDevice('setupStream', RECEIVE, 'CF32', [this.settings.channel], 1, null);
    if (!stream) throw this.failure('stream from', 'Close any other program that uses it.');
    return stream;
  }
}
