import type { Observable } from 'rxjs';
import type { SampleBlock } from '../src/model/block.js';
import type { FrequencyRange } from '../src/model/range.js';

export interface Tuning {
  readonly centerHz: number;
  readonly gainDb?: number;
}

/** A radio that a sweep can steer. It is open from its creation until `close`. */
export interface Tuner {
  readonly name: string;
  /** As the radio really runs. */
  readonly sampleRateHz: number;
  /** The whole width that its analogue filter passes, where known. Nothing outside it is trusted. */
  readonly bandwidthHz?: number;
  /** The centre frequencies that it can tune. */
  readonly ranges: readonly FrequencyRange[];
  /** Its gain settings, rising; empty if it has none. */
  readonly gainsDb: readonly number[];
  /** The setting that applies when a tuning names none. */
  readonly gainDb?: number;
  /** About how long a retune takes, stale samples included. */
  readonly settleSeconds: number;
  /**
   * Tunes on subscription, and gives only samples taken after the radio settled there, until
   * unsubscribed. Their stream holds the frequency and gain as read back. One tuning at a time.
   */
  tune(tuning: Tuning): Observable<SampleBlock>;
  close(): Promise<void>;
}
