import { Option, type Command, type OptionValues } from 'commander';
import type { FileOptions } from '../../sources/formats/format.js';
import { SWEEP_SECONDS } from '../../sources/input.js';
import { DETECTORS } from '../../src/model/detectors/table.js';
import { frequency, integerIn, numberIn } from './arguments.js';

/** The kinds of input that a command takes. It is offered only the options that act on those. */
export type InputKind = 'radio' | 'samples' | 'spectra';

const SPECTRUM_DETECTORS = [...DETECTORS, 'average', 'sample'];
const SPECTRUM_UNITS = ['dBm', 'dBuV', 'dBuV/m', 'dB'];

// prettier-ignore
const options = (): [actsOn: InputKind[], Option][] => [
  [['samples'], new Option('--format <type>', 'raw samples: cu8, cs8, cs16, cf32 or a SigMF datatype')],
  [['samples', 'radio'], new Option('--rate <rate>', 'sample rate, such as 20M').argParser(frequency)],
  [['samples'], new Option('--center <frequency>', "the receiver's centre frequency, such as 6489.6MHz").argParser(frequency)],
  [['radio'], new Option('--gain <dB>', "the radio's gain setting").argParser(numberIn(-100, 200))],
  [['samples', 'radio', 'spectra'], new Option('--channel <n>', 'which channel or trace, from 1').argParser(integerIn(1, 1e6))],
  [['samples'], new Option('--layout <kind>', 'what the rows or columns of a bare array are').choices(['segments', 'iq'])],
  [['spectra'], new Option('--spectrum-detector <name>', 'detector of a saved spectrum').choices(SPECTRUM_DETECTORS)],
  [['spectra'], new Option('--spectrum-rbw <frequency>', 'RBW of a saved spectrum').argParser(frequency)],
  [['spectra'], new Option('--spectrum-unit <unit>', 'level unit of a saved spectrum').choices(SPECTRUM_UNITS)],
  [['spectra'], new Option('--spectrum-sweep-time <seconds>', 'sweep time of a saved spectrum').argParser(numberIn(...SWEEP_SECONDS))],
];

/** The options that say what an input does not say itself. */
export function addInputOptions(command: Command, kinds: readonly InputKind[]): Command {
  for (const [actsOn, option] of options()) {
    if (actsOn.some((kind) => kinds.includes(kind))) command.addOption(option.helpGroup('Input:'));
  }
  return command;
}

/** Warnings go to standard error, which leaves standard output to the result. */
export function inputOptionsOf(flags: OptionValues): FileOptions {
  return {
    format: flags.format,
    sampleRateHz: flags.rate,
    centerHz: flags.center,
    gainDb: flags.gain,
    channel: flags.channel,
    layout: flags.layout,
    spectrum: {
      detector: flags.spectrumDetector,
      rbwHz: flags.spectrumRbw,
      unit: flags.spectrumUnit,
      sweepSeconds: flags.spectrumSweepTime,
    },
    onWarning: (message) => console.error(`limitline: warning: ${message}`),
  };
}
