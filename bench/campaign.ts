// Judges drawn devices on drawn benches, and holds each verdict against the scene's closed form.
//   npm run bench:campaign                      20,000 scenes, in two processes
//   npm run bench:campaign -- --count 500       fewer; --first SEED and --processes N also apply
//   npm run bench:campaign -- --replay 1234     one scene: its truth, its checks and their reasons
import { fork } from 'node:child_process';
import { parseArgs } from 'node:util';
import { replay } from './campaign/replay.js';
import { offencesOf, Tally } from './campaign/tally.js';
import { UNMARKED } from './campaign/unmarked.js';
import type { Reply } from './campaign/worker.js';
import { reportBudgets } from './support/budgets.js';

function wholeNumber(name: string, text: string, least: number): number {
  if (/^\d{1,8}$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`--${name} is ${text}; it must be a whole number from ${least} to 99999999.`);
}

/** Feeds one process from `seeds`, which the others share, until none is left. */
function work(seeds: Iterator<number>, onReply: (reply: Reply) => void): Promise<void> {
  const child = fork(new URL('campaign/worker.ts', import.meta.url));
  return new Promise((resolve, reject) => {
    let next: IteratorResult<number>;
    const feed = (): void => {
      next = seeds.next();
      if (next.done) child.disconnect();
      else child.send(next.value);
    };
    child.on('message', (reply: Reply) => {
      onReply(reply);
      feed();
    });
    child.on('error', reject);
    child.on('exit', () =>
      next.done ? resolve() : reject(new Error(`A process ended in scene ${next.value}.`)),
    );
    feed();
  });
}

async function campaign(first: number, count: number, processes: number): Promise<void> {
  const seeds = Array.from({ length: count }, (_, i) => first + i).values();
  const tally = new Tally();
  let errors = 0;
  const onReply = (reply: Reply): void => {
    if ('error' in reply) {
      errors++;
      return console.log(`ERROR ${reply.seed}: ${reply.error}`);
    }
    tally.add(reply);
    for (const line of offencesOf(reply)) console.log(line);
  };
  const startMs = performance.now();
  await Promise.all(Array.from({ length: processes }, () => work(seeds, onReply)));

  const kinds = Object.entries(tally.byKind).sort(([a], [b]) => a.localeCompare(b));
  console.table({ ...Object.fromEntries(kinds), all: tally.all });
  console.log('Wrong, from faults that leave no mark and are not declared:');
  for (const [name, { what }] of Object.entries(UNMARKED))
    console.log(`${String(tally.excused[name] ?? 0).padStart(6)}  ${name}: ${what}`);
  console.log('Undecided on sound benches:');
  for (const [code, scenes] of Object.entries(tally.reasons).sort((a, b) => b[1] - a[1]))
    console.log(`${String(scenes).padStart(6)}  ${code}`);
  const seconds = (performance.now() - startMs) / 1000;
  console.log(`${count} scenes from seed ${first}, in ${seconds.toFixed(1)} s.`);
  reportBudgets([...tally.budgets, ['Scenes that threw', `${errors}`, '0', errors === 0]]);
}

const { values } = parseArgs({
  options: {
    count: { type: 'string', default: '20000' },
    first: { type: 'string', default: '0' },
    processes: { type: 'string', default: '2' },
    replay: { type: 'string' },
  },
});
if (values.replay === undefined) {
  await campaign(
    wholeNumber('first', values.first, 0),
    wholeNumber('count', values.count, 1),
    wholeNumber('processes', values.processes, 1),
  );
} else if (await replay(wholeNumber('replay', values.replay, 0))) process.exitCode = 1;
