import { LimitlineError, requireInRange } from '../../src/errors.js';
import { checkStream, type Stream } from '../../src/model/block.js';
import type { Reason } from '../../src/model/result.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import { formatHz, formatRate, powerToDb } from '../../src/units.js';
import { SWEEP_SECONDS } from '../input.js';
import { chosenChannel } from './containers/checks.js';
import {
  fact,
  type FileOptions,
  type FileSpectrum,
  type Recording,
  type Spectra,
} from './format.js';

type StreamFacts = Pick<Recording, 'sampleRateHz' | 'centerHz' | 'complex' | 'rails' | 'origin'> &
  Partial<Pick<Recording, 'channels' | 'passbandHz'>>;

function otherChannels(channels: number): Reason {
  const message = `The input has ${channels} channels, and only channel 1 was measured. Give --channel N to choose one, and merge the results to judge them all.`;
  return { code: 'other-channels', message };
}

/** The same facts, with those that the options give in place of the input's own. */
export function withOptions<Facts extends StreamFacts>(facts: Facts, options: FileOptions): Facts {
  const { channels = 1, origin } = facts;
  const unchosen = channels > 1 && options.channel === undefined;
  return {
    ...facts,
    sampleRateHz: fact(options.sampleRateHz, 'option') ?? facts.sampleRateHz,
    centerHz: fact(options.centerHz, 'option') ?? facts.centerHz,
    origin: {
      ...origin,
      gainDb: options.gainDb ?? origin?.gainDb,
      ...(unchosen && { warnings: [...(origin?.warnings ?? []), otherChannels(channels)] }),
    },
  };
}

function nameNotes(name: string, { sampleRateHz, centerHz }: StreamFacts): string[] {
  const taken = [
    sampleRateHz?.from === 'name' && `a rate of ${formatRate(sampleRateHz.value)}`,
    centerHz?.from === 'name' && `a centre of ${formatHz(centerHz.value, 10)}`,
  ].filter(Boolean);
  return taken.length ? [`The name ${name} gave ${taken.join(' and ')}.`] : [];
}

/** What a measurement needs to know of the samples. Refuses to guess any of it. */
export function streamOf(name: string, facts: StreamFacts): Stream {
  const { sampleRateHz, centerHz, complex, rails } = facts;
  const lacksCenter = complex && !centerHz;
  if (!sampleRateHz) {
    throw new LimitlineError(
      lacksCenter
        ? `${name} says neither its sample rate nor its centre frequency. Give them, as in --rate 20M --center 6489.6MHz.`
        : `${name} does not say its sample rate. Give it, as in --rate 20M.`,
    );
  }
  if (lacksCenter) {
    throw new LimitlineError(
      `${name} holds I/Q samples but does not say their centre frequency. Give it, as in --center 6489.6MHz.`,
    );
  }
  if (!complex && centerHz?.value) {
    throw new LimitlineError(
      `${name} holds real samples, which start at 0 Hz, but its ${centerHz.from} puts them at ${formatHz(centerHz.value)}.\n` +
        'Give --center 0 to measure them from 0 Hz; if they are I/Q, say so with --format or --layout iq.',
    );
  }
  const notes = [...(facts.origin?.notes ?? []), ...nameNotes(name, facts)];
  const stream = {
    sampleRateHz: sampleRateHz.value,
    centerHz: centerHz?.value ?? 0,
    complex,
    rails,
    ...(complex && facts.passbandHz && { passbandHz: facts.passbandHz }),
    origin: { ...facts.origin, name, notes: notes.length ? notes : undefined },
  };
  checkStream(stream);
  return stream;
}

/** An analyser makes a density from what it read in its RBW, and this undoes that. */
function inOwnRbw(spectrum: Spectrum, perHz: number): Spectrum {
  const { levels, origin } = spectrum;
  const rbwHz = spectrum.rbwHz ?? perHz;
  if (rbwHz === perHz) return { ...spectrum, rbwHz };
  const db = powerToDb(rbwHz / perHz);
  const note = `${origin.name} gives the power in ${formatHz(perHz)}. It was converted back to its RBW of ${formatHz(rbwHz)}, by ${db.toFixed(2)} dB.`;
  const notes = [...(origin.notes ?? []), note];
  return { ...spectrum, levels: levels.map((level) => level + db), origin: { ...origin, notes } };
}

function spectrumOf(
  { sweepSeconds, sweepPoints, perHz, ...own }: FileSpectrum,
  origin: Spectrum['origin'],
  given: NonNullable<FileOptions['spectrum']>,
): Spectrum {
  const seconds = given.sweepSeconds ?? sweepSeconds;
  const dwellSeconds = seconds && seconds / (sweepPoints ?? own.levels.length);
  const spectrum = {
    ...own,
    // Twelve digits undo the rounding of the quotient, which may be compared with 1 ms or a period.
    ...(dwellSeconds && { dwellSeconds: Number(dwellSeconds.toPrecision(12)) }),
    detector: given.detector ?? own.detector,
    rbwHz: given.rbwHz ?? own.rbwHz,
    unit: given.unit ?? own.unit,
    origin: { ...own.origin, ...origin },
  };
  return perHz && spectrum.unit === own.unit ? inOwnRbw(spectrum, perHz) : spectrum;
}

/** The traces that the options ask for: all of them, or the one that `channel` counts to. */
export function spectraOf(name: string, file: Spectra, options: FileOptions): Spectrum[] {
  const chosen =
    options.channel === undefined
      ? file.spectra
      : [file.spectra[chosenChannel({ name }, file.spectra.length, options)]];
  const given = options.spectrum ?? {};
  if (given.detector && new Set(chosen.map(({ detector }) => detector)).size > 1) {
    throw new LimitlineError(
      `The traces of ${name} have different detectors, so one --spectrum-detector cannot fit them all. Pick a trace with --channel.`,
    );
  }
  const { sweepSeconds } = given;
  if (sweepSeconds !== undefined) requireInRange('sweepSeconds', sweepSeconds, ...SWEEP_SECONDS);
  return chosen.map((spectrum) => spectrumOf(spectrum, { name, notes: file.notes }, given));
}
