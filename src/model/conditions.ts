import { LimitlineError, requireInRange } from '../errors.js';
import { defined } from '../memo.js';
import { MAX_FREQUENCY_HZ } from './block.js';
import type { CaptureConditions, Conditions } from './result.js';

/** What each number may be, for flags and options alike. */
export const CONDITION_RANGES = {
  pulseWidthSeconds: [1e-15, 1e-3],
  lowestHz: [0, MAX_FREQUENCY_HZ],
  uncertaintyDb: [0, 30],
  safetyMarginDb: [0, 100],
  elevationDeg: [-90, 90],
  azimuthDeg: [-360, 720],
  releasedAtSeconds: [0, 1e9],
  periodSeconds: [1e-9, 3600],
  frameLengthSeconds: [1e-12, 3600],
} as const;

export function isDay(text: string): boolean {
  const date = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().slice(0, 10) === text;
}

/** Every comparison with NaN is false, which would read as within the limit. */
export function checkConditions(given: Conditions & CaptureConditions): void {
  for (const [name, [low, high]] of Object.entries(CONDITION_RANGES)) {
    const value = given[name as keyof typeof CONDITION_RANGES] ?? low;
    requireInRange(name, value, low, high);
  }
  const { certified, fundamental, spurious, periodSeconds, frameLengthSeconds } = defined(given);
  if (fundamental && spurious) {
    throw new LimitlineError(
      'An input either holds the main emission or does not. Give --fundamental or --spurious.',
    );
  }
  if (Number(frameLengthSeconds) > Number(periodSeconds)) {
    throw new LimitlineError(
      'A frame cannot be longer than its period. Give --frame-length and --period in seconds.',
    );
  }
  if (certified !== undefined && !isDay(certified)) {
    throw new LimitlineError(`certified is ${certified}; it must be a day, as YYYY-MM-DD.`);
  }
}

/** Only what was said, so that it can be laid over a saved capture. */
export function captureConditionsIn(options: CaptureConditions): CaptureConditions {
  const { label, fundamental, spurious, elevationDeg, azimuthDeg } = options;
  const { releasedAtSeconds, periodSeconds, frameLengthSeconds } = options;
  const times = { releasedAtSeconds, periodSeconds, frameLengthSeconds };
  return defined({ label, fundamental, spurious, elevationDeg, azimuthDeg, ...times });
}
