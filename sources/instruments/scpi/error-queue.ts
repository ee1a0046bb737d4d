import { printable } from '../printable.js';
import type { ScpiLink } from './link.js';

/** More than any instrument's queue holds, so one that never says "no error" cannot stall us. */
const MAX_ENTRIES = 128;
const MAX_ENTRY_LENGTH = 200;

/** Empties the error queue, and gives its entries, oldest first and printable. */
export async function drainErrors(link: ScpiLink, query = ':SYST:ERR?'): Promise<string[]> {
  const entries: string[] = [];
  while (entries.length < MAX_ENTRIES) {
    const entry = await link.text(query);
    if (/^[+-]?0+(?![\d.])/.test(entry)) break;
    entries.push(printable(entry, MAX_ENTRY_LENGTH));
  }
  return entries;
}
