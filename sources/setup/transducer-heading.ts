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

/** The first that matches counts, so units come before words. */
const HEADINGS: readonly (readonly [RegExp, TransducerHeading])[] = [
  // H = B / µ0, so 1 pT is 0.796 µA/m.
  [/pt\/uv/, { ...MAGNETIC, offsetDb: -powerToDb((MU_0_H_PER_M * 1e6) ** 2) }],
  [
    /db[pnum]?t(?![a-z])|v\/[pnum]?t(?![a-z])|tesla|gauss|dbohmm(?![a-z])|v\/u?a\/m|vm\/u?a/,
    { remedy: `Convert it to dB(S/m) or dB(pT/µV), and give it as ${MAGNETIC.key}.` },
  ],
  [/s\/m|dbsm-1|a\/u?v\/?m|a\/m|(\/ohm|ohm-1|mho|siemens)\/?m/, MAGNETIC],
  [/db1?\/m|dbm-1|v\/m/, { key: 'factorDbPerM' }],
  [/dbs(?![a-z])|db1?\/ohm|ohm-1|a\/u?v|siemens|mho/, ADMITTANCE],
  [/db(re1)?ohm|v\/u?a/, IMPEDANCE],
  [/admittan/, ADMITTANCE],
  [/magneti|h-?field/, MAGNETIC],
];

/** One spelling of each unit, with no spaces or brackets. Windows-1252 saves Ω as a question mark. */
function squeezed(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/ω|ohms|\?/g, 'ohm')
    .replaceAll('μ', 'u')
    .replaceAll('−', '-')
    .replace(/\bper\b/g, '/')
    .replace(/[\s()[\]{}·⋅*^._]/g, '');
}

/** What a column's heading says that it holds, if that is a transducer's factor. */
export function transducerHeading(heading: string): TransducerHeading | undefined {
  const text = squeezed(heading);
  return HEADINGS.find(([pattern]) => pattern.test(text))?.[1];
}
