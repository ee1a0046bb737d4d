import { plainText } from '../../../sinks/terminal/text.js';
import { SimulatedTuner } from '../../../sources/instruments/simulator/tuner.js';
import type { Tuner } from '../../../sources/tuner.js';
import {
  calibrationFor,
  lacksGain,
  listedGainsDb,
  mixerOf,
  type CalibrateOptions,
} from '../../../src/calibration/calibration.js';
import { reachOfTerm } from '../../../src/calibration/correction.js';
import { defined } from '../../../src/memo.js';
import type { Term } from '../../../src/model/calibration.js';
import { antennaRange, receiverRange } from '../../../src/model/mixer.js';
import { intersect, subtract, unite, type FrequencyRange } from '../../../src/model/range.js';
import { formatRange } from '../../../src/units.js';
import type { Job } from '../../measurement/job.js';
import { hzWord } from '../../options/tones.js';
import { ToneFeed } from '../calibrate/tone-feed.js';

/** Frequencies that a sweep would measure and could give no level for. */
export interface CalibrationGap {
  readonly code: 'uncalibrated' | 'outside-calibration';
  /** The term of the correction that is lacking, and its table. */
  readonly name: string;
  readonly table?: string;
  readonly gainDb?: number;
  /** At the antenna, and behind a mixer at the receiver too. */
  readonly ranges: readonly FrequencyRange[];
  readonly receiverRanges?: readonly FrequencyRange[];
  readonly message: string;
}

export interface CalibrationGaps {
  readonly gaps: readonly CalibrationGap[];
  /** Closes those of the radio's full-scale level. */
  readonly command?: string;
}

/** `ranges` are the receiver's own. An analyser reads in dBm, and so has no `radio`. */
interface Instrument {
  readonly address: string;
  readonly ranges: readonly FrequencyRange[];
  readonly radio?: Tuner;
}

const WIDEST_STEP_HZ = 100e6;
/** Most radios read this at their middle gains. */
const TONE_AT_RADIO_DBM = -40;

