import type { CalibrateOptions } from '../../../src/calibration/calibration.js';
import type { Origin } from '../../../src/model/block.js';
import type { Reason } from '../../../src/model/result.js';
import type { Choices } from './choices.js';
import type { Correction, Setting } from './dialect.js';
import { isOn, printable, type Panel } from './panel.js';

/** One that the analyser was adding to its levels. A table has no `db`. */
interface Found {
  readonly name: string;
  readonly db?: number;
  /** For a table: the commands that switch it off, and on again. */
  readonly off?: readonly string[];
  readonly on?: readonly string[];
}

/** What becomes of them during a run. */
export interface Handling extends Pick<Origin, 'applied' | 'notes' | 'warnings'> {
  /** Gains and offsets are all set to 0, since they move the reference level too. */
  readonly settings: readonly Setting[];
  /** Those that count are added again. */
  readonly addedDb: number;
  readonly off: readonly string[];
  readonly on: readonly string[];
}

/** One pad or cable, as the analyser and the set-up each know it, agrees within this. */
const SAME_DB = 0.5;

/** The headers that say what corrections are in force, and that may be changed. */
export function correctionHeaders(corrections: readonly Correction[]): string[] {
  return corrections.flatMap((each) => {
    if ('list' in each) return [];
    return ('header' in each ? [each.header, each.switch] : [each.all, each.switch]).flatMap(
      (h) => h ?? [],
    );
  });
}

async function inForce(panel: Panel, correction: Correction): Promise<Found[]> {
  const { name } = correction;
  const isOff = (header?: string): boolean => panel.has(header) && !isOn(panel.found.get(header));
  if ('header' in correction) {
    const db = correction.sign * Number.parseFloat(panel.found.get(correction.header) ?? '0');
    return db && !isOff(correction.switch) ? [{ name, db }] : [];
  }
  if ('list' in correction) {
    const names =
      (await panel.askIfKnown(correction.list))?.replaceAll(/['"]/g, '').split(',') ?? [];
    return names.flatMap((each) => {
      const table = printable(each.trim());
      const to = (state: string): string[] => [
        `${correction.select} '${table}'`,
        `${correction.switch} ${state}`,
      ];
      return table ? [{ name: `${name} ${table}`, off: to('OFF'), on: to('ON') }] : [];
    });
  }
  const counts = isOn(panel.found.get(correction.switch)) && !isOff(correction.all);
  return counts ? [{ name, off: [`${correction.switch} OFF`] }] : [];
}

/** Whether the set-up's path has a loss as large: in one part, in all its losses, or in all of it. */
function isInPath({ path = [] }: CalibrateOptions, db: number): boolean {
  const parts = path.map((part) =>
    'gainDb' in part ? -Number(part.gainDb) : Number(part.lossDb ?? 0),
  );
  const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  const candidates = [...parts, sum(parts), sum(parts.filter((each) => each > 0))];
  return candidates.some((each) => Math.abs(each - db) <= SAME_DB);
}

function named({ name, db }: Found): string {
  return `The analyser's ${name}${db ? ` (${db < 0 ? '−' : '+'}${Math.abs(db)} dB)` : ''}`;
}

/**
 * Each correction counts once. Without a set-up, the analyser's own hold. With one, they give way to
 * it, except for a loss that the set-up lacks: leaving that out would lower the level.
 */
export async function handleCorrections(
  panel: Panel,
  corrections: readonly Correction[],
  setup: CalibrateOptions,
  choice?: Choices['corrections'],
): Promise<Handling> {
  const found: Found[] = [];
  for (const correction of corrections) found.push(...(await inForce(panel, correction)));
  const { path, antenna, loop, currentProbe, temCell, lisn } = setup;
  const hasBench = Boolean(path?.length || antenna || loop || currentProbe || temCell || lisn);
  const isRepeated = ({ db }: Found): boolean => db !== undefined && isInPath(setup, db);
  const isKept = (each: Found): boolean =>
    choice ? choice === 'keep' : !hasBench || (Number(each.db) > 0 && !isRepeated(each));
  const [kept, dropped] = [true, false].map((is) => found.filter((each) => isKept(each) === is));
  const doubtful = choice ? [] : dropped.filter((each) => !isRepeated(each));
  const lowering = choice ? [] : kept.filter(({ db }) => Number(db) < 0);
  const warning = (message: string): Reason => ({ code: 'instrument-correction', message });
  return {
    settings: corrections.flatMap((each): Setting[] =>
      'header' in each ? [[each.header, 0]] : [],
    ),
    addedDb: kept.reduce((sum, { db = 0 }) => sum + db, 0),
    off: dropped.flatMap(({ off = [] }) => off),
    on: dropped.flatMap(({ on = [] }) => on),
    applied: kept.map(({ name, db }) => ({ name, db })),
    notes: dropped.map((each) => `${named(each)} was switched off for the measurement.`),
    warnings: [
      ...doubtful.map((each) =>
        warning(
          `${named(each)} gave way to the set-up. If the set-up lacks it, add it there, or give ?corrections=keep.`,
        ),
      ),
      ...lowering.map((each) =>
        warning(
          `${named(each)} lowers every level. If it is left over from another bench, give ?corrections=off.`,
        ),
      ),
    ],
  };
}
