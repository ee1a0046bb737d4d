import type { Device } from './device.js';
import { burstsIn, onSeconds, seenShare, worstShare, type Stretch } from './frames.js';
import { AVERAGE_SECONDS, isMetered } from './limits.js';

/** What one record holds of the device's timing. */
export interface Look {
  /** No more than a sliver that the filters lose at its ends. */
  readonly silent: boolean;
  /** The device is never off for long enough to show. */
  readonly unbroken: boolean;
  readonly onSeconds: number;
  readonly wholeFrames: number;
  readonly cutFrames: number;
  readonly worstMillisecond: boolean;
}

/** The filters' own length, at 1 MHz and at 120 kHz. */
const FILTER_SECONDS = { average: 2e-6, metered: 3e-5 };

/** `lost` is a stretch of the record whose samples never arrive. */
export function lookAt({ signal, frames }: Device, record: Stretch, lost: Stretch = [0, 0]): Look {
  const [from, to] = record;
  const edgeSeconds = FILTER_SECONDS[isMetered(signal.hz) ? 'metered' : 'average'];
  const inner: Stretch = [from + edgeSeconds / 2, to - edgeSeconds / 2];
  const rateHz = signal.kind === 'pulses' ? signal.rateHz : Infinity;
  const holdsSome = ([start, end]: Stretch): boolean =>
    rateHz === Infinity
      ? end - start > edgeSeconds
      : Math.floor(end * rateHz - 0.5) >= Math.ceil(start * rateHz - 0.5);
  const offSeconds = (part: Stretch): number => part[1] - part[0] - onSeconds(frames, part);
  // The filter blurs both ends of a pause. What is left must outlast the filter and the space
  // between pulses, and be a thirtieth of the record.
  const pauseSeconds = Math.max(2 * edgeSeconds, 2 / rateHz, (to - from) / 30);
  const bursts = frames ? burstsIn(frames, record) : [];
  const whole = bursts.filter(([start, end]) => start > inner[0] && end < inner[1]);
  return {
    silent: !burstsIn(frames, inner).some(holdsSome),
    unbroken: offSeconds(record) - offSeconds(lost) < pauseSeconds,
    onSeconds: onSeconds(frames, record),
    wholeFrames: whole.length,
    cutFrames: bursts.length - whole.length,
    worstMillisecond:
      inner[1] - inner[0] >= AVERAGE_SECONDS &&
      seenShare(frames, inner, AVERAGE_SECONDS) > 0.99 * worstShare(frames, AVERAGE_SECONDS),
  };
}
