import type { Command } from 'commander';
import type { CalibrateFlags } from '../actions/calibrate/calibrate.js';
import { listOf, numberIn } from '../options/arguments.js';
import { addInputOptions } from '../options/input-options.js';
import { addOptionsNamed } from '../options/measurement-options.js';
import { tones } from '../options/tones.js';

const EXAMPLE = `
Given a radio and no --center, it asks for each tone in turn, tunes the radio itself, and writes a
table for each gain. Otherwise each input holds one unmodulated tone, off its centre.

The tone goes in at the far end of the set-up's path, in place of the antenna. With no path, that
is the mixer's input, or else the receiver's.

Examples:
  limitline calibrate soapy:driver=hackrf --rate 20M --tone 3G:5G:100M --gain 20,40 --tone-dbm -40
  limitline calibrate sim:generator --tone 6G,7G --gain 20,40 --tone-dbm -40
  limitline calibrate 6200.sigmf-meta 6800.sigmf-meta --tone-dbm -30.4,-30.6 --out full-scale.csv

Exit status: 0 done, 2 some tones or gains were not measured, 3 error.`;

export function define(command: Command): void {
  command
    .description("Find a receiver's full-scale level from tones of known power.")
    .argument('<input...>', 'a radio to step; or captures or radios, with one tone in each')
    .option(
      '--tone-dbm <dBm,...>',
      "the tone's power where it is fed in, for all tones or for each",
      listOf(numberIn(-200, 60)),
    )
    .option(
      '--tone <frequency,...>',
      'at the antenna: a list, or a range such as 6G:7G:100M (default: the strongest signal)',
      tones,
    )
    .option(
      '--gain <dB>',
      "the radio's gain setting, or a list of them to step through",
      listOf(numberIn(-100, 200)),
    )
    .option('--out <file>', 'add the levels to this CSV table; {gain} stands for each gain')
    .option('--dry-run', 'list the tones, gains and tables, and measure nothing')
    .option('--json', 'print the levels as JSON')
    .addHelpText('after', EXAMPLE)
    .action(async (addresses: string[], flags: CalibrateFlags) => {
      const { runCalibrate } = await import('../actions/calibrate/calibrate.js');
      await runCalibrate(addresses, flags);
    });
  addInputOptions(command, ['samples']);
  addOptionsNamed(command, 'Input:', ['invert', 'skip']);
  addOptionsNamed(command, 'Bench:', ['setup', 'lo', 'sideband', 'upconverter-lo']);
}
