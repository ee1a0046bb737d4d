import type { Measurable } from '../../operators/measure.js';
import type { OpenedInput } from '../../sources/file.js';
import { isMixer } from '../../src/calibration/conversion.js';
import type { Setup } from '../../src/calibration/setup.js';
import { LimitlineError } from '../../src/errors.js';
import type { Stream } from '../../src/model/block.js';
import type { Reason } from '../../src/model/result.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import type { MeasurementFlags } from '../options/measurement-options.js';
import { flagName } from './provenance.js';

/** What a command was asked to do. */
export interface Request {
  /** Only those that the user gave. */
  readonly flags: MeasurementFlags;
  readonly setup: Setup;
  /** Without the ambients. */
  readonly inputCount: number;
  /** The inputs and ambients that are not saved results. */
  readonly measuredCount: number;
  /** The inputs that are saved results. */
  readonly savedNames: readonly string[];
  /** The capture flags go to saved results, and those know their period. */
  readonly hasSavedPeriod: boolean;
}

/** The request, with what its inputs turned out to be. */
interface Run extends Request {
  readonly streams: readonly Stream[];
  readonly spectra: readonly Spectrum[];
  readonly inputs: readonly Pick<OpenedInput, 'took'>[];
}

interface Rule {
  /** Keys of the flags, or of `SETUP_KEYS`. */
  readonly options: readonly string[];
  readonly isIdle: (run: Run) => boolean;
  /** Completes "OPTION has no effect", with the remedy. */
  readonly why: string | ((run: Run) => string);
}

const SETUP_KEYS: Partial<Record<string, (setup: Setup) => unknown>> = {
  'receiver.fullScaleDbm': ({ receiver }) => receiver?.fullScaleDbm,
  'receiver.gains': ({ receiver }) => receiver?.gains?.[0],
  'receiver.bandwidthHz': ({ receiver }) => receiver?.bandwidthHz,
  // A mixer moves frequencies in any case.
  path: ({ path }) => path?.find((part) => !isMixer(part) || 'gainDb' in part || part.lossDb),
};

const FOR_SAMPLES = [
  'format',
  'rate',
  'center',
  'gain',
  'layout',
  'usable',
  'detector',
  'periodic',
  'bandwidth',
  'invert',
  'skip',
];
const FOR_SPECTRA = [
  'spectrumDetector',
  'spectrumRbw',
  'spectrumUnit',
  'spectrumDistance',
  'spectrumSweepTime',
];
/** These act while an input is measured, so never on a saved result. */
const FOR_CAPTURES = [
  ...FOR_SAMPLES,
  ...FOR_SPECTRA,
  'channel',
  'setup',
  'fullScaleDbm',
  'lo',
  'sideband',
  'upconverterLo',
  'from',
  'to',
];

const isField = ({ unit }: Spectrum): boolean => unit === 'dBuV/m';
/** The levels of a survey are a radio's, in shares of its full scale. */
const needsFullScale = ({ survey, unit }: Spectrum): boolean => Boolean(survey) && unit === 'dB';
const ignoresDwell = ({ detector }: Spectrum): boolean =>
  detector === 'peak' || detector === 'quasi-peak';

const isLive = ({ watchedSeconds }: Spectrum): boolean => watchedSeconds !== undefined;

const FOR_SAMPLES_ONLY = ': it is for samples, and only spectra were measured. Leave it out.';

