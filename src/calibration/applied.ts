import type { Origin } from '../model/block.js';
import type { Calibration, Term } from '../model/calibration.js';
import type { Reason } from '../model/result.js';

type Applied = NonNullable<Origin['applied']>[number];

/** One amplifier, as the instrument and the set-up each know it, agrees within this. */
const SAME_GAIN_DB = 0.5;

function named({ name, db }: Applied): string {
  if (db === undefined) return `the ${name}`;
  return `the ${name} (${db < 0 ? '−' : '+'}${Number(Math.abs(db).toFixed(2))} dB)`;
}

/** What a result says of the corrections that were in the levels before they came here. */
export function appliedNotes(applied: readonly Applied[] = []): string[] {
  return applied.map((each) => `The instrument has applied ${named(each)} to its levels.`);
}

/** Only a gain is ever left out. That raises the level, so a wrong guess cannot make a pass. */
function isSameGain({ kind, db }: Term, applied: Applied): boolean {
  if (kind !== 'path' || typeof db !== 'number' || applied.db === undefined) return false;
  return db < 0 && applied.db < 0 && Math.abs(db - applied.db) <= SAME_GAIN_DB;
}

/** Whether it stands for a thing on the bench, which an instrument could be told of too. */
function isHardware({ kind, db }: Term): boolean {
  return kind === 'path' || kind === 'antenna' || (kind === 'lisn' && db !== 0);
}

/** The set-up's terms without the gains that the instrument has taken off already. */
export function countedOnce(
  given: readonly Term[],
  applied: readonly Applied[] = [],
): Pick<Calibration, 'terms' | 'warnings'> {
  if (applied.length === 0 || !given.some(isHardware)) return { terms: given };
  let terms = given;
  const warnings = applied.map((each): Reason => {
    const twin = terms.find((term) => isSameGain(term, each));
    terms = terms.filter((term) => term !== twin);
    const message = twin
      ? `The instrument has applied ${named(each)}, which equals the set-up's "${twin.name}", so it counts once. If they are two amplifiers, measure again with the instrument's correction off.`
      : `The instrument has applied ${named(each)}, and the set-up's corrections were added to that. If the set-up has the same correction, it counts twice: take it out of one of them.`;
    return { code: 'applied-twice', message };
  });
  return { terms, warnings };
}
