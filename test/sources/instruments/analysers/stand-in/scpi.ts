// SCPI's grammar: headers as the manuals print them, compound messages and parameters.

/** An entry for the error queue. */
export class ScpiError extends Error {
  constructor(
    readonly code: number,
    text: string,
  ) {
    super(text);
  }
}

export const undefinedHeader = () => new ScpiError(-113, 'Undefined header');
export const settingsConflict = () => new ScpiError(-221, 'Settings conflict');
export const optionMissing = () => new ScpiError(-241, 'Hardware missing;Option not installed');

/** `FREQuency` gives `FREQ`. */
export const shortForm = (word: string) => word.replace(/[a-z].*/, '');

/**
 * Compiles a header such as `[:SENSe]:BANDwidth|BWIDth[:RESolution]`. `[1]` is an optional 1, and
 * `#` is a suffix that the pattern captures. It matches headers from the root, as `parse` gives them.
 */
export function headerPattern(printed: string) {
  const nodes = [...printed.matchAll(/(\[)?:?([A-Za-z*|]+)(#|\[1\])?/g)].map(
    ([, optional, words, suffix]) => {
      const forms = words.split('|').flatMap((word) => [shortForm(word), word]);
      const digits = { '#': '(\\d*)', '[1]': '1?' }[suffix] ?? '';
      return `(?::(?:${forms.join('|').replaceAll('*', '\\*')})${digits})${optional ? '?' : ''}`;
    },
  );
  return new RegExp(`^${nodes.join('')}$`, 'i');
}

export interface Message {
  text: string;
  header: string;
  isQuery: boolean;
  values: string[];
}

function splitOutsideQuotes(text: string, mark: string) {
  const parts = text.match(new RegExp(`(?:"[^"]*"|'[^']*'|[^${mark}])+`, 'g')) ?? [];
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** After `;` a header stays in the last one's branch, unless it begins with `:` or `*`. */
export function parse(line: string): Message[] {
  let branch = '';
  return splitOutsideQuotes(line, ';').map((text) => {
    const [, name, mark, rest] = /^(\S+?)(\?)?(?:\s+(.*))?$/s.exec(text)!;
    let header = `:${name}`;
    if (!name.startsWith('*')) {
      header = name.startsWith(':') ? name : branch + header;
      branch = header.slice(0, header.lastIndexOf(':'));
    }
    return { text, header, isQuery: mark === '?', values: splitOutsideQuotes(rest ?? '', ',') };
  });
}

/** The one of `WRITe|MAXHold` that a value spells, as it is printed there. */
export function spelled(value: string | undefined, words: string) {
  const given = value?.toUpperCase();
  return words.split('|').find((word) => given === shortForm(word) || given === word.toUpperCase());
}

export function required(value: string | undefined) {
  if (value === undefined) throw new ScpiError(-109, 'Missing parameter');
  return value;
}

export function keyword(value: string | undefined, words: string) {
  const word = spelled(required(value), words);
  if (word === undefined) throw new ScpiError(-224, 'Illegal parameter value');
  return shortForm(word);
}

export const boolean = (value?: string) => ['ON', '1'].includes(keyword(value, 'ON|OFF|1|0'));

const MULTIPLIERS: Record<string, number> = {
  ...{ '': 1, HZ: 1, KHZ: 1e3, MHZ: 1e6, GHZ: 1e9 },
  ...{ KS: 1e3, S: 1, MS: 1e-3, US: 1e-6, NS: 1e-9 },
  ...{ DB: 1, DBM: 1, DBMV: 1, DBUV: 1, MV: 1, OHM: 1 },
};

export function quantity(value: string | undefined) {
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)$/.exec(
    required(value).toUpperCase(),
  );
  if (!match) throw new ScpiError(-104, 'Data type error');
  const [, digits, unit] = match;
  if (!(unit in MULTIPLIERS)) throw new ScpiError(-131, 'Invalid suffix');
  return { number: Number(digits) * MULTIPLIERS[unit], unit };
}

export function quoted(value: string | undefined) {
  const match = /^(["'])(.*)\1$/.exec(required(value));
  if (!match) throw new ScpiError(-104, 'Data type error');
  return match[2];
}

/** As C prints it, with so many decimals and so many digits of exponent. */
export function scientific(value: number, decimals: number, exponentDigits = 2) {
  const [mantissa, exponent] = value.toExponential(decimals).split('e');
  return `${mantissa}e${exponent[0]}${exponent.slice(1).padStart(exponentDigits, '0')}`;
}

/** A definite-length block. Its bytes are the characters of a Latin-1 string. */
export function block(bytes: string, digits = 0) {
  const length = String(bytes.length).padStart(digits, '0');
  return `#${length.length}${length}${bytes}`;
}
