import type { Budget } from '../support/budgets.js';
import type { Outcome } from './outcome.js';

export const LEAST_DECIDED_SHARE = 0.95;

const noCounts = (): Counts => ({
  scenes: 0,
  pass: 0,
  fail: 0,
  inconclusive: 0,
  'false pass': 0,
  'false fail': 0,
  sound: 0,
  decided: 0,
});

type Counts = Record<
  'scenes' | Outcome['verdict'] | 'false pass' | 'false fail' | 'sound' | 'decided',
  number
>;

function count(counts: Counts, outcome: Outcome): void {
  counts.scenes++;
  counts[outcome.verdict]++;
  if (outcome.falsePasses.length > 0) counts['false pass']++;
  if (outcome.falseFails.length > 0) counts['false fail']++;
  if (outcome.decided !== undefined) counts.sound++;
  if (outcome.decided) counts.decided++;
}

/** Counts outcomes, and keeps none of them. */
export class Tally {
  readonly all = noCounts();
  readonly byKind: Record<string, Counts> = {};
  readonly excused: Record<string, number> = {};
  readonly reasons: Record<string, number> = {};

  get decidedShare(): number {
    return this.all.decided / this.all.sound;
  }

  get budgets(): Budget[] {
    const { all, decidedShare } = this;
    return [
      ['False passes', `${all['false pass']}`, '0', all['false pass'] === 0],
      ['False fails', `${all['false fail']}`, '0', all['false fail'] === 0],
      [
        'Decided on sound benches',
        `${(100 * decidedShare).toFixed(1)}% of ${all.sound}`,
        `at least ${100 * LEAST_DECIDED_SHARE}%`,
        decidedShare >= LEAST_DECIDED_SHARE,
      ],
    ];
  }

  add(outcome: Outcome): void {
    count(this.all, outcome);
    for (const kind of outcome.kinds) count((this.byKind[kind] ??= noCounts()), outcome);
    for (const name of outcome.excused) this.excused[name] = (this.excused[name] ?? 0) + 1;
    for (const code of outcome.reasons) this.reasons[code] = (this.reasons[code] ?? 0) + 1;
  }
}

/** One line for each way in which a scene offends. */
export function offencesOf(outcome: Outcome): string[] {
  const { seed, description, falsePasses, falseFails, decided, reasons } = outcome;
  return [
    ...falsePasses.map((text) => `FALSE PASS ${seed}: ${text}`),
    ...falseFails.map((text) => `FALSE FAIL ${seed}: ${text}`),
    ...(decided === false ? [`UNDECIDED ${seed}: ${reasons.join(', ')}`] : []),
  ].map((head) => `${head} | ${description}`);
}
