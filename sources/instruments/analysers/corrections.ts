// Finds the corrections that an analyser adds to its levels, and how to switch them.
import { printable } from '../printable.js';
import type { Scan } from './analyser.js';
import type { Added } from './count-once.js';
import type { Correction } from './dialect.js';
import { isOn, type Panel } from './panel.js';

/** Those that are in force. Gains and offsets are set to 0, and what counts of them is added later. */
export interface Corrections {
  readonly figures: readonly Added[];
  readonly tables?: Added & Record<'off' | 'on', readonly string[]>;
}

type Table = NonNullable<Corrections['tables']>;

/** Tables are compared with a set-up in so many stretches of the range. */
const STRETCHES = 8;

/** The headers that say what corrections are in force, and that may be changed. */
export function correctionHeaders(corrections: readonly Correction[]): string[] {
  return corrections.flatMap((each) => {
    if ('list' in each) return [];
    return ['header' in each ? each.header : (each.all ?? []), each.switch ?? []].flat();
  });
}

async function inForce(panel: Panel, correction: Correction): Promise<(Added | Table)[]> {
  const { name } = correction;
  const isOff = (header?: string): boolean => panel.has(header) && !isOn(panel.found.get(header));
  if ('header' in correction) {
    const db = correction.sign * Number.parseFloat(panel.found.get(correction.header) ?? '0');
    return db && !isOff(correction.switch) ? [{ name, db }] : [];
  }
  const table = (title: string, ...select: string[]): Table => ({
    name: title,
    off: [...select, `${correction.switch} OFF`],
    on: [...select, `${correction.switch} ON`],
  });
  if (!('list' in correction))
    return isOn(panel.found.get(correction.switch)) && !isOff(correction.all) ? [table(name)] : [];
  const listed = (await panel.askIfKnown(correction.list)) ?? '';
  const names = listed.split(',').map((each) => printable(each.replaceAll(/['"]/g, '').trim()));
  return names
    .filter(Boolean)
    .map((each) => table(`${name} ${each}`, `${correction.select} '${each}'`));
}

export async function correctionsOn(
  panel: Panel,
  known: readonly Correction[],
): Promise<Corrections> {
  const all: (Added | Table)[] = [];
  for (const correction of known) all.push(...(await inForce(panel, correction)));
  const tables = all.filter((each) => 'off' in each);
  const name = tables.map((each) => each.name).join(' and ');
  const [off, on] = (['off', 'on'] as const).map((key) => tables.flatMap((each) => each[key]));
  return { figures: all.filter(({ db }) => db), ...(name && { tables: { name, off, on } }) };
}

/** Where tables are compared. */
export function placesIn({ fromHz, toHz }: Pick<Scan, 'fromHz' | 'toHz'>): number[] {
  return Array.from(
    { length: STRETCHES },
    (_, i) => fromHz + ((i + 0.5) * (toHz - fromHz)) / STRETCHES,
  );
}

/** What tables add at those places, from a sweep with and one without. A median passes over bursts. */
export function addedBy(withTables: Scan, without: Scan): number[] {
  const gaps = withTables.levelsDbm.map((level, i) => level - without.levelsDbm[i]);
  return Array.from({ length: STRETCHES }, (_, i) => {
    const [from, to] = [i, i + 1].map((k) => Math.floor((k * gaps.length) / STRETCHES));
    return gaps.slice(from, to).sort()[(to - from) >> 1];
  });
}
