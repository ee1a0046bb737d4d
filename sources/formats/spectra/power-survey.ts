import { MAX_FREQUENCY_HZ } from '../../../src/model/block.js';
import { detectDialect, parseRow, type Row } from '../../text/rows.js';
import { damaged, requireCount } from '../containers/checks.js';
import { textRows } from '../containers/text-stream.js';
import type { FileFormat, OpenFile, Spectra } from '../format.js';
import { requirePoints, risingPoints } from './analyser.js';

/** One tuning, with the highest level that each of its bins has had. */
interface Hop {
  readonly lowHz: number;
  readonly highHz: number;
  readonly stepHz: number;
  readonly levels: number[];
}

/** After the date, the time, the lowest and highest frequency, the step and the sample count. */
const FIRST_LEVEL = 6;
const MAX_HOPS = 200_000;
/** A title or headings may stand above the first row. */
const LINES_TO_RECOGNISE = 8;

function isHop({ numbers }: Row): boolean {
  const [lowHz, highHz, stepHz] = numbers.slice(2);
  return (
    numbers.length > FIRST_LEVEL &&
    lowHz >= 0 &&
    highHz > lowHz &&
    highHz <= MAX_FREQUENCY_HZ &&
    stepHz > 0 &&
    stepHz < Infinity
  );
}

/** A spreadsheet may have respelled the date and the time, so the numbers decide. */
function startsWithHops({ text = '', name }: OpenFile): boolean {
  const lines = text.split('\n', LINES_TO_RECOGNISE).filter((line) => /\d{5}/.test(line));
  const dialect = detectDialect(lines, name);
  return lines.some((line) => {
    const row = parseRow(line, 0, dialect);
    const [lowHz, highHz, stepHz] = row.numbers.slice(2);
    const bins = (highHz - lowHz) / stepHz;
    const fits = Math.abs(row.numbers.length - FIRST_LEVEL - bins) <= 2;
    return isHop(row) && highHz >= 1e4 && (fits || /^\d\d?:\d\d:\d\d/.test(row.cells[1]));
  });
}

/** Sweeps repeat for as long as the program ran, so they are held, not kept. */
async function readHops(file: OpenFile, onWarning?: (message: string) => void): Promise<Hop[]> {
  const hops = new Map<string, Hop>();
  let points = 0;
  let broken: Row | undefined;
  for await (const rows of textRows(file)) {
    for (const row of rows) {
      if (!isHop(row)) {
        if (hops.size > 0 && /^\d/.test(row.cells[0])) broken ??= row;
        continue;
      }
      if (broken) throw damaged(file, `line ${broken.line} is not a range with its levels`);
      const [lowHz, highHz, stepHz] = row.numbers.slice(2);
      const key = `${lowHz} ${highHz} ${stepHz}`;
      const hop = hops.get(key) ?? { lowHz, highHz, stepHz, levels: [] };
      hops.set(key, hop);
      points += Math.max(0, row.numbers.length - FIRST_LEVEL - hop.levels.length);
      requirePoints(file, points);
      requireCount(file, 'number of tunings', hops.size, [1, MAX_HOPS]);
      row.numbers.slice(FIRST_LEVEL).forEach((level, i) => {
        hop.levels[i] = Math.max(
          hop.levels[i] ?? -Infinity,
          Number.isNaN(level) ? -Infinity : level,
        );
      });
    }
  }
  if (broken) onWarning?.(`${file.name} is cut short in its last row, which was left out.`);
  return [...hops.values()].sort((a, b) => a.lowHz - b.lowHz);
}

/** Hops that touch and have one step make one spectrum. */
function runsOf(hops: readonly Hop[]): Hop[][] {
  const runs: Hop[][] = [];
  hops.forEach((hop, i) => {
    const before = hops[i - 1];
    if (before?.stepHz === hop.stepHz && hop.lowHz <= before.highHz + 2 * hop.stepHz)
      runs[runs.length - 1].push(hop);
    else runs.push([hop]);
  });
  return runs;
}

/** hackrf_sweep's bins tile their range. rtl_power's start on its edge, and run past the other. */
function binsHz({ lowHz, highHz, stepHz, levels }: Hop): number[] {
  const tiled = levels.length === Math.round((highHz - lowHz) / stepHz);
  return levels.map((_, i) => Math.min(highHz, lowHz + (tiled ? i + 0.5 : i) * stepHz));
}

function spectrumOf(run: readonly Hop[]): Spectra['spectra'] {
  const points = risingPoints(
    run.flatMap(binsHz),
    run.flatMap(({ levels }) => levels),
  );
  return points
    ? [{ ...points, detector: null, rbwHz: run[0].stepHz, unit: 'dB', survey: true }]
    : [];
}

export const powerSurvey: FileFormat = {
  name: 'rtl_power or hackrf_sweep CSV',
  matches: startsWithHops,
  async open(file, { onWarning }) {
    const parts = runsOf(await readHops(file, onWarning)).flatMap(spectrumOf);
    const sweepPoints = parts.reduce((sum, { levels }) => sum + levels.length, 0);
    return { kind: 'spectra', spectra: parts.map((part) => ({ ...part, sweepPoints })) };
  },
};
