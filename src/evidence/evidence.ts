import { memo } from '../memo.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';
import type { TimedLevel } from '../model/result.js';
import { sendingIn, type Sending } from './sending.js';

/** All that is to be judged. */
export interface Evidence {
  /** With the device on. A finding's `capture` is an index into these. */
  readonly captures: readonly HeldCapture[];
  /** Of all the captures together. */
  readonly ambient: readonly HeldTrace[];
  readonly uncertaintyDb: number;
}

/** What a trace is judged among. All of it is its own capture's, so no merge can take a fail away. */
export interface Surroundings {
  readonly siblings: readonly HeldTrace[];
  /** With the device off. */
  readonly ambient: readonly HeldTrace[];
  readonly levelOverTime: readonly TimedLevel[];
  readonly sending: Sending;
  /** The capture is a sweep that has steps left. */
  readonly sweeping: boolean;
}

/** Of a single capture the same array each time, so that it is indexed once. */
export function tracesIn(captures: readonly HeldCapture[]): readonly HeldTrace[] {
  return captures.length === 1 ? captures[0].traces : captures.flatMap(({ traces }) => traces);
}

export const surroundingsOf = memo((capture: HeldCapture): Surroundings => ({
  siblings: capture.traces,
  ambient: tracesIn(capture.ambients ?? []),
  levelOverTime: capture.levelOverTime,
  sending: sendingIn(capture),
  sweeping: capture.phase === 'sweeping',
}));

/** The same for captures of one state of the device. Only those narrow each other's bounds. */
export const stateOf = memo(({ label, elevationDeg, options }: HeldCapture): string =>
  JSON.stringify([label, elevationDeg, options?.['--channel'] ?? 1]),
);
