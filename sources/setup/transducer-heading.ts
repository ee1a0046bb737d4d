// A transducer's table is told by its unit. Read under another key, a loop's is 51.5 dB out and a
// probe's has the wrong sign, and either can pass a device falsely.
import { MU_0_H_PER_M } from '../../src/model/field.js';
import { powerToDb } from '../../src/units.js';

export interface TransducerHeading {
  /** The key that takes such a table. */
  readonly key?: string;
  /** Brings its values to that key's unit. */
  readonly offsetDb?: number;
  /** For a table that no key takes. */
  readonly remedy?: string;
}

const MAGNETIC = { key: 'magneticFactorDbSPerM' };
const IMPEDANCE = { key: 'transferImpedanceDbOhm' };
const ADMITTANCE = { key: 'transferAdmittanceDbS' };
const ELECTRIC = { key: 'factorDbPerM' };
const UNUSABLE = { remedy: `Convert it to dB(S/m) or dB(pT/µV), and give it as ${MAGNETIC.key}.` };

/** Each is a whole unit, as `spellingsIn` writes it. The first that matches counts. */
const UNITS: readonly (readonly [RegExp, TransducerHeading])[] = [
  // H = B / µ0, so 1 pT is 0.796 µA/m.
  [/^(db)?pt\/uv$/, { ...MAGNETIC, offsetDb: -powerToDb((MU_0_H_PER_M * 1e6) ** 2) }],
  [
    /^db([pnum]?t|ohmm|[um]s\/m)$|^(db)?([um]?v(\/[pnum]?t|\/u?a\/m|m\/u?a)|[a-z]*tesla|gauss)$/,
    UNUSABLE,
  ],
  [/^(db)?((s|mho|siemens)\/m|[um]?a\/(u?v\/?m|m(u?v)?)|1?\/(ohm\/?m|m\/?ohm))$/, MAGNETIC],
  [/^db1?\/m$|^(db)?[um]?v\/m$/, ELECTRIC],
  [/^dbi$/, { key: 'gainDbi' }],
  [/^dbs$|^(db)?(1?\/ohm|[um]?a\/u?v|siemens|mhos?)$/, ADMITTANCE],
  [/^db1?ohm$|^(db)?[um]?v\/u?a$/, IMPEDANCE],
];

/** No unit has more parts than this. */
const MOST_PARTS = 8;

/** Every run of whole words and strokes, joined, with one spelling for each symbol. */
function spellingsIn(text: string): string[] {
  const parts =
    text
      .normalize('NFKC')
      .toLowerCase()
      // Windows-1252 saves µ and Ω as a question mark.
      .replace(/μ|\?(?=[av]\b)/g, 'u')
      .replace(/ω|ohms|\?/g, 'ohm')
      .replace(/[−–]/g, '-')
      .replace(/\bper\b/g, '/')
      .replace(/\bmet(re|er)s?\b/g, 'm')
      .replace(/\(ohm\W?m\)\^?-1/g, '/ohm/m')
      .replace(/(ohm|u?[va]|m) ?\^?[({]?-1(?!\d)/g, '/$1')
      // A serial number, a setting such as T=23, and a letter after "(dB)" are no part of a unit.
      .replace(/\bs ?\/ ?no?\b|\b[a-z] ?=|(?<=db)[)\]] *(?=[a-z]{1,2}\b)/g, '|')
      .replace(/db(?:\W*re\b)?/g, ' db ')
      .match(/[a-z]+|\d+|[/|,;]/g) ?? [];
  return parts.flatMap((_, from) =>
    parts.slice(from, from + MOST_PARTS).map((_, n, run) => run.slice(0, n + 1).join('')),
  );
}

const isInDb = (spelling: string): boolean => spelling.startsWith('db');

function unitAmong(spellings: readonly string[]): TransducerHeading | undefined {
  return UNITS.find(([pattern]) => spellings.some((each) => pattern.test(each)))?.[1];
}

/** What a column's heading says that it holds, if that is a transducer's. Units in dB count first, and words last. */
export function transducerHeading(heading: string): TransducerHeading | undefined {
  const spellings = spellingsIn(heading);
  const unit = unitAmong(spellings.filter(isInDb)) ?? unitAmong(spellings);
  if (unit) return unit;
  if (/admittan/i.test(heading)) return ADMITTANCE;
  const isMagnetic = /(?<!ele[ck]tro.?)magneti(?!c.(mount|base))|(?<![a-z])h.?field/i.test(heading);
  return isMagnetic ? MAGNETIC : undefined;
}

/** The same from a table's titles. They speak of much else, such as a rating in A/m, so less counts. */
export function transducerTitle(titles: readonly string[]): TransducerHeading | undefined {
  const names = /(?<![a-z])(magnetic|h.?field)( field| antenna)* (factor|af\b)/i;
  const unit = unitAmong(titles.flatMap(spellingsIn).filter(isInDb));
  return unit ?? (titles.some((title) => names.test(title)) ? MAGNETIC : undefined);
}
