import { LimitlineError, requireInRange } from '../errors.js';
import { defined } from '../memo.js';
import { MAX_FREQUENCY_HZ } from '../model/block.js';
import {
  antennaHz,
  inSeries,
  isSameConversion,
  LOWEST_LO_HZ,
  mixerText,
  SIDEBANDS,
  type Mixer,
} from '../model/mixer.js';
import { rangeOf, type Level } from '../model/table.js';
import { formatHz, formatRange } from '../units.js';
import type { Conversion, PathElement, Setup } from './setup.js';

export const MAX_IMAGE_REJECTION_DB = 200;

export function isMixer({ loHz, sideband, upconverterLoHz }: Conversion): boolean {
  return (loHz ?? sideband ?? upconverterLoHz) !== undefined;
}

function requireLo(key: string, hz: number): number {
  if (!(hz > 0 && hz < LOWEST_LO_HZ))
    return requireInRange(key, hz, LOWEST_LO_HZ, MAX_FREQUENCY_HZ);
  throw new LimitlineError(
    `${key} is ${formatHz(hz)}, and no LO is under ${formatHz(LOWEST_LO_HZ)}. Give its unit, as in 5GHz or 125MHz.`,
  );
}

/** The mixer that `owner` describes, if any. It refuses half of one. */
export function mixerFrom(conversion: Conversion, owner: string): Mixer | undefined {
  const { loHz, sideband, upconverterLoHz } = conversion;
  if (!isMixer(conversion)) return undefined;
  if (upconverterLoHz !== undefined) {
    if ((loHz ?? sideband) !== undefined) {
      throw new LimitlineError(
        `${owner} has upconverterLoHz, which says it all. Leave out loHz and sideband.`,
      );
    }
    return { loHz: -requireLo('upconverterLoHz', upconverterLoHz), sideband: 'upper' };
  }
  if (loHz === undefined || !sideband || !SIDEBANDS.includes(sideband)) {
    throw new LimitlineError(
      `${owner} needs both loHz and sideband: upper if the antenna's frequency is LO + IF, and lower if it is LO − IF.`,
    );
  }
  return { loHz: requireLo('loHz', loHz), sideband };
}

function mixerIn(element: PathElement, index: number): Mixer | undefined {
  const { name = `Path ${index + 1}`, imageRejectionDb } = element;
  const mixer = mixerFrom(element, name);
  if (imageRejectionDb === undefined) return mixer;
  requireInRange('imageRejectionDb', imageRejectionDb, 0, MAX_IMAGE_REJECTION_DB);
  if (mixer) return { ...mixer, imageRejectionDb };
  throw new LimitlineError(
    `${name} has imageRejectionDb, but is no mixer. Give the mixer that figure, with its filters included.`,
  );
}

function pathMixer({ path = [] }: Setup): Mixer | undefined {
  const mixers = path.flatMap((element, index) => mixerIn(element, index) ?? []);
  if (mixers.length <= 1) return mixers[0];
  const { loHz, sideband } = mixers.reduce((first, second) => inSeries(first, second));
  const lo = formatHz(Math.abs(loHz), 12);
  const keys = loHz < 0 ? `upconverterLoHz: ${lo}` : `loHz: ${lo}, sideband: ${sideband}`;
  throw new LimitlineError(
    `The path has ${mixers.length} mixers, and takes one. Give them as one, with ${keys}, and the loss of all from the first to the last.`,
  );
}

/**
 * The one mixer of a bench. A conversion beside the path, as from `--lo`, retunes the path's mixer,
 * whose image rejection then no longer holds.
 */
export function mixerOf(setup: Setup & Conversion = {}): Mixer | undefined {
  const [given, own] = [mixerFrom(setup, 'The set-up'), pathMixer(setup)];
  return !given || isSameConversion(given, own) ? own : given;
}

/** A table at the receiver's frequencies, moved to the antenna's. It goes on naming its own. */
export function atAntenna(level: Level, mixer: Mixer | undefined): Level {
  if (!mixer || typeof level === 'number') return level;
  const rising = (values: readonly number[]): readonly number[] =>
    mixer.sideband === 'lower' ? values.toReversed() : values;
  return {
    source: `${level.source}, ${formatRange(rangeOf(level))} at the receiver`,
    frequenciesHz: rising(level.frequenciesHz.map((hz) => antennaHz(mixer, hz))),
    valuesDb: rising(level.valuesDb),
  };
}

function levelOf(element: PathElement): Level {
  return 'gainDb' in element ? element.gainDb : element.lossDb;
}

export function hasMixerLoss({ path = [] }: Setup): boolean {
  return path.some((element) => isMixer(element) && levelOf(element));
}

/** A full-scale table that was measured through a mixer serves behind that one alone, and holds its loss. */
export function checkTableMixer(setup: Setup, fullScale?: Level, mixer?: Mixer): void {
  if (typeof fullScale !== 'object' || !fullScale.through) return;
  const { loHz, sideband } = fullScale.through;
  const own = loHz === undefined || !sideband ? undefined : { loHz, sideband };
  const measured = `${fullScale.source} was measured through ${own ? mixerText(own) : 'a mixer'}`;
  if (!mixer) {
    throw new LimitlineError(
      `${measured}, and the bench has none. Give that mixer, or calibrate the receiver alone.`,
    );
  }
  if (own && !isSameConversion(own, { ...mixer, loHz: Math.round(mixer.loHz) })) {
    throw new LimitlineError(
      `${measured}, but the bench has ${mixerText(mixer)}. Calibrate through that, into another file.`,
    );
  }
  if (!hasMixerLoss(setup)) return;
  throw new LimitlineError(
    `${measured}, so it holds that loss already. Leave out the mixer's lossDb or gainDb, or it counts twice.`,
  );
}

function lossNotes(setup: Setup, fullScale?: Level): string[] {
  if (hasMixerLoss(setup)) return [];
  if (typeof fullScale !== 'object' || !fullScale.through)
    return ['No conversion loss is set up for the mixer itself.'];
  if (fullScale.through.loHz !== undefined) return [];
  return [`${fullScale.source} names no LO, and is taken to hold the loss of this mixer.`];
}

/** What a result says of its mixer, and of all that was assumed about it. */
export function mixerNotes(
  setup: Setup,
  mixer: Mixer | undefined,
  sourceMixer?: Mixer,
  fullScale?: Level,
): string[] {
  if (!mixer) return [];
  const { path = [] } = setup;
  const element = path.find(isMixer);
  const replaced = Object.entries(defined({ 'set-up': pathMixer(setup), input: sourceMixer }));
  return [
    `Frequencies are the antenna's, ahead of ${mixerText(mixer)}.`,
    ...replaced.flatMap(([owner, other]) =>
      other && !isSameConversion(other, mixer)
        ? `That takes the place of the ${owner}'s own: ${mixerText(other)}.`
        : [],
    ),
    ...lossNotes(setup, fullScale),
    ...(!element && path.some((each) => typeof levelOf(each) !== 'number')
      ? ['The mixer is not in the path, so all of the path is taken to lie ahead of it.']
      : []),
  ];
}
