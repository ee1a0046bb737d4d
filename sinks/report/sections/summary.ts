import { groupBy } from '../../../src/memo.js';
import type { Check, Result } from '../../../src/model/result.js';
import { coverageFigure } from '../coverage-figure.js';
import { markup, type Content, type Markup } from '../markup.js';
import { bullets, table, titled, withUnits } from '../tables.js';
import { aside, checkStatus } from './parts.js';
import * as words from '../../wording.js';

const MAX_RANGES = 12;

export function verdictBox(result: Result): Markup {
  const power = words.powerText(result);
  const sentences = [...words.headline(result), power && `Transmit power: ${power}.`];
  return markup`<div class="verdict ${result.verdict}"><strong>${words.verdictWord(result)}</strong>
<p><b>${result.limits.title}</b> · ${result.limits.standard} · <code>${result.class}</code></p>
${sentences.filter(Boolean).map((sentence) => markup`<p>${withUnits(sentence)}</p>`)}</div>\n`;
}

function worstCase(check: Check, result: Result): string {
  const { finding, level, limit, frequencyHz } = check;
  if (finding || level === null) return finding ?? '';
  const against = limit === null ? '' : `; limit ${words.decibels(limit)}`;
  return `${words.levelText(check, result)} ${words.unitName(result.unit)} at ${words.frequencyText(frequencyHz)}${against}`;
}

function boundsOf(check: Check, result: Result): Content {
  const sentence = words.boundsSentence(check, result);
  return sentence && markup`<div class="aside">${withUnits(sentence)}</div>`;
}

function codesOf({ reasons }: Check): Content {
  const codes = [...new Set(reasons.map(({ code }) => code))];
  return codes.length > 0 && markup`<code class="aside">${codes.join(', ')}</code>`;
}

export function summary(result: Result): Content {
  const reasons = words
    .distinctReasons(result.checks)
    .map(
      ({ code, message, checks }) =>
        markup`<b>${checks.map(({ title }) => title).join('; ')}</b> (<code>${code}</code>). ${message}`,
    );
  return [
    table(result.checks, [
      { title: 'Clause', kind: 'words', cell: ({ clause }) => clause },
      { title: 'Requirement', kind: 'words', cell: ({ title }) => title },
      { title: 'Result', kind: 'tight', cell: (check) => checkStatus(check, result) },
      {
        title: 'Worst case',
        cell: (check) => [
          withUnits(worstCase(check, result)),
          ' ',
          codesOf(check),
          boundsOf(check, result),
        ],
      },
      {
        title: 'Margin',
        unit: 'dB',
        kind: 'number',
        cell: (c) => words.marginText(c, result),
      },
    ]),
    aside('A negative margin is over the limit. A partial pass holds only for what was covered.'),
    titled('Reasons', bullets(reasons)),
    titled('Warnings', bullets(result.warnings.map(({ message }) => message))),
    titled('Assumptions and notes', bullets(result.notes)),
  ];
}

export function notMeasured(result: Result): Content {
  if (result.complete) {
    return markup`<p>Nothing. Every range that the class requires was measured.</p>`;
  }
  const rows = [...groupBy(result.missing, ({ check }) => check)].map(([id, missing]) => {
    const ranges = words.missingRanges(result, id);
    const check = result.checks.find((one) => one.id === id);
    const advice = missing[0].message.replace(`${check?.title}: not measured.`, '').trim();
    if (!check) return { check, text: missing.map(({ message }) => message).join(' ') };
    return { check, text: words.rangesText(ranges, MAX_RANGES) || `All of it. ${advice}` };
  });
  return [
    markup`<p>The range to be investigated is ${words.rangeText(result.requiredRange)}. What is listed here has no reading, or none that could show a pass.</p>`,
    coverageFigure(result),
    table(rows, [
      { title: 'Clause', kind: 'words', cell: ({ check }) => check?.clause },
      { title: 'Requirement', kind: 'words', cell: ({ check }) => check?.title ?? 'All' },
      { title: 'Still to be measured', cell: ({ text }) => text },
    ]),
  ];
}
