import type { Command } from 'commander';
import { worstVerdict } from '../../src/model/status.js';
import { EXIT_STATUS } from '../exit.js';
import { listOf, numberIn } from '../options/arguments.js';

interface Flags {
  readonly tolerance: number;
  readonly class?: string[];
  readonly json?: boolean;
}

const EXAMPLE = `
Example:
  limitline compare release.json candidate.json --tolerance 0.5

Exit status: 0 no worse, 1 worse, 2 inconclusive, 3 error.`;

async function compare(beforePath: string, afterPath: string, flags: Flags): Promise<void> {
  const { formatComparison } = await import('../../sinks/terminal/comparison.js');
  const { loadResults } = await import('../../sources/saved-result.js');
  const { compareByClass, verdictOf } = await import('../../src/comparison/compare-results.js');
  const { classesNamed } = await import('../measurement/classes.js');

  const sides = [await loadResults(beforePath), await loadResults(afterPath)] as const;
  const comparisons = compareByClass(sides, flags.tolerance, await classesNamed(flags.class));
  console.log(
    flags.json
      ? JSON.stringify(comparisons.length === 1 ? comparisons[0] : comparisons)
      : comparisons.map((comparison) => formatComparison(comparison)).join('\n\n'),
  );
  process.exitCode = EXIT_STATUS[worstVerdict(comparisons.map(verdictOf))];
}

export function define(command: Command): void {
  command
    .description('Show what changed between two saved results, by check and by frequency.')
    .argument('<before>', 'a result that --out wrote')
    .argument('<after>', 'a later one')
    .option('--tolerance <dB>', 'how far a margin may shrink', numberIn(0, 100), 1)
    .option('--class <id,...>', 'classes or limit files (default: their own)', listOf(String))
    .option('--json', 'print the comparison as JSON')
    .addHelpText('after', EXAMPLE)
    .action(compare);
}