const quoted = (word: string): string =>
  /^[\w.,:/=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

function gapOf(
  setup: CalibrateOptions,
  facts: Omit<CalibrationGap, 'message'>,
  sentence: (where: string) => string,
): CalibrationGap {
  const mixer = mixerOf(setup);
  const receiverRanges = mixer && facts.ranges.map((range) => receiverRange(mixer, range));
  const places = facts.ranges.map(
    (range, i) =>
      formatRange(range) +
      (receiverRanges ? ` (${formatRange(receiverRanges[i])} at the receiver)` : ''),
  );
  return { ...facts, receiverRanges, message: plainText(sentence(places.join(' or '))) };
}

function termGaps(
  setup: CalibrateOptions,
  term: Term,
  measured: readonly FrequencyRange[],
  gainDb?: number,
): CalibrationGap[] {
  const { kind, name, db } = term;
  const reach = reachOfTerm(term);
  const ranges = reach ? measured.flatMap((range) => subtract(range, [reach])) : [];
  if (ranges.length === 0) return [];
  const facts = { code: 'outside-calibration', name, gainDb, ranges } as const;
  if (typeof db === 'number') {
    const remedy = 'Narrow --from and --to, and measure the rest with an antenna.';
    return [
      gapOf(setup, facts, (where) => `${name}: the model does not hold for ${where}. ${remedy}`),
    ];
  }
  const table = db.source.replace(/, [^,]* at the receiver$/, '');
  const remedy = kind === 'full-scale' ? '' : ' Extend it, or narrow --from and --to.';
  return [
    gapOf(
      setup,
      { ...facts, table },
      (where) => `${name} (${table}) does not reach ${where}.${remedy}`,
    ),
  ];
}

/** Undefined if the set-up lists gains but not this one, or has no level at all. */
function fullScaleAt(setup: CalibrateOptions, radio: Tuner, gainDb?: number): Term | undefined {
  if (lacksGain(setup, gainDb)) return undefined;
  // Of all radios, only the simulator's knows its own level.
  const fullScaleDbm = radio instanceof SimulatedTuner ? 0 : undefined;
  const { terms } = calibrationFor(setup, 'dBFS', { name: radio.name, gainDb, fullScaleDbm });
  return terms.find(({ kind }) => kind === 'full-scale');
}

/** At the gain that each step starts with, and at those that it may fall back on. */
function radioGaps(
  setup: CalibrateOptions,
  radio: Tuner,
  ranges: readonly FrequencyRange[],
): CalibrationGap[] {
  const listed = listedGainsDb(setup);
  const lower = listed.filter((db) => db < Number(radio.gainDb)).reverse();
  return [radio.gainDb, ...lower].flatMap((gainDb) => {
    const term = fullScaleAt(setup, radio, gainDb);
    if (term) return termGaps(setup, term, ranges, gainDb);
    const gain = gainDb === undefined ? '' : ` at ${gainDb} dB gain`;
    const effect =
      listed.length > 0
        ? `The set-up has one for ${listed.join(', ')} dB only.`
        : 'Levels stay in dBFS, and nothing can pass.';
    const facts = { code: 'uncalibrated', name: 'Receiver full scale', gainDb, ranges } as const;
    return gapOf(
      setup,
      facts,
      (where) => `There is no full-scale level${gain} for ${where}. ${effect}`,
    );
  });
}

function commandFor(
  { input, receiver }: Job,
  address: string,
  gaps: readonly CalibrationGap[],
): string {
  const { setup = {}, invert, skipSeconds } = receiver;
  const ranges = unite(gaps.flatMap((gap) => gap.ranges));
  const tones = ranges.map(({ fromHz, toHz }) => {
    const stepHz = Math.min(WIDEST_STEP_HZ, 10 ** Math.floor(Math.log10(Math.ceil(toHz - fromHz))));
    return [Math.floor(fromHz), Math.ceil(toHz), stepHz].map(hzWord).join(':');
  });
  const feed = new ToneFeed(setup);
  const lossesDb = ranges.flatMap(({ fromHz, toHz }) =>
    [fromHz, toHz].map((hz) => feed.lossDb(hz)),
  );
  const lossDb = Math.min(0, ...lossesDb.filter(Number.isFinite));
  const hz = (value?: number): string | undefined => (value === undefined ? value : hzWord(value));
  const flags = defined({
    setup: setup.files?.[0],
    lo: hz(setup.loHz),
    sideband: setup.sideband,
    'upconverter-lo': hz(setup.upconverterLoHz),
    rate: hz(input.sampleRateHz),
    channel: input.channel,
    skip: skipSeconds,
    gain: gaps.flatMap(({ gainDb }) => gainDb ?? []).join(',') || undefined,
    tone: tones.join(','),
    'tone-dbm': TONE_AT_RADIO_DBM + 5 * Math.round(lossDb / 5),
  });
  const words = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const all = ['limitline', 'calibrate', address, ...(invert ? ['--invert'] : []), ...words];
  return plainText(all.map(quoted).join(' '));
}

/** Where a sweep over `range` would give no level. What the instrument cannot reach needs none. */
export function calibrationGaps(
  job: Job,
  range: FrequencyRange,
  { address, ranges, radio }: Instrument,
): CalibrationGaps {
  const { setup = {} } = job.receiver;
  const mixer = mixerOf(setup);
  const measured = unite(ranges.flatMap((own) => intersect(range, antennaRange(mixer, own)) ?? []));
  if (measured.length === 0) return { gaps: [] };
  const ofRadio = radio ? radioGaps(setup, radio, measured) : [];
  const { terms } = calibrationFor(setup, 'dBm');
  return {
    gaps: [...ofRadio, ...terms.flatMap((term) => termGaps(setup, term, measured))],
    command: ofRadio.length > 0 ? commandFor(job, address, ofRadio) : undefined,
  };
}

export function gapLines({ gaps, command }: CalibrationGaps): string[] {
  return [
    ...gaps.map(({ message }) => `Not calibrated: ${message}`),
    ...(command ? [`To calibrate the radio there: ${command}`] : []),
  ];
}
