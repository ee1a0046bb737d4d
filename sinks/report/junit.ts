import type { Check, CheckStatus, Result } from '../../src/model/result.js';
import * as words from '../wording.js';
import { markup, type Markup } from './markup.js';

interface TestCase {
  readonly name: string;
  readonly status: CheckStatus;
  readonly lines: readonly string[];
}

/** Inconclusive is an error, as a skipped test would leave a pipeline green. */
const ELEMENTS = { fail: 'failure', inconclusive: 'error', 'not-measured': 'skipped' } as const;

function checkCase(check: Check, result: Result): TestCase {
  const { id, clause, status, level, limit, marginDb, frequencyHz, finding, reasons } = check;
  const figures = [
    level !== null &&
      `${words.levelText(check, result)} ${words.unitName(result.unit)} at ${words.frequencyText(frequencyHz)}`,
    limit !== null && `limit ${words.decibels(limit)}`,
    marginDb !== null && `margin ${words.marginText(check, result)} dB`,
  ];
  const lines = [
    finding ?? figures.filter(Boolean).join(', '),
    ...reasons.map(({ code, message }) => `${code}: ${message}`),
    words.boundsSentence(check, result),
  ];
  return { name: `${id} (${clause})`, status, lines: lines.filter(Boolean) };
}

/** The verdict is a case of its own, as it can be inconclusive while no check is. */
function casesOf(result: Result): TestCase[] {
  const simulated = result.simulated ? [words.SIMULATED] : [];
  const verdict = [`${words.verdictWord(result)}.`, ...words.headline(result), ...simulated];
  return [
    { name: 'verdict', status: result.verdict, lines: verdict },
    ...result.checks.map((check) => checkCase(check, result)),
    {
      name: 'complete',
      status: result.complete ? 'pass' : 'not-measured',
      lines: result.missing.map(({ message }) => message),
    },
  ];
}

function counts(cases: readonly TestCase[]): Markup {
  const count = (status: CheckStatus): number => cases.filter((c) => c.status === status).length;
  return markup`tests="${cases.length}" failures="${count('fail')}" errors="${count('inconclusive')}" skipped="${count('not-measured')}"`;
}

function testCase({ name, status, lines }: TestCase, className: string): Markup {
  const text = lines.join('\n');
  const message = lines.slice(0, 2).join(' ') || words.statusWord(status);
  const body =
    status === 'pass'
      ? markup`<system-out>${text}</system-out>`
      : markup`<${ELEMENTS[status]} message="${message}">${text}</${ELEMENTS[status]}>`;
  return markup`    <testcase classname="${className}" name="${name}">${body}</testcase>\n`;
}

/** JUnit XML: a suite for each class, and a case for each check. */
export function junitXml(results: readonly Result[]): string {
  const cases = results.map(casesOf);
  const suites = results.map(
    (
      result,
      i,
    ) => markup`  <testsuite name="${result.class}${result.simulated && ' (simulated)'}" ${counts(cases[i])}>
    <properties>
      <property name="standard" value="${result.limits.standard}"/>
      <property name="limitline" value="${result.softwareVersion}"/>
    </properties>
${cases[i].map((one) => testCase(one, result.class))}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="limitline" ${counts(cases.flat())}>
${suites}</testsuites>
`.text;
}