/** An option gets the first that fits. */
const RULES: readonly Rule[] = [
  {
    options: ['gain', 'center', 'channel', 'recordOnFail', 'recordQuota'],
    isIdle: ({ spectra }) => spectra.some(isLive),
    why: ' on an analyser, which takes --from and --to, and ?attenuation= in its address. Leave it out.',
  },
  {
    options: ['detector'],
    isIdle: ({ streams, spectra }) => streams.length === 0 && !spectra.some(isLive),
    why: FOR_SAMPLES_ONLY,
  },
  {
    options: [...FOR_SAMPLES.filter((key) => key !== 'detector'), 'receiver.bandwidthHz'],
    isIdle: ({ streams }) => streams.length === 0,
    why: FOR_SAMPLES_ONLY,
  },
  {
    options: ['fullScaleDbm', 'receiver.fullScaleDbm', 'receiver.gains'],
    isIdle: ({ streams, spectra }) => streams.length === 0 && !spectra.some(needsFullScale),
    why: ": an analyser's levels have no full scale. Leave it out, and put any correction in the set-up's path.",
  },
  {
    options: FOR_SPECTRA,
    isIdle: ({ spectra }) => spectra.length === 0,
    why: ': it is for saved spectra, and only samples were measured. Leave it out.',
  },
  {
    options: ['spectrumDistance'],
    isIdle: ({ spectra }) => !spectra.some(isField),
    why: ': no spectrum is in dBµV/m. Leave it out, or give the antenna and its distance with --setup.',
  },
  {
    options: ['spectrumSweepTime'],
    isIdle: ({ spectra }) => spectra.every(ignoresDwell),
    why: ' on a peak or quasi-peak trace. Leave it out.',
  },
  {
    options: ['path'],
    isIdle: ({ streams, spectra }) => streams.length === 0 && spectra.every(isField),
    why: ({ setup }) =>
      setup.path?.some(isMixer)
        ? ' on levels: a spectrum in dBµV/m has been corrected already, so only its frequencies were converted. Save the trace in dBm.'
        : ': a spectrum in dBµV/m has been corrected already. Leave it out, or save the trace in dBm.',
  },
  {
    options: ['bandwidth', 'receiver.bandwidthHz'],
    isIdle: ({ streams }) => streams.every(({ complex }) => complex),
    why: ": it is for an oscilloscope's real samples, and these are I/Q. Narrow a radio's band with --usable.",
  },
  {
    options: ['invert'],
    isIdle: ({ streams }) => !streams.some(({ complex }) => complex),
    why: ': real samples have no I and Q to swap. For a mixer that mirrors, give --sideband lower.',
  },
  {
    options: ['gain'],
    isIdle: ({ streams }) => streams.every(({ origin }) => origin?.gainDb === undefined),
    why: ': the input has no gain to set. Leave it out.',
  },
  {
    options: ['format'],
    isIdle: ({ inputs }) => !inputs.some(({ took }) => took?.format ?? true),
    why: ': the file says what its samples are. Leave it out.',
  },
  {
    options: ['layout'],
    isIdle: ({ inputs }) => !inputs.some(({ took }) => took?.layout),
    why: ': no input is a bare array or table that could be read that way. Leave it out.',
  },
  {
    options: FOR_CAPTURES,
    isIdle: ({ savedNames }) => savedNames.length > 0,
    why: ({ savedNames }) =>
      ` on ${savedNames.join(', ')}: a saved result keeps its own calibration and settings. Analyze its capture again to change them.`,
  },
  {
    options: ['frameLength'],
    // A sweep finds the period by itself.
    isIdle: ({ flags, streams, spectra, hasSavedPeriod }) =>
      flags.period === undefined &&
      !hasSavedPeriod &&
      ![...streams, ...spectra].some(({ origin }) => origin?.sweep),
    why: ' without --period. Give both.',
  },
  {
    options: ['recordQuota'],
    isIdle: ({ flags }) => flags.recordOnFail === undefined,
    why: ' without --record-on-fail. Give both, or neither.',
  },
  {
    options: ['noChecksum'],
    isIdle: ({ flags, inputs }) => !(flags.json || flags.out) || !inputs.some(({ took }) => took),
    why: ': only a file that is measured for --json or --out gets a checksum. Leave it out.',
  },
  {
    options: ['label'],
    isIdle: ({ flags, inputCount }) => Number(flags.label?.length) > inputCount,
    why: ' after the first, since there is one input. Give it once.',
  },
];

function warningsOf(run: Run): Reason[] {
  const warnings = new Map<string, Reason>();
  for (const { options, why } of RULES.filter(({ isIdle }) => isIdle(run))) {
    for (const key of options) {
      const inSetup = SETUP_KEYS[key];
      if (warnings.has(key) || (inSetup ? inSetup(run.setup) : run.flags[key]) === undefined)
        continue;
      const name = inSetup ? `The set-up's ${key}` : flagName(key);
      const message = `${name} has no effect${typeof why === 'string' ? why : why(run)}`;
      warnings.set(key, { code: 'unused-option', message });
    }
  }
  return [...warnings.values()];
}

/** With nothing to measure, an option for captures can only be a mistake. */
export function refuseCaptureFlags(flags: MeasurementFlags): void {
  const idle = FOR_CAPTURES.find((key) => flags[key] !== undefined);
  if (idle === undefined) return;
  throw new LimitlineError(
    `${flagName(idle)} cannot change a saved result. Leave it out, or analyze the capture again.`,
  );
}

/** Finds the options that have no effect. That is known once every input has shown what it holds. */
export class UnusedOptions {
  private run: Run;

  constructor(request: Request) {
    this.run = { ...request, streams: [], spectra: [], inputs: [] };
  }

  get measuresNothing(): boolean {
    return this.run.measuredCount === 0;
  }

  /** `first` is the first that an input gives. */
  add(input: Pick<OpenedInput, 'took'>, first: Measurable): void {
    const { streams, spectra, inputs } = this.run;
    const held =
      'stream' in first
        ? { streams: [...streams, first.stream] }
        : { spectra: [...spectra, ...first] };
    this.run = { ...this.run, ...held, inputs: [...inputs, { took: input.took }] };
  }

  /** None while an input is still to come. */
  warnings(): Reason[] {
    return this.run.inputs.length < this.run.measuredCount ? [] : warningsOf(this.run);
  }
}
