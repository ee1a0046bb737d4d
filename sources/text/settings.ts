import { parseNumber, type DecimalMark } from './numbers.js';
import { parseQuantity, type BaseUnit } from './quantities.js';
import type { Row } from './rows.js';

/** What stands after a setting's name. */
interface Entry {
  readonly values: readonly string[];
  /** From the name, as in `RBW (kHz)`. */
  readonly unit?: string;
}

const MAX_TOKEN_LENGTH = 200;

function tokensOf(cell: string): string[] {
  const text = cell.slice(0, MAX_TOKEN_LENGTH).replace(/[:=]\s*$/, '');
  return text.split(/[:=]/).map((token) => token.replace(/^[\s#%!/(]+/, '').trim());
}

/**
 * The names and values above a table, written as `RBW,1000,Hz`, `RBW: 1 kHz` or `RBW 1000`.
 * A `name` is the source of a regular expression, and letter case does not count.
 */
export class Settings {
  private readonly lines: readonly string[][];

  constructor(
    rows: readonly Pick<Row, 'cells'>[],
    private readonly decimalMark: DecimalMark,
  ) {
    this.lines = rows.map(({ cells }) => cells.flatMap(tokensOf));
  }

  private *entries(name: string): Generator<Entry> {
    const pattern = new RegExp(`^(?:${name})(?: ?[([](.*)[)\\]]| (.+))?$`, 'i');
    for (const tokens of this.lines) {
      for (const [i, token] of tokens.entries()) {
        const match = pattern.exec(token);
        if (match) yield { values: match[2] ? [match[2]] : tokens.slice(i + 1), unit: match[1] };
      }
    }
  }

  /** The value for the trace or channel at `index` where each has its own, or else the first. */
  text(name: string, index = 0): string {
    const label = new RegExp(`^(?:${name})$`, 'i');
    for (const entry of this.entries(name)) {
      const values = entry.values.filter((value) => value !== '' && !label.test(value));
      if (values.length > 0) return values[index] ?? values[0];
    }
    return '';
  }

  /** A positive amount in `base`. A word may come first, as in `CH1:0.001`. */
  quantity(name: string, base: BaseUnit): number | undefined {
    for (const { values, unit } of this.entries(name)) {
      const at = /^(analog|ch ?\d+)$/i.test(values[0] ?? '') ? 1 : 0;
      const text = (values[at] ?? '').replace(/ CH\d+$/i, '');
      const amount = parseQuantity(text, base, this.decimalMark, unit ?? values[at + 1]);
      if (amount > 0 && amount < Infinity) return amount;
    }
    return undefined;
  }

  /** A number of either sign, without its unit of dB or ohms. NaN if there is none. */
  number(name: string): number {
    return parseNumber(this.text(name).replace(/\s*(db|ohms?|Ω)$/iu, ''), this.decimalMark);
  }

  count(name: string): number | undefined {
    // Read as hertz, a bare number stays as it is.
    return this.quantity(name, 'Hz');
  }
}
