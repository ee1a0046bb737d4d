import { describe, expect, it } from 'vitest';
import { boundsWording } from '../../sinks/bounds-wording.js';
import { csvTable } from '../../sinks/report/csv.js';
import { junitXml } from '../../sinks/report/junit.js';
import { summary } from '../../sinks/report/sections/summary.js';
import { markup } from '../../sinks/report/markup.js';
import { statusLine, viewBody } from '../../sinks/terminal/live-view-text.js';
import { formatSummary } from '../../sinks/terminal/summary.js';
import { headline } from '../../sinks/wording.js';
import type { Check, Result } from '../../src/model/result.js';
import { toneResult } from '../support/report-fixtures.js';

/** A result whose one check reads `level` against a limit of 0 dBm. */
function resultWith(level: number, facts: Partial<Check>): Result {
  const result = toneResult(-50);
  const average = result.checks.find(({ id }) => id === 'average')!;
  const figures = { status: 'inconclusive', level, limit: 0, marginDb: -level } as const;
  return { ...result, checks: [{ ...average, ...figures, ...facts }] };
}

const between = (lower: number | null, upper: number | null) => ({ lower, upper, limit: 0 });
const atLeast = (level: number) =>
  resultWith(level, { levelBound: 'lower', bounds: between(level, 5.98) });
const atMost = (level: number, status: Check['status'] = 'inconclusive') =>
  resultWith(level, { status, levelBound: 'upper', bounds: between(null, level) });
const scaled = resultWith(-8, {
  limit: -13.98,
  marginDb: -5.98,
  levelBound: 'lower',
  bounds: between(-8, 5.98),
});

describe('bounds', () => {
  it.each([
    ['a fact', resultWith(-2, {}), ['', '', '']],
    ['a lower bound', atLeast(-8), ['≥ ', '≤ ', 'between -8.00 and +5.98 dBm; limit 0.00']],
    [
      'an upper bound',
      atMost(2),
      ['≤ ', '≥ ', 'at most +2.00 dBm, with no lower bound; limit 0.00'],
    ],
    ['an upper bound that passes', atMost(-2, 'pass'), ['≤ ', '≥ ', '']],
    ['a scaled limit', scaled, ['≥ ', '≥ ', 'between -8.00 and +5.98 dBm; limit 0.00']],
  ])('are worded for %s', (_, { checks, unit }, expected) => {
    expect(Object.values(boundsWording(checks[0], unit))).toEqual(expected);
  });

  it.each([
    [': 2.00 dB under', resultWith(-2, {})],
    [': at most 8.00 dB under', atLeast(-8)],
    [': at least 2.00 dB over', atLeast(2)],
    [': at least 2.00 dB under', atMost(-2)],
    [': at most 2.00 dB over', atMost(2)],
    [': at most 5.98 dB over', scaled],
    [', as read: 2.00 dB under', resultWith(-2, { bounds: between(null, null) })],
  ])('are no fact in the headline: Worst margin%s', (text, result) => {
    expect(headline(result)[0]).toContain(`Worst margin${text} the limit`);
  });

  it.each<[string, (result: Result) => string]>([
    ['summary', (result) => formatSummary(result, { color: false, width: 100 })],
    ['live view', (result) => viewBody(result, { state: 'running' }, 100).join('\n')],
    ['report', (result) => markup`${summary(result)}`.text.replaceAll('\u00a0', ' ')],
    ['JUnit', (result) => junitXml([result])],
  ])('show in the %s', (_, view) => {
    const text = view(atLeast(-8));
    for (const part of ['≥ -8.0', '≤ +8.0', 'between -8.00 and +5.98 dBm; limit 0.00'])
      expect(text).toContain(part);
  });

  it('show in the status line and the last columns of the CSV', () => {
    expect(statusLine(atLeast(-8))).toContain('≤ +8.0 dB average');
    const [head, verdict, check] = [...csvTable([{ ...atLeast(-8), deviceSeen: true }])][0].split(
      '\n',
    );
    expect(head).toMatch(/,remark,level_bound,lower_bound,upper_bound,bounds_limit,device_seen$/);
    expect(verdict).toMatch(/,true$/);
    expect(check).toMatch(/,lower,-8,5.98,0,$/);
  });
});

it('says when the device was not seen', () => {
  const result = { ...toneResult(-50), deviceSeen: false, headroomDb: null };
  expect(formatSummary(result, { color: false })).toMatch(/^PASS.*\n +The device was not seen/);
  expect(formatSummary(result, { color: false })).not.toContain('still free');
  expect(statusLine(result)).toContain('device-not-seen');
});
