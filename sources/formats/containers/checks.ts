import { LimitlineError } from '../../../src/errors.js';
import type { InputOptions } from '../../input.js';

interface Named {
  readonly name: string;
}

export const MAX_CHANNELS = 4096;
export const MAX_SEGMENTS = 1_000_000;

/** For a file that contradicts itself or its format. `fault` completes "NAME is damaged: ". */
export function damaged({ name }: Named, fault: string): LimitlineError {
  return new LimitlineError(`${name} is damaged: ${fault}. Save or copy it again.`);
}

/** Returns a count or size from a header, and refuses an absurd one before it is acted on. */
export function requireCount(
  file: Named,
  what: string,
  count: number,
  [low, high]: readonly [number, number] = [0, Number.MAX_SAFE_INTEGER],
): number {
  if (Number.isInteger(count) && count >= low && count <= high) return count;
  throw damaged(file, `it gives ${count} as its ${what}, which must be from ${low} to ${high}`);
}

/** The index, from 0, of the channel that the options ask for. */
export function chosenChannel(
  { name }: Named,
  channels: number,
  { channel = 1 }: InputOptions,
): number {
  if (Number.isInteger(channel) && channel >= 1 && channel <= channels) return channel - 1;
  const choice = channels === 1 ? 'Leave out --channel' : `Give --channel from 1 to ${channels}`;
  throw new LimitlineError(`${name} has no channel ${channel}. ${choice}.`);
}
