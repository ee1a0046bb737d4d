// Decides which of an analyser's own corrections count beside a set-up.
import {
  calibrationFor,
  mixerOf,
  type CalibrateOptions,
} from '../../../src/calibration/calibration.js';
import { termAt } from '../../../src/calibration/correction.js';
import type { Term } from '../../../src/model/calibration.js';
import { antennaHz } from '../../../src/model/mixer.js';
import type { Reason } from '../../../src/model/result.js';
import type { Choices } from './choices.js';

/** What an analyser was adding to its levels: a figure, or all of its tables together. */
export interface Added {
  readonly name: string;
  readonly db?: number;
  /** Of tables, where they were measured: at each of the places that are compared. */
  readonly measuredDb?: readonly number[];
}

export interface Counting {
  readonly kept: readonly Added[];
  readonly notes: readonly string[];
  readonly warnings: readonly Reason[];
}

/** One pad or cable, as the analyser and the set-up each know it, agrees within this. */
const SAME_DB = 0.7;
/** Of more parts, only the first are tried in every combination. */
const MOST_PARTS = 12;

export function hasBench(setup: CalibrateOptions): boolean {
  const { path, antenna, loop, currentProbe, temCell, lisn } = setup;
  return Boolean(path?.length || antenna || loop || currentProbe || temCell || lisn);
}

const sum = (a: readonly number[], b: readonly number[]): number[] => a.map((db, i) => db + b[i]);

/** What each combination of a set-up's parts adds, at some of the analyser's frequencies. */
function combinationsIn(setup: CalibrateOptions, placesHz: readonly number[]): number[][] {
  const { terms } = calibrationFor(setup, 'dBm');
  const mixer = mixerOf(setup);
  const added = (some: readonly Term[]): number[] =>
    placesHz.map((hz) => some.reduce((db, term) => db + termAt(term, antennaHz(mixer, hz)), 0));
  const [path, beyond] = [true, false].map((is) => terms.filter((t) => (t.kind === 'path') === is));
  // An antenna may be in the analyser as its factor, or as all that makes an EIRP.
  const ends = [[], beyond.filter(({ kind }) => kind === 'antenna' || kind === 'lisn'), beyond];
  const paths = path
    .slice(0, MOST_PARTS)
    .map((term) => added([term]))
    .reduce((all, part) => all.flatMap((each) => [each, sum(each, part)]), [added([])]);
  return ends.map(added).flatMap((end) => [...paths, added(path)].map((each) => sum(each, end)));
}

function named({ name, db }: Added): string {
  return `The analyser's ${name}${db ? ` (${db < 0 ? '−' : '+'}${Math.abs(db)} dB)` : ''}`;
}

/**
 * Without a set-up, the analyser's own corrections hold. With one they give way to it, but for a loss
 * that the set-up lacks: leaving that out would lower the level.
 */
export function countOnce(
  all: readonly Added[],
  setup: CalibrateOptions,
  placesHz: readonly number[],
  choice?: Choices['corrections'],
): Counting {
  const curveOf = ({ db = NaN, measuredDb }: Added): readonly number[] =>
    measuredDb ?? placesHz.map(() => db);
  const isCompared = !choice && hasBench(setup) && all.length > 0;
  const combinations = isCompared ? combinationsIn(setup, placesHz) : [];
  const isInSetup = (curve: readonly number[]): boolean =>
    combinations.some((each) => {
      // A table of the set-up may not reach every place.
      const gaps = curve.map((db, i) => Math.abs(db - each[i])).filter((db) => !Number.isNaN(db));
      return gaps.length > 0 && Math.max(...gaps) <= SAME_DB;
    });
  const isAllRepeated = isCompared && isInSetup(all.map(curveOf).reduce(sum));
  const isRepeated = (each: Added): boolean => isAllRepeated || isInSetup(curveOf(each));
  const isLoss = (each: Added): boolean => curveOf(each).reduce((a, b) => a + b) > 0;
  const kept = all.filter((each) =>
    isCompared ? isLoss(each) && !isRepeated(each) : choice !== 'off',
  );
  const dropped = all.filter((each) => !kept.includes(each));
  const doubts = [
    ...dropped
      .filter((each) => !isRepeated(each))
      .map(
        (each) =>
          `${named(each)} gave way to the set-up. If the set-up lacks it, add it there, or give ?corrections=keep.`,
      ),
    ...kept
      .filter(({ db }) => Number(db) < 0)
      .map(
        (each) =>
          `${named(each)} lowers every level. If it is left over from another bench, give ?corrections=off.`,
      ),
  ];
  return {
    kept,
    notes: dropped.map(
      (each) =>
        `${named(each)} ${isRepeated(each) ? 'is in the set-up too, and counts once' : 'was switched off'}.`,
    ),
    warnings: choice ? [] : doubts.map((message) => ({ code: 'instrument-correction', message })),
  };
}
