import { termAt } from '../../../src/calibration/correction.js';
import { groupBy } from '../../../src/memo.js';
import type {
  Calibration,
  Correction,
  Estimate,
  Term,
  TermKind,
} from '../../../src/model/calibration.js';
import { mixerText } from '../../../src/model/mixer.js';
import type { Check, Result } from '../../../src/model/result.js';
import { rangeOf } from '../../../src/model/table.js';
import { formatHz } from '../../../src/units.js';
import { markup, type Content } from '../markup.js';
import { facts, table, titled } from '../tables.js';
import { aside } from './parts.js';
import * as words from '../../wording.js';

/** The unit of the running sum once a term of each kind is in it. */
const UNITS_AFTER: Readonly<Record<TermKind, string>> = {
  'full-scale': 'dBm',
  path: 'dBm',
  dbuv: 'dBµV',
  antenna: 'dBµV/m',
  distance: 'dBm EIRP',
  'device-antenna': 'dBm EIRP',
  lisn: 'dBµV',
};

const ESTIMATES: Readonly<Record<Estimate['from'], string>> = {
  'current-probe': 'Estimated from the common-mode current on a cable; not a radiated measurement',
  'tem-cell': 'Estimated from the port of a TEM cell, for free space; not a radiated measurement',
};

function arrangement({ unit, terms, distanceM, antennaSizeM, estimate }: Calibration): string {
  const has = (kind: TermKind): boolean => terms.some((term) => term.kind === kind);
  if (unit === 'dBFS') return 'Not calibrated: levels are in dBFS and cannot be held to a limit';
  if (estimate) return ESTIMATES[estimate.from];
  if (has('lisn')) return 'Conducted on the mains';
  if (has('device-antenna')) return "Conducted from the device's antenna port";
  if (distanceM && terms.length === 0) return `Given as a field strength at ${distanceM} m`;
  if (!has('antenna')) return 'No antenna was described; the corrected level is taken as the EIRP';
  const size = antennaSizeM ? `antenna aperture ${antennaSizeM} m` : 'far field not checked';
  return `Radiated at ${distanceM} m, as in free space; ${size}`;
}

function converter({ mixer }: Calibration): string | undefined {
  if (!mixer) return undefined;
  const { imageRejectionDb: db } = mixer;
  const rejection = db === undefined ? 'not stated' : `${db} dB`;
  return `Through ${mixerText(mixer)}; image rejection ${rejection}. Frequencies are the antenna's`;
}

function valueText(term: Term): string {
  const { db, dbPerDecade, flatAboveHz } = term;
  if (typeof db === 'number') {
    const slope = dbPerDecade ? ` + ${dbPerDecade} log f(MHz)` : '';
    const cap = flatAboveHz ? `, flat above ${formatHz(flatAboveHz, 4)}` : '';
    return words.signedDecibels(db) + slope + cap;
  }
  const values = db.frequenciesHz.map((hz) => termAt(term, hz)).filter(Number.isFinite);
  values.sort((a, b) => a - b);
  return `${words.signedDecibels(values[0])} to ${words.signedDecibels(values.at(-1))}`;
}

function sourceText({ db, kind, formula, validRange }: Term): string {
  if (formula) return validRange ? `${formula}; ${words.rangeText(validRange)}` : formula;
  if (typeof db === 'number')
    return kind === 'dbuv' || kind === 'distance' ? 'Formula' : 'One value';
  return `${db.source}: ${db.frequenciesHz.length} points, ${words.rangeText(rangeOf(db))}`;
}

function oneBench(indexes: readonly number[], result: Result): Content {
  const calibration = result.calibrations[indexes[0]];
  const uncertaintyDb = Math.max(
    calibration.uncertaintyDb ?? 0,
    result.conditions.uncertaintyDb ?? 0,
  );
  const users = new Set(
    result.traces.filter((t) => indexes.includes(t.calibration ?? -1)).map((t) => t.capture + 1),
  );
  return [
    facts([
      ['Arrangement', arrangement(calibration)],
      ['Conversion', converter(calibration)],
      ['Captures', indexes.length < result.calibrations.length && [...users].join(', ')],
      [
        'Measurement uncertainty',
        uncertaintyDb > 0
          ? `${uncertaintyDb} dB${calibration.estimate ? '' : ', as stated'}; a smaller margin is inconclusive`
          : 'Not stated; margins are judged as they were read',
      ],
    ]),
    table(calibration.terms, [
      { title: 'Correction', cell: ({ name }) => name },
      { title: 'From', cell: sourceText },
      { title: 'Added to the reading', unit: 'dB', kind: 'number', cell: valueText },
    ]),
  ];
}

