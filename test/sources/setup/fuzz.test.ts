import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parseTable } from '../../../sources/setup/parse-table.js';
import { parseTouchstone } from '../../../sources/setup/parse-touchstone.js';
import { parseSetupFile } from '../../../sources/setup/setup-schema.js';
import { LimitlineError } from '../../../src/errors.js';
import type { Table } from '../../../src/model/table.js';
import { seeded } from '../../support/signal.js';

const PIECES = [...'\n\t ,;.-#!"[]{}:&*?0179e', '1e999', 'MHz', 'NaN', '__proto__', '- ', '\x1b'];

function damaged(text: string, random: () => number) {
  const below = (count: number) => Math.floor(random() * count);
  for (let edits = 1 + below(4); edits > 0; edits--) {
    const at = below(text.length);
    text = text.slice(0, at) + PIECES[below(PIECES.length)] + text.slice(at + below(4));
  }
  return text;
}

function expectUsable({ frequenciesHz, valuesDb }: Table) {
  expect(valuesDb).toHaveLength(frequenciesHz.length);
  expect(valuesDb.length).toBeGreaterThan(0);
  expect([...frequenciesHz, ...valuesDb].every(Number.isFinite)).toBe(true);
  expect(frequenciesHz).toEqual(frequenciesHz.toSorted((a, b) => a - b));
}

it.each([
  ['full-scale.csv', (text: string) => expectUsable(parseTable(text, 'file'))],
  ['lna.s2p', (text: string) => expectUsable(parseTouchstone(text, 'file'))],
  ['bench.yaml', parseSetupFile],
])('a damaged %s is read or refused in one line', (name, parse) => {
  const clean = readFileSync(`test/stored/setup-1/${name}`, 'utf8');
  const random = seeded(Number(process.env.SEED ?? 1));
  let refused = 0;
  for (let run = 0; run < 600; run++) {
    const text = damaged(clean, random);
    try {
      parse(text);
    } catch (error) {
      expect(error, `${error} for ${JSON.stringify(text)}`).toBeInstanceOf(LimitlineError);
      expect((error as Error).message).not.toMatch(/\p{Cc}/u);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(50);
});
