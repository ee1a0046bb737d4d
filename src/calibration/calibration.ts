import { LimitlineError, requireFinite, requireInRange } from '../errors.js';
import { defined } from '../memo.js';
import { MAX_FREQUENCY_HZ, type Origin } from '../model/block.js';
import type { Calibration, Term } from '../model/calibration.js';
import { checkConditions } from '../model/conditions.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Mixer } from '../model/mixer.js';
import { contains, type FrequencyRange } from '../model/range.js';
import { levelAt, mapLevel, type Level } from '../model/table.js';
import { appliedNotes, countedOnce } from './applied.js';
import { atAntenna, checkTableMixer, isMixer, mixerNotes, mixerOf } from './conversion.js';
import { calibratedGainsDb, type Conversion, type Setup } from './setup.js';
import { antennaOf, checkTransducer, hasTransducer, transducerOf } from './transducers.js';

export { mixerOf };

/** A set-up, with a full-scale level, a bandwidth and a conversion that override its own and the source's. */
export interface CalibrateOptions extends Setup, Conversion {
  readonly fullScaleDbm?: number;
  readonly bandwidthHz?: number;
}

/** Radios report their gain in tenths of a decibel. */
const SAME_GAIN_DB = 0.051;

/** Two calibrations of one receiver agree within this. */
const SAME_FULL_SCALE_DB = 0.5;

const negated = (level: Level): Level => mapLevel(level, (db) => 0 - db);

const isSameGain = (aDb: number, bDb = NaN): boolean => Math.abs(aDb - bDb) < SAME_GAIN_DB;

/** The gains of the list that the set-up takes its full-scale level from, if it does. */
export function listedGainsDb(options: CalibrateOptions): number[] {
  return options.fullScaleDbm === undefined ? calibratedGainsDb(options) : [];
}

/** There is such a list, and this gain is not in it. */
export function lacksGain(options: CalibrateOptions, gainDb?: number): boolean {
  const listed = listedGainsDb(options);
  return listed.length > 0 && !listed.some((db) => isSameGain(db, gainDb));
}

function fullScaleTerm(options: CalibrateOptions, origin?: Origin): Term | undefined {
  const { receiver = {} } = options;
  const name = `${receiver.name ?? 'Receiver'} full scale`;
  if (options.fullScaleDbm !== undefined || !receiver.gains?.length) {
    const db = options.fullScaleDbm ?? receiver.fullScaleDbm ?? origin?.fullScaleDbm;
    return db === undefined ? undefined : { kind: 'full-scale', name, db };
  }
  const gainDb = origin?.gainDb;
  const setting = receiver.gains.find((s) => isSameGain(s.gainDb, gainDb));
  if (setting) {
    return { kind: 'full-scale', name: `${name} at ${gainDb} dB gain`, db: setting.fullScaleDbm };
  }
  const fault = gainDb === undefined ? 'does not say its gain' : `has ${gainDb} dB`;
  throw new LimitlineError(
    `The set-up has a full-scale level for a gain of ${calibratedGainsDb(options).join(', ')} dB, but ${origin?.name ?? 'the input'} ${fault}.\n` +
      'Give one of those with --gain, or add the gain to receiver.gains.',
  );
}

/** A mixer that is not in the path stands at its end. */
function pathTerms({ path = [] }: Setup, mixer?: Mixer): Term[] {
  const mixerAt = path.some(isMixer) ? path.findIndex(isMixer) : path.length;
  return path.map((element, index) => {
    const { name = index === mixerAt ? 'Mixer' : `Path ${index + 1}` } = element;
    const [role, db = 0] =
      'gainDb' in element ? ['gain', negated(element.gainDb)] : ['loss', element.lossDb];
    return {
      kind: 'path',
      name: `${name} ${role}`,
      db: index > mixerAt ? atAntenna(db, mixer) : db,
    };
  });
}

/** Refuses a set-up that no bench could have. */
export function checkSetup(setup: CalibrateOptions): void {
  requireFinite('setup', setup);
  checkConditions({ uncertaintyDb: setup.uncertaintyDb });
  mixerOf(setup);
  requireInRange('fullScaleDbm', setup.fullScaleDbm ?? 0, -300, 300);
  for (const hz of [setup.bandwidthHz, setup.receiver?.bandwidthHz])
    requireInRange('The bandwidth', hz ?? 1, 1, MAX_FREQUENCY_HZ);
  checkTransducer(setup);
}

