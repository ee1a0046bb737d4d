import type { Result } from '../../src/model/result.js';
import { SIMULATED } from '../wording.js';
import { Markup, markup, type Content } from './markup.js';
import { angles } from './sections/angles.js';
import { bandwidth } from './sections/bandwidth.js';
import { bench } from './sections/bench.js';
import { cessation } from './sections/cessation.js';
import { declarations, device } from './sections/device.js';
import { levels } from './sections/levels.js';
import { method, reproduction } from './sections/method.js';
import { aside } from './sections/parts.js';
import { notMeasured, summary, verdictBox } from './sections/summary.js';
import { STYLE } from './style.js';

type Section = readonly [title: string, content: Content];

const PRE_COMPLIANCE =
  'This is a pre-compliance measurement. It is not a certification, or a laboratory’s test report.';

/** Pages get parted from their report, so each one says it. */
const SIMULATED_PAGES = `@page { @top-center { content: "SIMULATED INPUT"; font: bold 8pt Helvetica, Arial, sans-serif; color: #5b3fa8; } }`;

function sectionsOf(results: readonly Result[]): Section[] {
  const forEachClass = (title: string, section: (result: Result) => Content): Section[] =>
    results.map((result) => [
      results.length > 1 ? `${title}: ${result.class}` : title,
      section(result),
    ]);
  const sections: Section[] = [
    ...forEachClass('Summary by clause', summary),
    ...forEachClass('What was not measured', notMeasured),
    ['Device under test', device(results)],
    ['Bench and calibration', bench(results)],
    ['Bandwidth', bandwidth(results)],
    ...forEachClass('Emission levels', levels),
    ...forEachClass('Levels by angle', angles),
    ...forEachClass('End of transmission', cessation),
    ...forEachClass('Declarations', declarations),
    ['Method', method(results)],
    ['To reproduce this report', reproduction(results)],
  ];
  return sections.filter(([, content]) => content);
}

function subjectOf({ device: declared, captures }: Result): string {
  const name = [declared?.name, declared?.model].filter(Boolean).join(', ');
  const [first, ...rest] = captures.filter(({ ambient }) => !ambient);
  const others = rest.filter((each) => each.azimuthDeg === undefined || each.name !== first.name);
  return (
    name || `${first?.name ?? 'No capture'}${others.length ? ` and ${others.length} more` : ''}`
  );
}

/** One measurement under one or more classes, as a page that needs no script and no other file. */
export function htmlReport(results: readonly Result[]): string {
  const subject = subjectOf(results[0]);
  const simulated = results.some((result) => result.simulated);
  const days = results[0].captures.flatMap(({ measuredAt }) => measuredAt?.slice(0, 10) ?? []);
  const day = days.sort().at(-1);
  const sections = sectionsOf(results).map(
    ([title, content], i) => markup`<section><h2>${i + 1}. ${title}</h2>\n${content}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="limitline ${results[0].softwareVersion}">
<title>Pre-compliance report: ${subject}</title>
<style>${new Markup(STYLE + (simulated ? SIMULATED_PAGES : ''))}</style>
</head>
<body>
<header>
<h1>Emissions pre-compliance report</h1>
<p class="subtitle">${subject}${day && ` · ${day}`}</p>
${simulated && markup`<p class="simulated">${SIMULATED}</p>`}
${results.map(verdictBox)}${aside(PRE_COMPLIANCE)}</header>
<main>
${sections}</main>
</body>
</html>
`.text;
}
