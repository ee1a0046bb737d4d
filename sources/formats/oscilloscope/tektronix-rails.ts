import type { Encoding } from '../samples/decoder.js';
import { bitsOf, type NumberType } from '../samples/sample-type.js';
import { NO_RAILS } from '../samples/volts.js';

/**
 * Tektronix marks overrange with ±127 in the top byte, just beyond the screen. Wider codes may
 * hold an 8-bit converter, so they need not reach the ends of their type.
 */
export function tektronixRails(number: NumberType): Encoding['railCodes'] {
  if (number.startsWith('f')) return NO_RAILS;
  const step = 2 ** (bitsOf(number) - 8);
  const middle = number.startsWith('u') ? 128 * step : 0;
  return { low: middle - 127 * step, high: middle + 127 * step };
}
