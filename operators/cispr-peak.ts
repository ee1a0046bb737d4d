import type { OperatorFunction } from 'rxjs';
import type { SampleBlock } from '../src/model/block.js';
import { CISPR_TOP_HZ } from '../src/model/cispr.js';
import type { Trace } from '../src/model/trace.js';
import { detect, type DetectOptions } from './detect.js';

/**
 * The highest envelope power behind the filters of CISPR 16-1-1 (200 Hz, 9 kHz and 120 kHz at
 * −6 dB), from 9 kHz to 960 MHz. No meter can read more, so it makes a quick first scan.
 *
 * ```ts
 * blocks$.pipe(cisprPeak(), maxHold());
 * ```
 */
export function cisprPeak(options: DetectOptions = {}): OperatorFunction<SampleBlock, Trace> {
  return detect([{ detector: 'peak', toHz: CISPR_TOP_HZ }], options);
}
