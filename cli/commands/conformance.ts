import { Option, type Command } from 'commander';
import { padCells } from '../../sinks/terminal/text.js';
import { grade, SUITES, type Grade } from '../../src/conformance/point.js';
import type { EngineOptions } from '../../src/engines/engine.js';
import { EXIT_STATUS } from '../exit.js';
import { addEngineOptions, noteFallback } from '../options/engine-options.js';

interface ConformanceFlags extends EngineOptions {
  readonly export?: string;
  readonly score?: string;
  readonly json?: boolean;
}

const AFTER_HELP = `
Examples:
  limitline conformance
  limitline conformance --export signals
  limitline conformance --score signals/targets.csv

Exit status: 0 all within tolerance, 1 a miss, 3 error.`;

async function gradeOurs({ engine, threads }: EngineOptions): Promise<Grade[]> {
  await noteFallback({ engine });
  const { cisprAverage, cisprPeak, gradeDetector, peakWindows, quasiPeak, rmsBins } =
    await import('../../operators/index.js');
  const options = { engine, threads };
  const detectors = {
    'quasi-peak': quasiPeak(options),
    'cispr-average': cisprAverage(options),
    'cispr-peak': cisprPeak(options),
    rms: rmsBins(options),
    gnss: rmsBins({ ...options, rbwHz: 1e3 }),
    peak: peakWindows(options),
  };
  const grades: Grade[] = [];
  for (const suite of SUITES) grades.push(...(await gradeDetector(suite, detectors[suite])));
  return grades;
}

async function gradeTheirs(path: string): Promise<Grade[]> {
  const { loadReadings } = await import('../../sources/conformance-readings.js');
  const { points, readings } = await loadReadings(path);
  return grade(points, readings);
}

function format(grades: readonly Grade[]): string {
  const figure = (db: number): string => (Number.isNaN(db) ? 'none' : db.toFixed(2));
  const rows = grades.map(
    ({ id, relativeTo, readingDb, targetDb, toleranceDb, marginDb, basis, passed }) => [
      passed ? 'ok' : 'MISS',
      id,
      figure(readingDb),
      figure(targetDb),
      relativeTo ? 'dB' : 'dBFS',
      `±${toleranceDb.toFixed(1)}`,
      figure(marginDb),
      basis,
    ],
  );
  const headings = [
    '',
    'Point',
    'Reading',
    'Target',
    'Unit',
    'Tolerance',
    'Margin',
    'Tolerance from',
  ];
  const lines = padCells([headings, ...rows], [2, 3, 5, 6]).map((cells) =>
    cells.join('  ').trimEnd(),
  );
  const misses = grades.filter(({ passed }) => !passed).length;
  return [
    ...lines,
    '',
    `${grades.length - misses} of ${grades.length} points are within tolerance.`,
    'The CISPR figures are second-hand, from sources that quote the standard.',
  ].join('\n');
}

async function conformance(flags: ConformanceFlags): Promise<void> {
  if (flags.export !== undefined) {
    const { exportConformance } = await import('../../sinks/conformance-export.js');
    const path = await exportConformance(flags.export);
    console.log(
      `Wrote the test signals and ${path}. Fill in its last column, and give it to --score.`,
    );
    return;
  }
  const grades = await (flags.score === undefined ? gradeOurs(flags) : gradeTheirs(flags.score));
  console.log(flags.json ? JSON.stringify(grades, null, 2) : format(grades));
  process.exitCode = EXIT_STATUS[grades.every(({ passed }) => passed) ? 'pass' : 'fail'];
}

export function define(command: Command): void {
  command
    .description(
      'Run the CISPR 16-1-1, RMS and peak tests through the detectors, or grade another detector.',
    )
    .addOption(
      new Option(
        '--export <folder>',
        'write the test signals as SigMF, with a table of targets',
      ).conflicts(['score', 'json', 'engine', 'threads']),
    )
    .addOption(
      new Option('--score <file>', "grade a CSV of another detector's readings").conflicts([
        'engine',
        'threads',
      ]),
    )
    .option('--json', 'print the grades as JSON');
  addEngineOptions(command).addHelpText('after', AFTER_HELP).action(conformance);
}
