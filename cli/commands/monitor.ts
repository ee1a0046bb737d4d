import type { Command } from 'commander';
import type { MonitorFlags } from '../actions/monitor.js';
import { EXIT_HELP } from '../exit.js';
import { numberIn } from '../options/arguments.js';
import { addMeasurementOptions } from '../options/measurement-options.js';
import { addServeOptions } from '../options/serve-options.js';

/** Three weeks, which a timer can still count in milliseconds. */
const MAX_DURATION_SECONDS = 1_800_000;

const EXAMPLES = `
Examples:
  limitline monitor sim:tag
  limitline monitor scpi://192.168.1.20 --from 6G --to 7G
  limitline monitor soapy:driver=uhd --center 4492.8M --rate 56M --gain 30 --setup bench.yaml
  rtl_sdr -f 1575.42M -s 2.4M -g 20 - | limitline monitor - --format cu8 --rate 2.4M --center 1575.42M

${EXIT_HELP}`;

export function define(command: Command): void {
  command
    .description(
      'Judge an input live, with a dashboard and a WebSocket. A file plays at its own rate. ' +
        'It runs until Ctrl-C, for --duration, or until standard input ends.',
    )
    .argument('<input>', 'a file, - for standard input, or an address such as sim:tag')
    .addHelpText('after', EXAMPLES)
    .optionsGroup('Monitoring:')
    .option('--duration <seconds>', 'stop after this long', numberIn(0.001, MAX_DURATION_SECONDS))
    .option('--until-stable', 'stop when the max hold no longer rises')
    .option('--record-on-fail <folder>', 'write a SigMF recording around each new violation')
    .option('--record-quota <MB>', 'the most that recordings may fill', numberIn(1, 1e9), 2000);
  addServeOptions(command);
  addMeasurementOptions(command, ['samples', 'radio']);
  command.action(async (address: string, flags: MonitorFlags) => {
    const { monitor } = await import('../actions/monitor.js');
    const defaulted = Object.keys(flags).filter(
      (key) => command.getOptionValueSource(key) === 'default',
    );
    await monitor(address, flags, defaulted);
  });
}