function steps({ reading, readingUnit, terms }: Correction): [string, string, string][] {
  let sum = reading;
  return [
    ['Reading', '', `${words.decibels(reading)} ${readingUnit}`],
    ...terms.map(({ name, db, kind, unit }): [string, string, string] => [
      name,
      words.signedDecibels(db),
      `${words.decibels((sum += db))} ${unit ?? UNITS_AFTER[kind]}`,
    ]),
  ];
}

function limitSteps(check: Check, unit: string): [string, string, string][] {
  const { clause, limit, correction } = check;
  const gives = (db: number): string => `${words.decibels(Number(limit) - db)} ${unit}`;
  if (!correction?.limitScaling) return [[`Limit, ${clause}`, '', gives(0)]];
  const { writtenForM, dbPerDecade, db, clause: rule } = correction.limitScaling;
  return [
    [`Limit, ${clause}, written for ${writtenForM} m`, '', gives(db)],
    [
      `To ${correction.distanceM} m at ${dbPerDecade} dB a decade, ${rule}`,
      words.signedDecibels(db),
      gives(0),
    ],
  ];
}

/** What the probe read at each ranked emission, and the current that would put the estimate on the limit. */
function cableCurrents({ rankedEmissions }: Result): Content {
  const rows = rankedEmissions.flatMap(({ correction, ...row }) =>
    correction?.currentDbua === undefined ? [] : { ...row, dbua: correction.currentDbua },
  );
  if (rows.length === 0) return null;
  const current = { unit: 'dBµA', kind: 'number' } as const;
  return titled(
    'Common-mode current',
    table(rows, [
      { title: 'Frequency', cell: ({ frequencyHz }) => words.frequencyText(frequencyHz) },
      { title: 'Detector', cell: ({ detector }) => detector },
      { title: 'Current', ...current, cell: ({ dbua }) => words.decibels(dbua) },
      { title: 'At the limit', ...current, cell: (row) => words.decibels(row.dbua + row.marginDb) },
    ]),
  );
}

function sampleCalculation(result: Result): Content {
  const check = words.worstCheck(result);
  if (!check?.correction) return null;
  const unit = words.unitName(result.unit);
  const rows = [
    ...steps(check.correction),
    ...limitSteps(check, unit),
    ['Margin: the limit less the level', '', `${words.marginText(check, result)} dB`],
  ];
  return titled(
    `Sample calculation: ${check.title}, at ${words.frequencyText(check.frequencyHz)}`,
    table(rows, [
      { title: 'Step', cell: ([name]) => name },
      { title: 'Added', unit: 'dB', kind: 'number', cell: ([, db]) => db },
      { title: 'Gives', kind: 'number', cell: ([, , level]) => level },
    ]),
  );
}

export function bench(results: readonly Result[]): Content {
  const [result] = results;
  const benches = [
    ...groupBy([...result.calibrations.keys()], (i) =>
      JSON.stringify(result.calibrations[i]),
    ).values(),
  ];
  const tables = result.calibrations.some(({ terms }) =>
    terms.some((t) => typeof t.db !== 'number'),
  );
  return [
    result.calibrations.length === 0 && markup`<p>No correction was applied to the readings.</p>`,
    benches.map((indexes, i) =>
      benches.length > 1
        ? titled(`Bench ${i + 1}`, oneBench(indexes, result))
        : oneBench(indexes, result),
    ),
    tables && aside('Tables are interpolated in dB against frequency, and never extrapolated.'),
    results.map(sampleCalculation).find(Boolean),
    results.map(cableCurrents).find(Boolean),
  ];
}
