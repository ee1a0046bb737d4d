import { LimitlineError } from '../../src/errors.js';
import type { Table } from '../../src/model/table.js';
import { parseHz } from '../../src/units.js';
import { excerpt } from '../text/decode.js';
import { naming } from '../text/small-file.js';
import { MAX_LEVEL_DB } from './max-level.js';

interface Line {
  readonly number: number;
  /** In lower case, without its comment. */
  readonly text: string;
}

type ToDb = (first: number, second: number) => number;

const FORMATS = new Map<string, ToDb>([
  ['db', (db) => db],
  ['ma', (magnitude) => 20 * Math.log10(Math.abs(magnitude))],
  ['ri', (real, imaginary) => 20 * Math.log10(Math.hypot(real, imaginary))],
]);

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?$/;
const NOISE_VALUES = 5;
const EXPORT_AGAIN = 'Export two-port S-parameters in 50 Ω.';

/** The option line gives its words in any order, and each has a default. */
function optionsOf({ number, text }: Line): { unit: string; toDb: ToDb } {
  let [unit, format] = ['ghz', 'ma'];
  for (const [word, ohms] of text.slice(1).matchAll(/r\s*([\d.,e+]+)|\S+/g)) {
    if (/^[kmg]?hz$/.test(word)) unit = word;
    else if (FORMATS.has(word)) format = word;
    else if (word !== 's' && !(ohms && Number(ohms.replace(',', '.')) === 50)) {
      throw new LimitlineError(
        `line ${number}: the option ${excerpt(word.toUpperCase())} cannot be used. ${EXPORT_AGAIN}`,
      );
    }
  }
  return { unit, toDb: FORMATS.get(format) as ToDb };
}

/** Version 2's `[keyword] value` lines, each with the plain lines that follow it. */
function sectionsOf(lines: readonly Line[]): Map<string, { value: string; lines: Line[] }> {
  let section = { value: '', lines: [] as Line[] };
  const sections = new Map([['', section]]);
  for (const line of lines) {
    const keyword = /^\[([^\]]+)\](.*)/.exec(line.text);
    if (keyword) sections.set(keyword[1], (section = { value: keyword[2].trim(), lines: [] }));
    else if (!line.text.startsWith('#')) section.lines.push(line);
  }
  return sections;
}

/** Spaces part the numbers, so a comma inside one is the decimal comma of the analyser's locale. */
function wordsOf({ number, text }: Line): string[] {
  return text.split(/\s+/).map((word) => {
    const plain = word.replace(/,$/, '').replace(',', '.');
    if (NUMBER.test(plain)) return plain;
    throw new LimitlineError(`line ${number}: ${excerpt(word)} is not a number.`);
  });
}

/** One frequency's numbers, and where in them S21 stands. */
interface Records {
  readonly records: readonly { number: number; words: string[] }[];
  readonly s21At: number;
}

function version1Records(lines: readonly Line[]): Records {
  const records = lines.map((line) => ({ number: line.number, words: wordsOf(line) }));
  // An amplifier's noise figures may follow its S-parameters.
  while (records.at(-1)?.words.length === NOISE_VALUES) records.pop();
  const odd = records.find(({ words }) => words.length !== 9);
  if (odd) {
    throw new LimitlineError(
      `line ${odd.number}: ${odd.words.length} numbers, where a two-port has 9. ${EXPORT_AGAIN}`,
    );
  }
  return { records, s21At: 3 };
}

function version2Records(sections: ReturnType<typeof sectionsOf>): Records {
  const value = (keyword: string): string | undefined => sections.get(keyword)?.value;
  const reference = sections.get('reference');
  const ohms = [reference?.value ?? '', ...(reference?.lines ?? []).map(({ text }) => text)];
  const other = ohms.flatMap((text) => text.split(/\s+/)).some((r) => r && Number(r) !== 50);
  if (value('number of ports') !== '2' || other || sections.has('mixed-mode order')) {
    throw new LimitlineError(`it is not a plain 50 Ω two-port. ${EXPORT_AGAIN}`);
  }
  const full = (value('matrix format') ?? 'full') === 'full';
  const order = value('two-port data order');
  if (full && order !== '12_21' && order !== '21_12') {
    throw new LimitlineError('it needs [Two-Port Data Order] to tell S21 from S12.');
  }
  const size = full ? 9 : 7;
  const records: { number: number; words: string[] }[] = [];
  for (const line of sections.get('network data')?.lines ?? []) {
    const open = records.at(-1);
    if (open && open.words.length < size) open.words = open.words.concat(wordsOf(line));
    else records.push({ number: line.number, words: wordsOf(line) });
  }
  const odd = records.find(({ words }) => words.length !== size);
  if (odd) throw new LimitlineError(`line ${odd.number}: a frequency needs ${size} numbers.`);
  return { records, s21At: full && order === '12_21' ? 5 : 3 };
}

function gainsOf(text: string): Omit<Table, 'source'> {
  const lines = text
    .split('\n')
    .map((line, at) => ({ number: at + 1, text: line.split('!', 1)[0].trim().toLowerCase() }))
    .filter((line) => line.text !== '');
  const optionLine = lines.find((line) => line.text.startsWith('#'));
  if (!optionLine) throw new LimitlineError('it has no option line, such as "# GHz S MA R 50".');
  const { unit, toDb } = optionsOf(optionLine);
  const sections = sectionsOf(lines);
  const { records, s21At } = sections.has('version')
    ? version2Records(sections)
    : version1Records(sections.get('')?.lines ?? []);
  if (records.length < 2) throw new LimitlineError('it needs at least two frequencies.');

  const [frequenciesHz, valuesDb]: number[][] = [[], []];
  for (const { number, words } of records) {
    const hz = parseHz(words[0] + unit);
    const db = toDb(Number(words[s21At]), Number(words[s21At + 1]));
    // A segmented sweep repeats the frequency where two segments meet.
    if (!(hz >= (frequenciesHz.at(-1) ?? 0) && hz < Infinity) || hz === frequenciesHz.at(-2)) {
      throw new LimitlineError(`line ${number}: the frequencies must rise.`);
    }
    // A DC block passes nothing at 0 Hz, where nothing is measured either.
    if (hz === 0 && db === -Infinity) continue;
    if (!(Math.abs(db) <= MAX_LEVEL_DB)) {
      throw new LimitlineError(
        `line ${number}: S21 is ${db} dB. Check that port 1 was the input and port 2 the output.`,
      );
    }
    frequenciesHz.push(hz);
    valuesDb.push(db);
  }
  return { frequenciesHz, valuesDb };
}

/** The gain |S21|, in dB, of a two-port Touchstone file of version 1 or 2, as DB, MA or RI. */
export function parseTouchstone(text: string, source: string): Table {
  return naming(source, () => ({ source, ...gainsOf(text) }));
}
