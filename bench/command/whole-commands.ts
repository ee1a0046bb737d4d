import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atLeast, under, type Budget } from '../support/budgets.js';
import { figureOf, mega, median, type Figure } from '../support/statistics.js';
import { trialsIn, WORK, type Outcome } from './trials.js';

const ROUNDS = 5;

const OVER_GNU_RADIO = { 'Quasi-peak': 10, RMS: 2.5, 'RMS and peak': 2 };
const TFJS_RATE_HZ = { 'Quasi-peak': 2.4e6, RMS: 10e6, 'RMS and peak': 2.4e6 };

type Outcomes = Map<string, Outcome[]>;

/** The trials take turns, so that the machine's own drift cancels in their ratios. */
async function runRounds(): Promise<Outcomes> {
  const folder = mkdtempSync(join(tmpdir(), 'limitline-'));
  try {
    const trials = trialsIn(folder);
    const outcomes: Outcomes = new Map([...trials.keys()].map((name) => [name, []]));
    for (let round = 0; round < ROUNDS; round++)
      for (const [name, trial] of trials) outcomes.get(name)?.push(await trial());
    return outcomes;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A budget whose trial could not run here is left out. */
function budgetsOf(outcomes: Outcomes): Budget[] {
  const middle = (name: string, of: (outcome: Outcome, round: number) => number): number =>
    median(outcomes.get(name)?.map(of) ?? [NaN]);
  const ratio = (name: string, over: string): number =>
    middle(name, ({ rateHz }, round) => rateHz / Number(outcomes.get(over)?.[round].rateHz));
  const share = (name: string, over: string, floor: number): Budget =>
    atLeast(`${name} ÷ ${over}`, ratio(name, over), floor);
  const eachWork = (Object.keys(WORK) as (keyof typeof WORK)[]).flatMap((work) => [
    share(work, `${work}, GNU Radio`, OVER_GNU_RADIO[work]),
    share(`${work}, wasm`, `${work}, 2 threads`, 0.4),
    under(
      `${work}, time on one core of two`,
      middle(`${work}, 2 threads`, ({ cores }) => 2 - Number(cores)),
      0.1,
    ),
    // Karp and Flatt: the serial share at which Amdahl's law gives the measured gain.
    under(`${work}, serial share`, 2 / ratio(`${work}, 2 threads`, `${work}, 1 thread`) - 1, 0.1),
    under(
      `${work}, cores on 1 thread`,
      middle(`${work}, 1 thread`, ({ cores }) => Number(cores)),
      1.15,
    ),
    atLeast(
      `${work}, tfjs-node, MS/s`,
      middle(`${work}, tfjs-node`, ({ rateHz }) => rateHz / 1e6),
      TFJS_RATE_HZ[work] / 1e6,
    ),
  ]);
  const floors = { tag: 0.8, pulses: 0.5, live: 0.8, library: 0.95 };
  const others = Object.entries(floors).map(([name, floor]) =>
    share(`RMS and peak, ${name}`, 'RMS and peak', floor),
  );
  return [...eachWork, ...others].filter(([, figure]) => figure !== 'NaN');
}

/** Times `analyze` on files, from its start to its exit, and prints the rates. */
export async function measureCommands(): Promise<{
  rates: Record<string, Figure>;
  budgets: Budget[];
}> {
  const outcomes = await runRounds();
  const rates: Record<string, Figure> = {};
  console.log(`${'Whole command'.padEnd(50)}MS/s`);
  for (const [name, own] of outcomes) {
    rates[name] = figureOf(own.map(({ rateHz }) => rateHz));
    console.log(`${name.padEnd(50)}${mega(rates[name])}`);
  }
  return { rates, budgets: budgetsOf(outcomes) };
}
