/** The device is on for `lengthSeconds` from each multiple of `periodSeconds`. */
export interface Frames {
  readonly periodSeconds: number;
  readonly lengthSeconds: number;
}

export type Stretch = readonly [fromSeconds: number, toSeconds: number];

/** How long the device is on in a stretch. Without frames it is always on. */
export function onSeconds(frames: Frames | undefined, [from, to]: Stretch): number {
  if (!frames) return to - from;
  const { periodSeconds, lengthSeconds } = frames;
  const until = (seconds: number): number => {
    const whole = Math.floor(seconds / periodSeconds);
    return whole * lengthSeconds + Math.min(lengthSeconds, seconds - whole * periodSeconds);
  };
  return until(to) - until(from);
}

/** The greatest share of a window that is on: that of one which opens with a frame. */
export function worstShare(frames: Frames | undefined, windowSeconds: number): number {
  return onSeconds(frames, [0, windowSeconds]) / windowSeconds;
}

/** The parts of a stretch that are on. */
export function burstsIn(frames: Frames | undefined, [from, to]: Stretch): Stretch[] {
  if (!frames) return [[from, to]];
  const { periodSeconds, lengthSeconds } = frames;
  const bursts: Stretch[] = [];
  for (let k = Math.floor(from / periodSeconds); k * periodSeconds < to; k++) {
    const start = Math.max(from, k * periodSeconds);
    const end = Math.min(to, k * periodSeconds + lengthSeconds);
    if (end > start) bursts.push([start, end]);
  }
  return bursts;
}

/** `worstShare` among the windows inside a stretch. The best opens with a frame or meets an end. */
export function seenShare(
  frames: Frames | undefined,
  [from, to]: Stretch,
  windowSeconds: number,
): number {
  const last = to - windowSeconds;
  const starts = [from, last, ...burstsIn(frames, [from, last]).map(([start]) => start)];
  const on = starts.map((start) => onSeconds(frames, [start, start + windowSeconds]));
  return Math.max(...on) / windowSeconds;
}
