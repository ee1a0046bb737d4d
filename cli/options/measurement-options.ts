import { InvalidArgumentError, Option, type Command, type OptionValues } from 'commander';
import type { EngineOptions } from '../../src/engines/engine.js';
import { MAX_FREQUENCY_HZ, SKIP_SECONDS } from '../../src/model/block.js';
import { CONDITION_RANGES, isDay } from '../../src/model/conditions.js';
import { DETECTORS, type Detector } from '../../src/model/detectors/table.js';
import { LOWEST_LO_HZ, SIDEBANDS, type Mixer } from '../../src/model/mixer.js';
import { frequency, listOf, numberIn, repeated } from './arguments.js';
import { addEngineOptions } from './engine-options.js';
import { addInputOptions, type InputKind } from './input-options.js';

export interface MeasurementFlags extends OptionValues, EngineOptions {
  readonly class?: string[];
  readonly safetyMargin?: number;
  readonly certified?: string;
  readonly pulseWidth?: number;
  readonly lowestFrequency?: number;
  readonly uncertainty?: number;
  readonly requireComplete?: boolean;
  readonly setup?: string;
  readonly fullScaleDbm?: number;
  readonly bandwidth?: number;
  readonly lo?: number;
  readonly sideband?: Mixer['sideband'];
  readonly upconverterLo?: number;
  readonly invert?: boolean;
  readonly skip?: number;
  readonly spectrumDistance?: number;
  readonly ambient?: string[];
  readonly label?: string[];
  readonly fundamental?: boolean;
  readonly spurious?: boolean;
  readonly period?: number;
  readonly frameLength?: number;
  readonly elevationDeg?: number;
  readonly azimuthDeg?: number;
  readonly releasedAt?: number;
  readonly from?: number;
  readonly to?: number;
  readonly usable?: number;
  readonly detector?: Detector[];
  readonly periodic?: boolean;
  readonly json?: boolean;
  readonly out?: string[];
  readonly noChecksum?: boolean;
}

const SECONDS: Record<string, number> = { '': 1, m: 1e-3, u: 1e-6, µ: 1e-6, n: 1e-9, p: 1e-12 };

function pulseWidth(text: string): number {
  const [, digits, prefix = ''] = /^([\d.e+-]+) ?(?:([muµnp]?)s)?$/.exec(text.trim()) ?? [];
  const [shortest, longest] = CONDITION_RANGES.pulseWidthSeconds;
  const seconds = Number(digits) * SECONDS[prefix];
  if (seconds >= shortest && seconds <= longest) return seconds;
  throw new InvalidArgumentError('Give a time of up to 1 ms, such as 2ns or 2e-9.');
}

/** Given for each of several inputs, the last would stand for all. */
function azimuth(text: string, earlier?: number): number {
  if (earlier === undefined) return numberIn(...CONDITION_RANGES.azimuthDeg)(text);
  throw new InvalidArgumentError(
    'Give it once. Judge each angle by itself, and merge the results.',
  );
}

export function day(text: string): string {
  if (isDay(text)) return text;
  throw new InvalidArgumentError('Give a day as YYYY-MM-DD.');
}

function oscillator(text: string): number {
  const hz = frequency(text);
  if (hz >= LOWEST_LO_HZ && hz <= MAX_FREQUENCY_HZ) return hz;
  if (hz > 0 && hz < LOWEST_LO_HZ)
    throw new InvalidArgumentError('No LO is under 100 kHz. Give its unit, as in 5GHz or 125MHz.');
  throw new InvalidArgumentError(
    'Give a frequency from 100 kHz to 1000 GHz. An up-converter takes --upconverter-lo.',
  );
}

function detector(text: string): Detector {
  const found = DETECTORS.find((name) => name === text.toLowerCase());
  if (found) return found;
  throw new InvalidArgumentError(`Give one or more of ${DETECTORS.join(', ')}.`);
}

function option<T>(flags: string, help: string, parse?: (text: string, earlier: T) => T): Option {
  return parse ? new Option(flags, help).argParser(parse) : new Option(flags, help);
}

