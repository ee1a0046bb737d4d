import { beforeAll, expect, it } from 'vitest';
import { outcomeOf, type Outcome } from '../../bench/campaign/outcome.js';
import { playScene } from '../../bench/campaign/scene.js';
import { LEAST_DECIDED_SHARE, offencesOf, Tally } from '../../bench/campaign/tally.js';

const FIRST_SEED = Number(process.env.SEED ?? 0);
const SCENES = Number(process.env.RUNS ?? 300);

// prettier-ignore
const KINDS = [
  'tone', 'noise', 'pulses', 'steady', 'frames', 'spur', 'wideband', 'beside a step', 'metered',
  'radio', 'oscilloscope', 'record under 1 ms', 'cut burst', 'silent record', 'narrow window',
  'high floor', 'ambient line', 'ambient given', 'DC spike', 'image', 'interleave spur',
  'rails', 'roll-off', 'dead Q', 'gap', 'index jump', 'zero fill', 'not finite',
  'sweep', 'dwell under the period', 'own dwell',
  'RMS trace', 'peak trace', 'trace pair', 'peak scan', 'scan and finals',
  'other RBW', 'sparse points', 'slow trace', 'single sweep', 'merge',
];

const outcomes: Outcome[] = [];
const tally = new Tally();

beforeAll(async () => {
  for (let i = 0; i < SCENES; i++) outcomes.push(outcomeOf(await playScene(FIRST_SEED + i)));
  for (const outcome of outcomes) tally.add(outcome);
}, 400 * SCENES);

/** Each names its seed, for `npm run bench:campaign -- --replay SEED`. */
const offences = (kind: string) =>
  outcomes.flatMap(offencesOf).filter((line) => line.startsWith(kind));

it('passes nothing that is over its limit', () => {
  expect(offences('FALSE PASS')).toEqual([]);
});

it('fails nothing that is within its limit', () => {
  expect(offences('FALSE FAIL')).toEqual([]);
});

it('decides scenes with over 1 dB of margin on sound benches', () => {
  expect(tally.all.sound).toBeGreaterThan(SCENES / 8);
  expect(tally.decidedShare, offences('UNDECIDED').join('\n')).toBeGreaterThanOrEqual(
    LEAST_DECIDED_SHARE,
  );
});

it('draws every kind of scene, and meets every verdict', () => {
  expect(Object.keys(tally.byKind).sort()).toEqual(KINDS.toSorted());
  for (const verdict of ['pass', 'fail', 'inconclusive'] as const)
    expect(tally.all[verdict]).toBeGreaterThan(SCENES / 20);
});

it('plays the same scene from the same seed', async () => {
  for (const outcome of outcomes.slice(0, 5))
    expect(outcomeOf(await playScene(outcome.seed))).toEqual(outcome);
});
