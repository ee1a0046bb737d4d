import type { FrequencyRange } from '../src/model/range.js';

const PREFIXES = ['', 'k', 'M', 'G'];

/** With an SI prefix: 6.4896 GHz, 40 MS/s. */
export function prefixed(value: number, unit: string, digits = 6): string {
  const step = Math.min(3, Math.max(0, Math.floor(Math.log10(Math.abs(value)) / 3)));
  const number = Number((value / 1000 ** step).toPrecision(digits));
  return `${number} ${PREFIXES[step]}${unit}`.replace('-', '−');
}

export function hertz(hz: number, digits?: number): string {
  return prefixed(hz, 'Hz', digits);
}

/** The ticks of an axis. Even steps all get the same unit and the same decimals. */
export function tickLabels(ticksHz: readonly number[]): string[] {
  const [stepHz, topHz] = [ticksHz[1] - ticksHz[0], ticksHz[ticksHz.length - 1]];
  const even = ticksHz.length > 2 && topHz === ticksHz[0] + stepHz * (ticksHz.length - 1);
  if (!even) return ticksHz.map((hz) => hertz(hz, 10));
  const power = Math.min(3, Math.floor(Math.log10(topHz) / 3));
  const decimals = Math.max(0, 3 * power - Math.floor(Math.log10(stepHz)));
  return ticksHz.map((hz) => `${(hz / 1000 ** power).toFixed(decimals)} ${PREFIXES[power]}Hz`);
}

export function span({ fromHz, toHz }: FrequencyRange): string {
  return `${hertz(fromHz, 5)} – ${hertz(toHz, 5)}`;
}

export function decibels(db: number): string {
  return db.toFixed(1).replace('-', '−');
}

/** A hair over the limit still shows its minus. */
export function signed(db: number): string {
  return `${db < 0 ? '−' : '+'}${Math.abs(db).toFixed(1)}`;
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 100) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