// prettier-ignore
const groups = (isOneRecord: boolean): Record<string, Option[]> => ({
  'Limits:': [
    option('--class <id,...>', 'classes or limit files (default: rss-220/indoor)', listOf(String)),
    option('--safety-margin <dB>', 'lower every limit by this much', numberIn(...CONDITION_RANGES.safetyMarginDb)),
    option('--certified <date>', 'the day that picks a dated limit (default: today)', day),
    option('--pulse-width <time>', "the device's, such as 2ns; sets how high to measure", pulseWidth),
    option('--lowest-frequency <frequency>', 'the lowest frequency that the device generates', frequency),
    option('--require-complete', 'a pass that is not complete is inconclusive'),
  ],
  'Bench:': [
    option('--setup <file>', 'receiver, path, antenna and distance, in YAML or JSON'),
    option('--full-scale-dbm <dBm>', 'input power of a sine of amplitude 1', numberIn(-300, 300)),
    option('--bandwidth <frequency>', "an oscilloscope's analogue bandwidth", frequency),
    option('--lo <frequency>', 'the LO of a mixer ahead of the receiver; with --sideband', oscillator),
    option('--sideband <side>', "the antenna's frequency is LO + IF, or LO - IF").choices(SIDEBANDS),
    option('--upconverter-lo <frequency>', "the receiver's frequency is the antenna's plus this", oscillator),
    option('--ambient <input>', 'a capture or result with the device off', repeated),
    option('--uncertainty <dB>', 'of the bench; a smaller margin is inconclusive', numberIn(...CONDITION_RANGES.uncertaintyDb)),
  ],
  'Capture:': [
    option('--label <text>', 'polarisation, angle or mode; once, or once for each input', repeated),
    option('--fundamental', "the input holds the device's main emission"),
    option('--spurious', 'the input is meant to hold no main emission'),
    option('--period <seconds>', 'the device sends one frame in each period', numberIn(...CONDITION_RANGES.periodSeconds)),
    option('--frame-length <seconds>', 'no frame is longer than this', numberIn(...CONDITION_RANGES.frameLengthSeconds)),
    option('--elevation-deg <degrees>', 'antenna elevation, for vehicular radar', numberIn(...CONDITION_RANGES.elevationDeg)),
    option('--azimuth-deg <degrees>', 'the angle of a table that is turned by hand', azimuth),
    ...(isOneRecord ? [
      option('--released-at <seconds>', 'when the switch was released', numberIn(...CONDITION_RANGES.releasedAtSeconds)),
      option('--periodic', 'the input is whole periods of a repeating signal'),
    ] : []),
  ],
  'Receiver:': [
    option('--from <frequency>', 'measure from here', frequency),
    option('--to <frequency>', 'measure up to here', frequency),
    option('--usable <share>', 'the trusted share of the sampled band (default: 0.8)', numberIn(0.01, 1)),
    option('--invert', 'I and Q are swapped, which mirrors the spectrum'),
    option('--skip <seconds>', 'leave out the start of each record, and after each retune', numberIn(...SKIP_SECONDS)),
    option('--detector <name,...>', `run only these: ${DETECTORS.join(', ')}`, listOf(detector)),
  ],
  'Output:': [
    option('--json', 'print the result as JSON, and nothing else'),
    option('--out <file>', 'write .json, .html, .csv, .svg or JUnit .xml; repeatable', repeated),
  ],
});

/** Some of those options, for a command that gives no verdict. */
export function addOptionsNamed(command: Command, heading: string, names: readonly string[]): void {
  for (const entry of Object.values(groups(false)).flat()) {
    if (names.includes(entry.name())) command.addOption(entry.helpGroup(heading));
  }
}

/** The options that `analyze`, `monitor` and `sweep` share, those of the input included. */
export function addMeasurementOptions(command: Command, kinds: readonly InputKind[]): Command {
  addInputOptions(command, kinds);
  for (const [heading, options] of Object.entries(groups(kinds.includes('samples')))) {
    for (const entry of options) command.addOption(entry.helpGroup(heading));
  }
  return addEngineOptions(command);
}
