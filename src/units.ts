import { LimitlineError } from './errors.js';

/** dBµV = dBm + this, in 50 Ω. */
export const DBUV_PER_DBM = 10 * Math.log10(50) + 90;

/** The power in 50 Ω of a sine whose amplitude is 1 V. */
export const ONE_VOLT_PEAK_DBM = 10;

export function powerToDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

export function dbToPower(db: number): number {
  return 10 ** (db / 10);
}

/** What is left of a level's power without that of a part of it; −∞ if nothing is. */
export function lessPower(level: number, part: number): number {
  return level + powerToDb(Math.max(0, 1 - dbToPower(part - level)));
}

const EXPONENTS: Record<string, number> = { '': 0, k: 3, m: 6, g: 9 };
const FREQUENCY = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?\s*([kmg]?)(?:hz|sps|s\/s)?$/i;

/** Reads `6489.6MHz`, `6.5G`, `6.5e9`, `20MS/s` or plain hertz. Nothing here is in millihertz. */
export function parseHz(text: string): number {
  const match = FREQUENCY.exec(text.trim());
  if (!match) {
    throw new LimitlineError(`"${text}" is not a frequency. Write it as 6489.6MHz, 6.5G or 6.5e9.`);
  }
  // Moving the exponent, not multiplying, keeps 433.92M exact.
  return Number(`${match[1]}e${Number(match[2] ?? 0) + EXPONENTS[match[3].toLowerCase()]}`);
}

function withPrefix(value: number, unit: string, digits: number): string {
  const size = Math.abs(value);
  const [scale, prefix] =
    size >= 1e9 ? [1e9, 'G'] : size >= 1e6 ? [1e6, 'M'] : size >= 1e3 ? [1e3, 'k'] : [1, ''];
  return `${Number((value / scale).toPrecision(digits))} ${prefix}${unit}`;
}

export function formatHz(hz: number, digits = 7): string {
  return withPrefix(hz, 'Hz', digits);
}

export function formatRate(sampleRateHz: number): string {
  return withPrefix(sampleRateHz, 'S/s', 6);
}

export function formatSeconds(seconds: number): string {
  const [scale, unit] =
    seconds >= 1 || seconds === 0 ? [1, 's'] : seconds >= 1e-3 ? [1e-3, 'ms'] : [1e-6, 'µs'];
  return `${Number((seconds / scale).toPrecision(3))} ${unit}`;
}

export function formatRange({ fromHz, toHz }: { fromHz: number; toHz: number }): string {
  return `${formatHz(fromHz, 6)} to ${formatHz(toHz, 6)}`;
}

/** For a time that someone must wait. */
export function formatDuration(seconds: number): string {
  return seconds < 120 ? formatSeconds(seconds) : `${Math.round(seconds / 60)} min`;
}
