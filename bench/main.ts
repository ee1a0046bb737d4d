// Speed and memory, beside GNU Radio's and other FFTs'.
//   npm run bench              everything, into bench/results/detectors.json; about 13 minutes
//   npm run bench -- command   only the whole command, whose figures are the README's
//   npm run bench -- 'peak'    only the rows in memory that match, such as 'RMS and peak wasm 1'
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { fallbackReason, nativeBackends, wasmBackend } from '../src/engines/select.js';
import { measureCommands } from './command/whole-commands.js';
import { ourFft, pffft, tensorflowFft, type FftWork } from './detectors/fft.js';
import { measureRatio, measureRow, type Row, type Setting } from './detectors/pipeline.js';
import { analyzeSeconds, commandSeconds, memoryOf } from './detectors/processes.js';
import { figureOf, mega, perSecond, type Figure } from './support/statistics.js';
import type { InputName, WorkName } from './detectors/workloads.js';
import { atLeast, reportBudgets, under, type Budget } from './support/budgets.js';

const TRIALS = 5;
const TRIAL_SECONDS = 0.3;

const SPANS: [WorkName, number[], InputName[]?][] = [
  ['RMS and peak', [20e6, 61.44e6, 245.76e6, 624e6]],
  ['RMS', [61.44e6, 624e6]],
  ['Peak', [61.44e6, 624e6]],
  ['Quasi-peak', [20e6, 122.88e6, 581.25e6]],
  ['Quasi-peak, unsettled', [122.88e6]],
  ['GNSS', [20e6, 61.44e6]],
  ['RMS and peak', [61.44e6], ['silence', 'float noise', 'faint floats', 'even pulses']],
  ['Quasi-peak', [20e6], ['silence', 'float noise', 'faint floats']],
];

const engines = fallbackReason() ? (['wasm'] as const) : (['wasm', 'native'] as const);
const nameOf = ({ work, engine, threads, sampleRateHz, input }: Setting): string =>
  `${work} ${engine} ${threads} ${sampleRateHz / 1e6} ${input}`;

function measureRows(only: RegExp): Row[] {
  const settings = SPANS.flatMap(([work, rates, inputs = ['noise']]) =>
    engines.flatMap((engine) =>
      rates.flatMap((sampleRateHz) =>
        inputs.flatMap((input) =>
          [1, 2].map((threads) => ({ work, engine, threads, sampleRateHz, input })),
        ),
      ),
    ),
  );
  console.log(`${'In memory: work, engine, threads, stream, input'.padEnd(50)}MS/s`);
  return settings
    .filter((setting) => only.test(nameOf(setting)))
    .map((setting) => {
      const row = measureRow(setting, TRIALS, TRIAL_SECONDS);
      console.log(`${nameOf(row).padEnd(50)}${mega(row.rateHz)}`);
      return row;
    });
}

async function measureFfts(length: number): Promise<Record<string, Figure>> {
  const natives = fallbackReason() ? [] : nativeBackends();
  const works: [string, FftWork][] = [
    ...[...natives, wasmBackend()].map((backend): [string, FftWork] => [
      `limitline ${backend.kind === 'native' ? backend.instructionSet : 'wasm'}`,
      ourFft(backend, length),
    ]),
    ['pffft wasm', await pffft(length)],
    ['TensorFlow.js', tensorflowFft(length)],
  ];
  const figures = works.map(([name, work]) => {
    perSecond(TRIAL_SECONDS, work);
    const figure = figureOf(
      Array.from({ length: TRIALS }, () => perSecond(TRIAL_SECONDS / 3, work)),
    );
    console.log(`${`FFT of ${length}, ${name}`.padEnd(50)}${mega(figure)} million points a second`);
    return [name, figure] as const;
  });
  return Object.fromEntries(figures);
}

async function measureAll(): Promise<void> {
  const commands = await measureCommands();
  const rows = measureRows(/./);
  const rate = (name: string): number =>
    rows.find((row) => nameOf(row) === name)?.rateHz.median ?? NaN;
  const holds = (name: string, floor: number): Budget =>
    atLeast(`${name}, MS/s`, rate(name) / 1e6, floor);
  const ratio = (name: string, over: string, floor: number): Budget => {
    const [a, b] = [name, over].map((wanted) => rows.find((row) => nameOf(row) === wanted));
    const median = a && b ? measureRatio(a, b, 9, TRIAL_SECONDS / 2).median : NaN;
    return atLeast(`${name} ÷ ${over}`, median, floor);
  };

  const ffts = { 1024: await measureFfts(1024), 16384: await measureFfts(16384) };
  const scope = analyzeSeconds(TRIALS, 40, '--format ri16_le --rate 20G');
  const help = commandSeconds(TRIALS, '--help');
  const memory = [
    'RMS and peak wasm 1 61.44',
    'Quasi-peak wasm 1 20',
    'GNSS wasm 1 20',
    'RMS and peak native 2 624',
    'Quasi-peak native 2 581.25',
  ]
    .flatMap((name) => rows.filter((row) => nameOf(row) === `${name} noise`))
    .map((row) => ({
      name: nameOf(row),
      figures: memoryOf(row),
      ceilingMb: row.engine === 'wasm' ? 300 : 500,
    }));

  const [rms, quasiPeak] = [
    'RMS and peak native 2 245.76 noise',
    'Quasi-peak native 2 122.88 noise',
  ];
  reportBudgets([
    ...commands.budgets,
    holds('RMS and peak wasm 1 61.44 noise', 61.44),
    holds('Quasi-peak wasm 1 20 noise', 20),
    holds('GNSS wasm 1 20 noise', 20),
    holds(rms, 245.76),
    holds(quasiPeak, 122.88),
    ratio('RMS and peak wasm 2 61.44 noise', 'RMS and peak wasm 1 61.44 noise', 1.7),
    ratio('Quasi-peak wasm 2 122.88 noise', 'Quasi-peak wasm 1 122.88 noise', 1.7),
    // A twentieth is left for the spread between trials.
    ...engines.flatMap((engine) =>
      [`RMS and peak ${engine} 1 61.44`, `Quasi-peak ${engine} 1 20`].flatMap((name) => [
        ratio(`${name} silence`, `${name} noise`, 0.95),
        ratio(`${name} faint floats`, `${name} float noise`, 0.95),
      ]),
    ),
    under('analyze 1 ms at 20 GS/s, s', scope.median, 1),
    under('limitline --help, s', help.median, 0.2),
    ...memory.flatMap(({ name, figures: [usual, long], ceilingMb }) => [
      under(`${name}, MB`, long.residentMb, ceilingMb),
      under(`${name}, memory kept at 10 × the length`, long.keptMb / usual.keptMb, 1.1),
    ]),
  ]);
  const machine = {
    cpu: cpus()[0].model,
    cores: availableParallelism(),
    node: process.version,
    date: new Date(),
  };
  const results = {
    format: 'limitline-bench',
    version: 2,
    machine,
    commands: commands.rates,
    rows,
    ffts,
    scope,
    help,
    memory,
  };
  mkdirSync('bench/results', { recursive: true });
  writeFileSync('bench/results/detectors.json', JSON.stringify(results, null, 2));
}

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}. ${fallbackReason() ?? ''}`,
);
const [only] = process.argv.slice(2);
if (!only) await measureAll();
else if (only === 'command') reportBudgets((await measureCommands()).budgets);
else measureRows(new RegExp(only, 'i'));
