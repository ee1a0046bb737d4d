import { timingOf } from '../../src/hold/timing.js';
import type { HeldTrace } from '../../src/model/hold.js';
import type { Result } from '../../src/model/result.js';
import { capturesOf } from '../../src/stored/stored-captures.js';

/** How the device sends. */
export interface Timing {
  /** It sends one frame in each period. Default: what the result's capture states, or else shows. */
  readonly periodSeconds?: number;
  /** No frame is longer. Default: likewise, or else 5 ms. */
  readonly frameLengthSeconds?: number;
}

const USUAL_FRAME_SECONDS = 0.005;
/** A device's timer drifts and jitters. */
const PERIOD_SLACK = 1.05;
/** The filters must fill, and the average must slide past the frame. */
const FILTER_SECONDS = 0.001;

export function heldTracesOf(result: Result): HeldTrace[] {
  return capturesOf(result).flatMap(({ traces }) => traces);
}

/** What was given comes first, then what the result's captures state, and then what they show. */
export function timingIn(result: Result | undefined, given: Timing): Timing {
  const captures = result ? capturesOf(result) : [];
  const seen = result && timingOf(heldTracesOf(result));
  const stated = (key: keyof Timing): number | undefined =>
    given[key] ?? (Math.max(0, ...captures.map((capture) => capture[key] ?? 0)) || undefined);
  return {
    periodSeconds: stated('periodSeconds') ?? seen?.periodSeconds,
    frameLengthSeconds: stated('frameLengthSeconds') ?? (seen?.frameSeconds || undefined),
  };
}

/** A record this long holds a whole frame wherever it starts. 0 if the period is unknown. */
export function wholeFrameSeconds({
  periodSeconds = 0,
  frameLengthSeconds = USUAL_FRAME_SECONDS,
}: Timing): number {
  return periodSeconds + Math.min(periodSeconds, frameLengthSeconds);
}

/** That, with room to spare. */
export function frameDwellSeconds(timing: Timing): number {
  const { periodSeconds } = timing;
  if (periodSeconds === undefined) return 0;
  return wholeFrameSeconds(timing) + (PERIOD_SLACK - 1) * periodSeconds + FILTER_SECONDS;
}
