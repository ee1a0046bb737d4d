import { InvalidArgumentError } from 'commander';
import { MAX_FREQUENCY_HZ } from '../../src/model/block.js';
import { frequency } from './arguments.js';

/** Every 10 MHz up to 20 GHz. */
const MOST_TONES = 2000;

const TOO_MANY = `That is over ${MOST_TONES} tones. Give a wider step, with its unit: 6G:7G:100M.`;

function tonesIn(item: string): number[] {
  const parts = item.split(':').map(frequency);
  if (parts.some((hz) => !(hz > 0 && hz <= MAX_FREQUENCY_HZ))) {
    throw new InvalidArgumentError('Give frequencies and steps above 0 Hz, up to 1000 GHz.');
  }
  if (parts.length === 1) return parts;
  const [fromHz, toHz, stepHz] = parts;
  if (parts.length !== 3 || fromHz >= toHz) {
    throw new InvalidArgumentError('Give a range upwards, as FROM:TO:STEP, such as 6G:7G:100M.');
  }
  const length = Math.max(1, Math.ceil((toHz - fromHz) / stepHz - 1e-9));
  if (length >= MOST_TONES) throw new InvalidArgumentError(TOO_MANY);
  return [...Array.from({ length }, (_, i) => fromHz + i * stepHz), toHz];
}

/** Reads `433.92M,6G:7G:100M`. A range always has both of its ends, as tables are never extrapolated. */
export function tones(text: string, earlier: readonly number[] = []): number[] {
  const tonesHz = [...earlier, ...text.split(',').flatMap(tonesIn)];
  if (tonesHz.length > MOST_TONES) throw new InvalidArgumentError(TOO_MANY);
  return tonesHz;
}

/** A frequency as a flag takes it, with no digit lost. */
export function hzWord(hz: number): string {
  if (hz >= 1e9) return `${hz / 1e9}G`;
  return hz >= 1e6 ? `${hz / 1e6}M` : `${hz / 1e3}k`;
}

/** The way back, with even steps as ranges. */
export function tonesWord(tonesHz: readonly number[]): string {
  const items: string[] = [];
  for (let first = 0; first < tonesHz.length; first++) {
    const stepHz = tonesHz[first + 1] - tonesHz[first];
    let last = first;
    while (stepHz > 0 && tonesHz[last + 1] - tonesHz[last] === stepHz) last++;
    const isRange = last - first >= 2;
    const parts = isRange ? [tonesHz[first], tonesHz[last], stepHz] : [tonesHz[first]];
    items.push(parts.map(hzWord).join(':'));
    if (isRange) first = last;
  }
  return items.join(',');
}
