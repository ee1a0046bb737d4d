import type { Command } from 'commander';
import type { DoctorFlags } from '../actions/doctor/doctor.js';
import { frequency, numberIn } from '../options/arguments.js';
import { addEngineOptions } from '../options/engine-options.js';
import { addInputOptions } from '../options/input-options.js';
import { addOptionsNamed } from '../options/measurement-options.js';

const EXAMPLES = `
Switch the device under test off, or the floor is that of its signal.

Examples:
  limitline doctor rtl-tcp://127.0.0.1:1234
  limitline doctor scpi://192.168.1.20:4000 --channel 2 --setup bench.yaml

Exit status: 0 sound, 2 findings, 3 could not connect or capture.`;

export function define(command: Command): void {
  command
    .description(
      'Connect to an instrument, check a short capture, and save a transcript for a bug report.',
    )
    .argument('<address>', "an instrument's address, a named pipe, or - for standard input")
    .option('--setup <file>', 'the bench, to hold the floor against the limit')
    .option('--full-scale-dbm <dBm>', 'input power of a sine of amplitude 1', numberIn(-300, 300))
    .option('--bandwidth <frequency>', "an oscilloscope's analogue bandwidth", frequency)
    .option('--class <id>', 'the class or limit file for the floor (default: rss-220/indoor)')
    .option('--out <file>', 'the transcript (default: a new limitline-doctor-TIME.txt)')
    .option('--json', 'print the findings as JSON, and nothing else')
    .addHelpText('after', EXAMPLES);
  addOptionsNamed(command, 'Mixer:', ['lo', 'sideband', 'upconverter-lo']);
  addEngineOptions(command);
  addInputOptions(command, ['samples', 'radio']);
  command.action(async (address: string, flags: DoctorFlags) => {
    const { runDoctor } = await import('../actions/doctor/doctor.js');
    await runDoctor(address, flags);
  });
}