function assumptionOf(terms: readonly Term[]): string[] {
  if (terms.some(({ kind }) => kind !== 'full-scale' && kind !== 'path')) return [];
  const where = terms.some(({ kind }) => kind === 'path')
    ? 'the far end of the path'
    : "the receiver's input";
  return [`No antenna is set up, so the level at ${where} is taken as the EIRP.`];
}

/** Whether a full-scale level is, anywhere in `range`, too far from the input's own to be the same. */
export function contradicts(level: Level, ownDbm: number, range?: FrequencyRange): boolean {
  const isFar = (db: number): boolean => Math.abs(db - ownDbm) > SAME_FULL_SCALE_DB;
  if (typeof level === 'number') return isFar(level);
  if (!range) return level.valuesDb.some(isFar);
  const corners = level.frequenciesHz.filter((hz) => contains(range, hz));
  return [range.fromHz, range.toHz, ...corners].some((hz) => isFar(levelAt(level, hz)));
}

function conflictOf(
  { fullScaleDbm, receiver }: CalibrateOptions,
  used: Term | undefined,
  ownDbm: number | undefined,
): Pick<Calibration, 'conflict'> {
  if (!used || ownDbm === undefined) return {};
  const given = [used.db, receiver?.fullScaleDbm ?? ownDbm];
  if (!given.some((level) => contradicts(level, ownDbm))) return {};
  return { conflict: { ownDbm, settled: fullScaleDbm !== undefined } };
}

/** Mains limits are in dBµV, so a set-up that names no way to the device is taken for a bare LISN port. */
export function setupFor(
  setup: CalibrateOptions,
  unit: LimitClass['unit'],
): { setup: CalibrateOptions; notes: string[] } {
  if (unit !== 'dBuV' || hasTransducer(setup)) return { setup, notes: [] };
  return {
    setup: { ...setup, lisn: { factorDb: 0 } },
    notes: [
      "No LISN is set up, so the level at the receiver's input is taken as that on the mains.",
    ],
  };
}

/** What is known of the receiver that gave samples. An analyser's own settings are in its trace, but for its gain. */
function receiverFacts(
  { bandwidthHz, receiver }: CalibrateOptions,
  origin?: Origin,
): Pick<Calibration, 'bandwidthHz' | 'gainDb'> {
  const statedHz = bandwidthHz ?? receiver?.bandwidthHz ?? origin?.bandwidthHz;
  return defined({
    bandwidthHz: statedHz && Math.min(statedHz, origin?.limiterHz ?? Infinity),
    gainDb: origin?.gainDb,
  });
}

/** What to add to readings from `origin` to make them the level that is judged. `options` have been checked. */
export function calibrationFor(
  options: CalibrateOptions,
  readingUnit: Calibration['readingUnit'],
  origin?: Origin,
): Calibration {
  const { distanceM, uncertaintyDb, device } = options;
  const mixer = mixerOf(options) ?? origin?.mixer;
  const fullScale = readingUnit === 'dBFS' ? fullScaleTerm(options, origin) : undefined;
  checkTableMixer(options, fullScale?.db, mixer);
  const ofMixer = mixerNotes(options, mixer, origin?.mixer, fullScale?.db);
  const bench = {
    ...(mixer && { mixer }),
    readingUnit,
    distanceM,
    antennaSizeM: antennaOf(options)?.sizeM,
    uncertaintyDb,
    device,
    ...(readingUnit === 'dBFS'
      ? receiverFacts(options, origin)
      : defined({ gainDb: origin?.gainDb, lowCutHz: origin?.lowCutHz })),
  };
  if (readingUnit === 'dBFS' && !fullScale)
    return { ...bench, unit: 'dBFS', terms: [], notes: ofMixer };
  const transducer = transducerOf(options);
  const terms = [
    ...(fullScale ? [{ ...fullScale, db: atAntenna(fullScale.db, mixer) }] : []),
    ...pathTerms(options, mixer),
    ...transducer.terms,
  ];
  const counted = countedOnce(terms, origin?.applied);
  return {
    ...bench,
    ...conflictOf(options, fullScale, origin?.fullScaleDbm),
    unit: options.lisn ? 'dBuV' : 'dBm EIRP',
    ...transducer,
    ...counted,
    ...(transducer.warnings && { warnings: [...transducer.warnings, ...(counted.warnings ?? [])] }),
    notes: [...assumptionOf(terms), ...ofMixer, ...appliedNotes(origin?.applied)],
  };
}
