import type { Reason } from '../../../src/model/result.js';
import type { Channel } from './channel.js';
import type { OwnParameters } from './messages.js';

/** How one number sets a radio's gain. */
export interface GainControl {
  /** Rising, with the signal. */
  readonly gainsDb: readonly number[];
  /** Without `--gain`. Default: the middle one. */
  readonly usualDb?: number;
  /** Gives the gain as read back. */
  set(gainDb: number): number;
  /** What a result must warn of at this gain. */
  warningAt?(gainDb: number): Reason | undefined;
}

/** Where a radio's SoapySDR module differs from what the interface leads one to expect. */
export interface Radio {
  /** Of its driver, in lower case. */
  readonly name: string;
  /** The address parameters that only this radio has a use for. */
  readonly takes?: readonly (keyof OwnParameters)[];
  /** It also runs at rates that its driver does not list. */
  readonly anyRate?: boolean;
  /** I/Q of this magnitude means that its converter clips, though no rail is flat. */
  readonly clipMagnitude?: number;
  /** The widest filter that suits a rate, which the radio has unless told otherwise. */
  filterHz?(sampleRateHz: number): number;
  /** In place of SoapySDR's overall gain. */
  gainControl?(channel: Channel): GainControl;
}
