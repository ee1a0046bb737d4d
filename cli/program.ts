import { Command } from 'commander';
import { packageVersion } from '../src/package-root.js';
import { EXIT_HELP } from './exit.js';

/** A file of `commands/`: it gives the command its options, an example and an action. */
interface CommandModule {
  define(command: Command): void;
}

/** Only the command that is named gets loaded, which keeps start-up short. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<CommandModule>]> = {
  analyze: ['judge captures and saved results', () => import('./commands/analyze.js')],
  monitor: ['judge an input live, with a dashboard', () => import('./commands/monitor.js')],
  sweep: ['cover a range with a radio or an analyser', () => import('./commands/sweep.js')],
  inspect: ['say what a file holds', () => import('./commands/inspect.js')],
  doctor: ['check an instrument, and save a transcript', () => import('./commands/doctor.js')],
  limits: ['list the classes, or the limits of one', () => import('./commands/limits.js')],
  calibrate: ['find the full-scale level from a tone', () => import('./commands/calibrate.js')],
  simulate: ['write a simulated signal as SigMF', () => import('./commands/simulate.js')],
  report: ['write a report from saved results', () => import('./commands/report.js')],
  compare: ['show what changed between two results', () => import('./commands/compare.js')],
  conformance: ['test detectors against CISPR 16-1-1', () => import('./commands/conformance.js')],
  engines: ['list the engines and their speed here', () => import('./commands/engines.js')],
};

const AFTER_HELP = `
Example:
  limitline analyze tag.sigmf-meta --class rss-220/handheld

${EXIT_HELP}`;

/** The command line, with the options of the command that `words` names. */
export async function createProgram(words: readonly string[]): Promise<Command> {
  const program = new Command('limitline')
    .description(
      'A live EMI receiver for ultra-wideband devices. Pre-compliance, not certification.',
    )
    .version(packageVersion())
    .addHelpText('after', AFTER_HELP)
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  const named = words[0] === 'help' ? words[1] : words[0];
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name === named) (await load()).define(command);
  }
  return program;
}
