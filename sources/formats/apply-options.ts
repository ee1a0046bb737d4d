import { LimitlineError, requireInRange } from '../../src/errors.js';
import { checkStream, type Stream } from '../../src/model/block.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import { formatHz, formatRate } from '../../src/units.js';
import { SWEEP_SECONDS } from '../input.js';
import { chosenChannel } from './containers/checks.js';
import { fact, type FileOptions, type Recording, type Spectra } from './format.js';

type StreamFacts = Pick<Recording, 'sampleRateHz' | 'centerHz' | 'complex' | 'rails' | 'origin'>;

/** The same facts, with those that the options give in place of the input's own. */
export function withOptions<Facts extends StreamFacts>(facts: Facts, options: FileOptions): Facts {
  return {
    ...facts,
    sampleRateHz: fact(options.sampleRateHz, 'option') ?? facts.sampleRateHz,
    centerHz: fact(options.centerHz, 'option') ?? facts.centerHz,
    origin: { ...facts.origin, gainDb: options.gainDb ?? facts.origin?.gainDb },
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
    origin: { ...facts.origin, name, notes: notes.length ? notes : undefined },
  };
  checkStream(stream);
  return stream;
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
  return chosen.map(({ sweepPoints, ...spectrum }) => ({
    ...spectrum,
    ...(sweepSeconds && { dwellSeconds: sweepSeconds / (sweepPoints ?? spectrum.levels.length) }),
    detector: given.detector ?? spectrum.detector,
    rbwHz: given.rbwHz ?? spectrum.rbwHz,
    unit: given.unit ?? spectrum.unit,
    origin: { ...spectrum.origin, name, notes: file.notes },
  }));
}
