import type { Result } from '../../src/index.js';
import { formatHz, formatRange } from '../../src/units.js';
import { dueOf, outcomeOf, truthsOf } from './outcome.js';
import { playScene } from './scene.js';
import { offencesOf } from './tally.js';

const fixed = (db: number | null | undefined): string => db?.toFixed(2) ?? 'none';
const listed = (names: readonly string[]): string => names.join(', ') || 'none';

function linesOf({ verdict, coverage, deviceSeen, reasons, warnings, checks }: Result): string[] {
  return [
    `${verdict} over ${listed(coverage.map(formatRange))}; device seen: ${deviceSeen}; warnings: ${listed(warnings.map(({ code }) => code))}`,
    ...reasons.map(({ code, message }) => `  ${code}: ${message}`),
    ...checks
      .filter((check) => check.status !== 'not-measured' || check.reasons.length > 0)
      .flatMap(({ id, status, frequencyHz, rbwHz, level, limit, marginDb, bounds, reasons }) => [
        `  ${id}: ${status}` +
          (frequencyHz && rbwHz
            ? ` at ${formatHz(frequencyHz, 7)} in ${formatHz(rbwHz)}, level ${fixed(level)}, limit ${fixed(limit)}, margin ${fixed(marginDb)}`
            : '') +
          (bounds ? `, bounds ${fixed(bounds.lower)} to ${fixed(bounds.upper)}` : ''),
        ...reasons.map(({ code, message }) => `    ${code}: ${message}`),
      ]),
  ];
}

/** Prints all of one scene, and says whether it offends. */
export async function replay(seed: number): Promise<boolean> {
  const scene = await playScene(seed);
  const { device, observations, result } = scene;
  const several = observations.flatMap(({ results }) => results).length > 1;
  const [due, outcome] = [dueOf(scene), outcomeOf(scene)];
  const lines = [
    `Device: ${device.description}`,
    ...observations.flatMap(({ kinds, description, sound, unmarked, results }) => [
      `Bench: [${kinds.join(', ')}] ${description}`,
      `  can fail: ${listed(sound.fail)}; can pass: ${listed(sound.pass)}; without a mark: ${listed(unmarked)}`,
      ...(several ? results.flatMap(linesOf).map((line) => `    ${line}`) : []),
    ]),
    ...truthsOf(scene).map(
      ({ id, leastDb, mostDb, upDb, downDb }) =>
        `Truth: ${id} is over its limit by at least ${fixed(leastDb)} dB in the coverage, and at most ${fixed(mostDb)} dB anywhere; scatter +${fixed(upDb)} −${fixed(downDb)} dB`,
    ),
    `Due: ${due ? `${due.status} of ${listed(due.checks)}` : 'no decision'}`,
    `Result: ${linesOf(result).join('\n')}`,
    `Excused: ${listed(outcome.excused)}`,
    ...offencesOf(outcome),
  ];
  console.log(lines.join('\n'));
  return offencesOf(outcome).length > 0;
}
