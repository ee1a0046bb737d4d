import type { FrequencyRange } from '../../../src/model/range.js';
import type { Reason } from '../../../src/model/result.js';
import type { Transcript } from '../../input.js';
import type { Tuning } from '../../tuner.js';

/** The address parameters that are for one kind of radio. */
export interface OwnParameters {
  readonly amp?: 'on' | 'off';
  readonly rfgr?: number;
  readonly direct?: number;
}

export interface DeviceSettings {
  /** The whole address. */
  readonly name: string;
  /** Such as `driver=hackrf,serial=1234`. */
  readonly deviceArguments: string;
  readonly driver: string;
  /** From 0. */
  readonly channel: number;
  readonly sampleRateHz?: number;
  readonly bandwidthHz?: number;
  readonly antenna?: string;
  readonly own: OwnParameters;
}

export interface WorkerSettings extends DeviceSettings {
  /** One Int32: bytes of samples that the worker has sent and the main thread has not yet seen. */
  readonly unseenBytes: Int32Array;
  readonly transcribed: boolean;
}

export interface Abilities {
  readonly sampleRateHz: number;
  readonly bandwidthHz?: number;
  readonly ranges: readonly FrequencyRange[];
  readonly gainsDb: readonly number[];
  /** Without `--gain`, if that is not the middle one. */
  readonly usualGainDb?: number;
}

/** As read back. */
export interface Tuned extends Tuning {
  readonly warnings: readonly Reason[];
}

export type Order =
  | { readonly type: 'tune'; readonly id: number; readonly tuning: Tuning }
  | { readonly type: 'close' };

interface SamplesReport {
  readonly type: 'samples';
  /** Of the order that they follow. */
  readonly id: number;
  readonly tuning: Tuned;
  readonly samples: Float32Array;
  readonly firstIndex: number;
  readonly gapBefore: boolean;
  readonly overrange: boolean;
}

export type Report =
  | { readonly type: 'opened'; readonly abilities: Abilities }
  | SamplesReport
  | { readonly type: 'said'; readonly line: Parameters<Transcript> }
  | { readonly type: 'failed'; readonly message: string };
