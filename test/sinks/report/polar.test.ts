import { expect, it } from 'vitest';
import { csvTable } from '../../../sinks/report/csv.js';
import { htmlReport } from '../../../sinks/report/html.js';
import { polarCharts } from '../../../sinks/report/polar-charts.js';
import { drawPolar } from '../../../sinks/report/polar.js';
import { formatSummary } from '../../../sinks/terminal/summary.js';
import { captured, judged, mhz, sampled, tone, toneTrace } from '../../support/traces.js';

const at = (azimuthDeg: number, level: number, label?: string, more = {}) =>
  captured([tone(level, more)], { azimuthDeg, label });
const drawn = (...captures: Parameters<typeof judged>) =>
  drawPolar(polarCharts(judged(...captures))[0]).text;
const joinsIn = (svg: string) =>
  /<path d="([^"]*)" fill="none" stroke="#12459c"/.exec(svg)![1].split('M').length - 1;

it('draws a level outside the circle only if it is over the limit', () => {
  const svg = drawn(at(0, -45), at(90, -40), at(180, -41.3));
  const limit = Number(/class="limit" r="([\d.]+)"/.exec(svg)![1]);
  const lengths = [...svg.matchAll(/rotate\(\d+\) translate\(0 -([\d.]+)\)/g)].map(([, r]) =>
    Number(r),
  );
  expect(lengths.map((length) => Math.sign(Math.round(length - limit)) + 0)).toEqual([-1, 1, 0]);
  expect(svg).toMatch(/rotate\(90\)[^/]*\/><circle class="worst"/);
});

it('closes a whole turn, but no arc and no angle that was not measured', () => {
  const pending = captured([], { azimuthDeg: 90, phase: 'sweeping' });
  expect(joinsIn(drawn(...[0, 90, 180, 270].map((deg) => at(deg, -50))))).toBe(4);
  expect(joinsIn(drawn(...[-30, 0, 30].map((deg) => at(deg, -50))))).toBe(2);
  const svg = drawn(pending, ...[0, 180, 270].map((deg) => at(deg, -50)));
  expect([joinsIn(svg), svg]).toEqual([2, expect.stringContaining('Not measured')]);
});

it('marks a bound, and plots margins where the limits differ', () => {
  // 1.7 GHz has a limit of −70 dBm, so this is 5 dB under it.
  const other = toneTrace({ ...mhz(1690, 1710), tones: [[1703e6, -75]] });
  const lossy = at(0, -50, undefined, { health: sampled({}, { gaps: 1 }) });
  const [chart] = polarCharts(judged(lossy, captured([other], { azimuthDeg: 90 })));
  expect(chart.limit?.value).toBe(0);
  expect(chart.series[0].points).toMatchObject([
    { value: expect.closeTo(-8.7, 1), bound: 'lower' },
    { value: expect.closeTo(-5, 1), bound: undefined, worst: true },
  ]);
});

it('names the worst angle in the summary, the CSV and the report, with labels as text', () => {
  const result = judged(at(0, -50, '<i>'), at(90, -40, '<i>'));
  expect(formatSummary(result)).toContain('Worst angle: 90° (<i>), of 2 measured.');
  const rows = [...csvTable([result])].join('').split('\n');
  expect(rows[0]).toMatch(/,azimuth_deg$/);
  expect(rows.filter((row) => /^(verdict|angle)/.test(row))).toEqual([
    expect.stringMatching(/^verdict.*,90$/),
    expect.stringMatching(/^angle.*,pass,.*,-50,.*,0$/),
    expect.stringMatching(/^angle.*,fail,.*,-40,.*,worst,.*,90$/),
  ]);
  expect([...csvTable([judged(tone(-50))])][0]).not.toContain('azimuth');
  expect(htmlReport([result])).toContain('Levels by angle');
  expect(htmlReport([result])).not.toContain('<i>');
});
