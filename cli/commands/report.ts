import type { Command } from 'commander';
import { EXIT_HELP } from '../exit.js';
import { listOf, repeated } from '../options/arguments.js';

interface Flags {
  readonly out?: string[];
  readonly class?: string[];
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  limitline report tag.json --out tag.html
  limitline report h.json v.json --class rss-220/handheld,fcc/15.519 --out tag.html --out tag.xml

${EXIT_HELP}`;

async function report(paths: string[], flags: Flags): Promise<void> {
  const { loadResults } = await import('../../sources/saved-result.js');
  const { mergeByClass } = await import('../../src/index.js');
  const { classesNamed } = await import('../measurement/classes.js');
  const { checkOutputs, finish } = await import('../measurement/finish.js');

  await checkOutputs(flags, [...paths, ...(flags.class ?? [])]);
  const saved = (await Promise.all(paths.map(loadResults))).flat();
  await finish(mergeByClass(saved, { limits: await classesNamed(flags.class) }), flags);
}

export function define(command: Command): void {
  command
    .description('Write a report from saved results. Several merge into one.')
    .argument('<result...>', 'results that --out wrote as .json')
    .option('--out <file>', 'write .json, .html, .csv, .svg or JUnit .xml; repeatable', repeated)
    .option('--class <id,...>', 'classes or limit files (default: their own)', listOf(String))
    .option('--json', 'print the result as JSON, and nothing else')
    .addHelpText('after', EXAMPLES)
    .action(report);
}
