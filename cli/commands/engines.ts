import type { Command } from 'commander';
import { padCells } from '../../sinks/terminal/text.js';
import type { EngineStatus } from '../actions/engine-survey.js';
import { threadsOption } from '../options/engine-options.js';

interface EnginesFlags {
  readonly build?: boolean;
  readonly buildTfjs?: boolean;
  readonly threads?: number;
  readonly json?: boolean;
}

function rate(hz: number | null): string {
  return hz === null ? '' : `${Number((hz / 1e6).toPrecision(3))} MS/s`;
}

function format(statuses: readonly EngineStatus[]): string {
  const rows = statuses.map((status) => [
    status.name + (status.default ? ' (default)' : ''),
    status.runsOn ?? 'missing',
    `${status.threads ?? ''}`,
    rate(status.rmsAndPeakRateHz),
    rate(status.quasiPeakRateHz),
  ]);
  const table = padCells(
    [['Engine', 'Runs on', 'Threads', 'RMS and peak', 'Quasi-peak'], ...rows],
    [2, 3, 4],
  );
  const reasons = statuses
    .flatMap(({ missing, fallback }) => missing ?? fallback ?? [])
    .flatMap((reason) => ['', reason]);
  return [...table.map((cells) => cells.join('  ').trimEnd()), ...reasons].join('\n');
}

async function engines({ build, buildTfjs, threads, json }: EnginesFlags): Promise<void> {
  if (build) await (await import('../../src/engines/native-addon.js')).buildAddon();
  if (buildTfjs) {
    const { buildTfjsNode } = await import('../../src/engines/tfjs/node-build.js');
    await buildTfjsNode((folder) => console.error(`Building tfjs-node in ${folder}`));
  }
  const { surveyEngines } = await import('../actions/engine-survey.js');
  const statuses = surveyEngines(threads);
  console.log(json ? JSON.stringify(statuses, null, 2) : format(statuses));
}

export function define(command: Command): void {
  command
    .description('List the engines, why any is missing, and the sample rate that each holds here.')
    .option('--build', 'first compile the native engine, with GCC or Clang')
    .option('--build-tfjs', 'first set tfjs-node up from conda-forge and npm, with a C++ compiler')
    .addOption(threadsOption())
    .option('--json', 'print the list as JSON')
    .addHelpText('after', '\nExample:\n  limitline engines --build')
    .action(engines);
}
