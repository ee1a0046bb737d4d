export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of some trials, and their range as a share of it. */
export interface Figure {
  readonly median: number;
  readonly spread: number;
}

export function figureOf(trials: readonly number[]): Figure {
  const middle = median(trials);
  return { median: middle, spread: (Math.max(...trials) - Math.min(...trials)) / middle };
}

/** Calls `work` again and again for `seconds`, and gives how much it says it did each second. */
export function perSecond(seconds: number, work: () => number): number {
  const startMs = performance.now();
  let done = 0;
  do done += work();
  while (performance.now() - startMs < 1000 * seconds);
  return (1000 * done) / (performance.now() - startMs);
}

export function mega({ median, spread }: Figure): string {
  return `${Number((median / 1e6).toPrecision(3))} ±${(50 * spread).toFixed(0)}%`;
}
