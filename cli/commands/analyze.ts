import { Option, type Command } from 'commander';
import { EXIT_HELP } from '../exit.js';
import { numberIn } from '../options/arguments.js';
import { startThreadsFor } from '../options/engine-options.js';
import { addMeasurementOptions } from '../options/measurement-options.js';
import { addTurntableOptions, type TurntableFlags } from '../options/turntable-options.js';

const EXAMPLES = `
Examples:
  limitline analyze tag.sigmf-meta --out tag.json
  limitline analyze tag.cs16 --rate 20M --center 6489.6M --full-scale-dbm -10
  limitline analyze h.sigmf-meta v.sigmf-meta --label H --label V --setup bench.yaml
  limitline analyze tag.json --class rss-220/handheld,fcc/15.519,eu/generic

${EXIT_HELP}`;

export function define(command: Command): void {
  addMeasurementOptions(command, ['samples', 'radio', 'spectra']);
  addTurntableOptions(command)
    .option('--resume <file>', 'go on from the JSON result of an interrupted turn')
    .optionsGroup('Options:')
    .description('Judge captures, spectra and saved results. Several merge into one result.')
    .argument('<input...>', 'a file, - for standard input, or an address such as sim:tag')
    .addOption(
      new Option('--spectrum-distance <m>', 'distance of a spectrum in dBuV/m')
        .argParser(numberIn(0.01, 1000))
        .helpGroup('Input:'),
    )
    .addOption(
      new Option('--no-checksum', "leave the captures' SHA-256 out of the result").helpGroup(
        'Output:',
      ),
    )
    .addHelpText('after', EXAMPLES)
    .action(async (inputs: string[], { checksum, ...flags }: TurntableFlags) => {
      await startThreadsFor(inputs, flags);
      const { analyze } = await import('../actions/analyze.js');
      await analyze(inputs, checksum ? flags : { ...flags, noChecksum: true });
    });
}
