// The detectors' speed and memory, beside GNU Radio's and other FFTs'. It takes about seven minutes.
//   npm run bench              everything, into bench/results/detectors.json
//   npm run bench -- 'peak'    only the pipeline rows that match, such as 'RMS and peak wasm 1'
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { fallbackReason, nativeBackends, wasmBackend } from '../src/engines/select.js';
import { ourFft, pffft, tensorflowFft, type FftWork } from './detectors/fft.js';
import { measureRatio, measureRow, type Row, type Setting } from './detectors/pipeline.js';
import { analyzeSeconds, commandSeconds, gnuRadio, memoryOf } from './detectors/processes.js';
import { figureOf, perSecond, type Figure } from './support/statistics.js';
import type { InputName, WorkName } from './detectors/workloads.js';
import { reportBudgets, type Budget } from './support/budgets.js';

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
const mega = ({ median, spread }: Figure): string =>
  `${Number((median / 1e6).toPrecision(3))} ±${(50 * spread).toFixed(0)}%`;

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
  console.log(`${'Work, engine, threads, stream in MS/s, input'.padEnd(50)}MS/s`);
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

async function measureAll(rows: readonly Row[]): Promise<void> {
  const rate = (name: string): number =>
    rows.find((row) => nameOf(row) === name)?.rateHz.median ?? NaN;
  const atLeast = (what: string, value: number, floor: number): Budget => [
    what,
    value.toPrecision(3),
    `at least ${floor}`,
    value >= floor,
  ];
  const under = (what: string, value: number, ceiling: number): Budget => [
    what,
    value.toPrecision(3),
    `under ${ceiling}`,
    value < ceiling,
  ];
  const holds = (name: string, floor: number): Budget =>
    atLeast(`${name}, MS/s`, rate(name) / 1e6, floor);
  const ratio = (name: string, over: string, floor: number): Budget => {
    const [a, b] = [name, over].map((wanted) => rows.find((row) => nameOf(row) === wanted));
    const median = a && b ? measureRatio(a, b, 9, TRIAL_SECONDS / 2).median : NaN;
    return atLeast(`${name} ÷ ${over}`, median, floor);
  };

  const ffts = { 1024: await measureFfts(1024), 16384: await measureFfts(16384) };
  const peer = gnuRadio(TRIALS);
  console.log(
    peer
      ? `GNU Radio ${peer.version}: RMS ${mega(peer.rms)} MS/s, envelopes ${mega(peer.envelopes)} MS/s`
      : 'GNU Radio is not installed, so it is left out.',
  );
  const scope = analyzeSeconds(TRIALS, 40, '--format ri16_le --rate 20G');
  const file = analyzeSeconds(TRIALS, 1000, '--format cs16 --rate 245.76M --center 6.5G');
  console.log(`analyze, 1 GB of int16 I/Q at 245.76 MS/s: ${file.median.toFixed(2)} s`);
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
    ...(peer
      ? [
          atLeast(`${rms} ÷ GNU Radio`, rate(rms) / peer.rms.median, 4),
          atLeast(`${quasiPeak} ÷ GNU Radio`, rate(quasiPeak) / peer.envelopes.median, 10),
        ]
      : []),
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
    version: 1,
    machine,
    rows,
    ffts,
    gnuRadio: peer,
    scope,
    file,
    help,
    memory,
  };
  mkdirSync('bench/results', { recursive: true });
  writeFileSync('bench/results/detectors.json', JSON.stringify(results, null, 2));
}

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}. ${fallbackReason() ?? ''}`,
);
const rows = measureRows(new RegExp(process.argv[2] ?? '', 'i'));
if (!process.argv[2]) await measureAll(rows);
