import {
  CURRENT_UNIT,
  type Calibration,
  type Correction,
  type Term,
} from '../model/calibration.js';
import { farFieldM, fieldStrengthOffsetDb, STANDARD_DISTANCE_M } from '../model/field.js';
import { contains, subtract, type FrequencyRange } from '../model/range.js';
import { levelAt, rangeOf } from '../model/table.js';
import { formatHz, formatRange } from '../units.js';

export function termAt(term: Term, hz: number): number {
  const { db, dbPerDecade, flatAboveHz = Infinity, validRange } = term;
  if (validRange && !contains(validRange, hz)) return NaN;
  if (!dbPerDecade) return levelAt(db, hz);
  return hz > 0 ? levelAt(db, hz) + dbPerDecade * Math.log10(Math.min(hz, flatAboveHz) / 1e6) : NaN;
}

/** The whole correction; NaN where a table does not reach. */
export function totalDbAt({ terms }: Calibration, hz: number): number {
  let totalDb = 0;
  for (const term of terms) totalDb += termAt(term, hz);
  return totalDb;
}

/** What was added to a trace's reading. Beyond its range, that at the nearer end. */
export function addedDbAt(
  { calibration, fromHz, toHz }: FrequencyRange & { readonly calibration?: Calibration },
  hz: number,
): number {
  return calibration ? totalDbAt(calibration, Math.min(toHz, Math.max(fromHz, hz))) : 0;
}

/** Takes a corrected `level` apart again, term by term. Null where a table does not reach. */
export function correctionAt(
  calibration: Calibration,
  hz: number,
  level: number,
): Correction | null {
  const { readingUnit, unit, distanceM = STANDARD_DISTANCE_M } = calibration;
  const totalDb = totalDbAt(calibration, hz);
  if (Number.isNaN(totalDb)) return null;
  const terms = calibration.terms.map((term) => {
    const { kind, name, unit } = term;
    return { kind, name, db: termAt(term, hz), ...(unit && { unit }) };
  });
  const probeAt = terms.findIndex((term) => term.unit === CURRENT_UNIT);
  const beyondProbeDb = terms.slice(probeAt + 1).reduce((sum, { db }) => sum + db, 0);
  return {
    reading: level - totalDb,
    readingUnit,
    terms,
    totalDb,
    fieldStrengthDbuvPerM: unit === 'dBm EIRP' ? level + fieldStrengthOffsetDb(distanceM) : null,
    distanceM,
    ...(probeAt >= 0 && { currentDbua: level - beyondProbeDb }),
  };
}

/** A stretch that was measured but that a table does not reach. */
export interface CalibrationHole extends FrequencyRange {
  /** Names the table and the remedy. */
  readonly message: string;
}

/** Where a term has a value, unless that is everywhere. */
export function reachOfTerm({ db, validRange }: Term): FrequencyRange | undefined {
  return validRange ?? (typeof db === 'number' ? undefined : rangeOf(db));
}

function shortfallOf({ name, db }: Term, reach: FrequencyRange): string {
  return typeof db === 'number'
    ? `${name}: this holds only from ${formatRange(reach)}. Narrow the range with --from and --to, and measure the rest with an antenna.`
    : `${name} (${db.source}) is known only from ${formatHz(reach.fromHz)} to ${formatHz(reach.toHz)}, ` +
        'and tables are never extrapolated. Extend it, or narrow the range with --from and --to.';
}

/** The parts of `range` that have no correction, once for each table or model that falls short. */
export function outsideCalibration(
  { terms }: Calibration,
  range: FrequencyRange,
): CalibrationHole[] {
  return terms.flatMap((term) => {
    const reach = reachOfTerm(term);
    if (!reach) return [];
    return subtract(range, [reach]).map((hole) => ({ ...hole, message: shortfallOf(term, reach) }));
  });
}

/** Says so if the antenna stands too near for some of `range`. It needs the antenna's size. */
export function farFieldWarning(
  { distanceM, antennaSizeM }: Calibration,
  { fromHz, toHz }: FrequencyRange,
): string | undefined {
  if (distanceM === undefined || antennaSizeM === undefined) return undefined;
  const needed = (hz: number): number => farFieldM(antennaSizeM, hz);
  const hz = fromHz > 0 && needed(fromHz) > needed(toHz) ? fromHz : toHz;
  if (distanceM >= needed(hz)) return undefined;
  return (
    `At ${formatHz(hz, 4)} the far field of a ${antennaSizeM} m antenna begins at ` +
    `${Number(needed(hz).toPrecision(3))} m, and it stands at ${distanceM} m, so the EIRP may read ` +
    'wrong. Move it back, or use a smaller antenna (RSS-220 Annex 4(l)).'
  );
}
