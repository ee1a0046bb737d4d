import type { Command } from 'commander';
import type { SweepFlags } from '../actions/sweep/sweep.js';
import { EXIT_HELP } from '../exit.js';
import { numberIn } from '../options/arguments.js';
import { addMeasurementOptions } from '../options/measurement-options.js';
import { addServeOptions } from '../options/serve-options.js';
import { addTurntableOptions } from '../options/turntable-options.js';

const EXAMPLES = `
Examples:
  limitline sweep sim:tag --from 6.1G --to 6.9G
  limitline sweep scpi://192.168.1.20 --from 30M --to 18G --class rss-220/handheld --setup bench.yaml
  limitline sweep soapy:driver=hackrf --rate 20M --from 30M --to 6G --setup bench.yaml --out sweep.json
  limitline sweep sim:tag --from 6.1G --to 6.9G --turntable 127.0.0.1:4533 --angle-step 30 --label H

${EXIT_HELP}`;

export function define(command: Command): void {
  command
    .description(
      'Step a tunable radio or a spectrum analyser from --from to --to. It scans fast, then goes back to what is near a limit.',
    )
    .argument('<radio>', 'an address that begins with rtl-tcp:, soapy:, scpi:, tinysa: or sim:')
    .addHelpText('after', EXAMPLES)
    .optionsGroup('Sweep:')
    .option(
      '--dwell <seconds>',
      "the time for every step or point (default: to suit the device's period)",
      numberIn(1e-4, 3600),
    )
    .option('--dry-run', 'print the plan and its duration, and measure nothing')
    .option('--until-stable', 'scan again until the max hold no longer rises')
    .option('--resume <file>', 'go on from the JSON result of an interrupted sweep');
  addTurntableOptions(command);
  addServeOptions(command);
  addMeasurementOptions(command, ['radio']);
  command.action(async (address: string, flags: SweepFlags) => {
    const { runSweep } = await import('../actions/sweep/sweep.js');
    await runSweep(address, flags);
  });
}
