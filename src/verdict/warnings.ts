import { farFieldWarning } from '../calibration/correction.js';
import type { MaskJudge } from '../checks/mask-judge.js';
import { surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { roomsOf } from '../evidence/limitations/ambient.js';
import { searchIn, type View } from '../evidence/view.js';
import { floorLevel, marginOf, worse } from '../hold/reading.js';
import { surveyOf } from '../hold/survey.js';
import { segmentLevel } from '../limits/limit-at.js';
import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { groupBy, memo } from '../memo.js';
import { benchKeyOf } from '../model/calibration.js';
import { distinctWarnings, type HeldTrace } from '../model/hold.js';
import type { Mask, Segment } from '../model/limit-class.js';
import { imageHz } from '../model/mixer.js';
import { contains, unite, type FrequencyRange } from '../model/range.js';
import type { Check, Declaration, Emission, Reason, TimedLevel } from '../model/result.js';
import { formatHz, formatRange } from '../units.js';
import { bestViews, type CapturedView } from './best-views.js';

/** Noise this far under a limit lifts a reading at the limit by 1 dB. */
const CLEARANCE_DB = 6;

/** With fewer channels than this, an emission's own skirt would be taken for the floor. */
const MIN_CHANNELS = 24;

/** In dBm in 1 MHz: 60 dB over thermal noise, which is more than a receiver adds. */
const NOISIEST_DBM = -54;

/** With less, an excess may as well come from the mixer's other sideband. */
const IMAGE_REJECTION_DB = 20;

interface Shortfall extends FrequencyRange {
  readonly shortDb: number;
}

function closerBy(db: number, { calibration }: HeldTrace): string {
  if (!calibration?.distanceM) return '';
  const metres = Number((calibration.distanceM * 10 ** (-db / 20)).toPrecision(2));
  return `, or a distance of ${metres} m if that is still the far field`;
}

function listed(ranges: readonly FrequencyRange[]): string {
  const all = unite(ranges);
  const more = all.length > 3 ? ` and ${all.length - 3} more ranges` : '';
  return all.slice(0, 3).map(formatRange).join(', ') + more;
}

/** Over the air the path lifts the noise by tens of dB. Through a cable, such a level is the device. */
function isTooStrongForNoise({ calibration, rbwHz, unit }: HeldTrace, level: number): boolean {
  return (
    unit === 'dBm EIRP' &&
    !calibration?.distanceM &&
    !calibration?.estimate &&
    rbwHz === SURVEY_RBW_HZ &&
    level > NOISIEST_DBM
  );
}

const shortfallsOf = memo(({ trace, pieces }: View): Shortfall[] =>
  pieces.flatMap((piece) => {
    const { fromHz, toHz } = piece;
    if (trace.unit === 'dBFS' || toHz - fromHz < MIN_CHANNELS * trace.stepHz) return [];
    const limit = segmentLevel(piece, (fromHz + toHz) / 2);
    const floor = floorLevel(trace, piece);
    const shortDb = floor - limit + CLEARANCE_DB;
    return shortDb > 0 && !(floor <= limit && isTooStrongForNoise(trace, floor))
      ? [{ fromHz, toHz, shortDb }]
      : [];
  }),
);

/** The whole span was once this low, so the receiver's own noise is no higher. */
const quietestLevel = memo((series: readonly TimedLevel[]) =>
  series.reduce((lowest, { level }) => Math.min(lowest, level), Infinity),
);

/** Where even the lowest levels come within 6 dB of the limit, and no ambient says what they are. */
export function noiseWarnings(
  mask: Mask,
  views: readonly CapturedView[],
  { captures }: Evidence,
  emission: Emission | null,
): Reason[] {
  // The level fell by 10 dB on both sides of the emission, so between them it is not noise.
  const isOutside = ({ fromHz, toHz }: Shortfall): boolean =>
    !emission || fromHz < emission.lowHz || toHz > emission.highHz;
  const shortfalls = views.flatMap(({ view, capture }) => {
    const { traces, levelOverTime } = captures[capture];
    const [first, ...others] = surveyOf(traces).slice(0, 2);
    const isSeries = first === view.trace && others.length === 0;
    const wasClear = ({ level }: Segment): boolean =>
      quietestLevel(levelOverTime) < level - CLEARANCE_DB;
    const known =
      roomsOf(view.trace, surroundingsOf(captures[capture]).ambient).length > 0 ||
      (isSeries && view.pieces.every(wasClear));
    return known
      ? []
      : shortfallsOf(view).filter((s) => mask.rbwHz !== SURVEY_RBW_HZ || isOutside(s));
  });
  if (shortfalls.length === 0) return [];
  const db = Math.ceil(shortfalls.reduce((most, { shortDb }) => Math.max(most, shortDb), 0));
  const message =
    `${mask.title}: the floor is within ${CLEARANCE_DB} dB of the limit, or over it, from ${listed(shortfalls)}. ` +
    `Unless the device fills that range, it is the receiver's noise (--ambient tells which), and needs ${db} dB more low-noise gain${closerBy(db, views[0].view.trace)}.`;
  return [{ code: 'noise-floor', message }];
}

/** Where the level with the device off comes within 6 dB of the limit. */
export function ambientWarnings(judge: MaskJudge, ambient: readonly HeldTrace[]): Reason[] {
  const room = { name: 'ambient', simulated: false, notes: [], levelOverTime: [], traces: ambient };
  const evidence = { captures: [room], ambient: [], uncertaintyDb: 0 };
  const witnesses = judge.witnessesOf(0, evidence);
  const near = bestViews({ witnesses }, evidence).flatMap(({ view }) => {
    const reading = searchIn(view, view.trace.levels, { belowDb: CLEARANCE_DB });
    return reading && view.trace.unit !== 'dBFS' ? [{ ...reading, trace: view.trace }] : [];
  });
  const worst = near.reduce<(typeof near)[number] | undefined>(worse, undefined);
  if (!worst || judge.mask.atMaximum) return [];
  const db = Math.ceil(CLEARANCE_DB - marginOf(worst));
  const side = `${Math.abs(marginOf(worst)).toFixed(1)} dB ${marginOf(worst) < 0 ? 'over' : 'under'}`;
  const message =
    `${judge.mask.title}: with the device off, the level at ${formatHz(worst.frequencyHz)} is ${side} the limit. ` +
    `It needs ${db} dB of shielding (or of low-noise gain, if it is noise)${closerBy(db, worst.trace)}.`;
  return [{ code: 'ambient', message }];
}

/** Names the other frequency that each check's worst excess may come from. */
export function imageBandWarnings(checks: readonly Check[], { captures }: Evidence): Reason[] {
  const warnings = checks.flatMap(({ status, marginDb, frequencyHz: hz, capture }) => {
    if (status === 'pass' || !(Number(marginDb) < 0) || hz === null || capture === null) return [];
    return captures[capture].traces.flatMap((trace) => {
      const mixer = trace.calibration?.mixer;
      if (!mixer || !contains(trace, hz)) return [];
      if ((mixer.imageRejectionDb ?? 0) >= IMAGE_REJECTION_DB) return [];
      const message =
        `The excess at ${formatHz(hz, 5)} may come from ${formatHz(imageHz(mixer, hz), 5)}, which the mixer takes to the same place. ` +
        'Measure again with another LO, or put a filter ahead of the mixer and give its imageRejectionDb.';
      return { code: 'image-band', message };
    });
  });
  return distinctWarnings(warnings);
}

export function farFieldWarnings(traces: readonly HeldTrace[]): Reason[] {
  const benches = groupBy(traces, ({ calibration }) => calibration && benchKeyOf(calibration));
  return [...benches.values()].flatMap((group) => {
    const [ranges, [{ calibration }]] = [unite(group), group];
    const span = { fromHz: ranges[0].fromHz, toHz: ranges[ranges.length - 1].toHz };
    const message = calibration && farFieldWarning(calibration, span);
    return message ? [{ code: 'near-field', message }] : [];
  });
}

export function declarationWarnings(declarations: readonly Declaration[]): Reason[] {
  return declarations
    .filter(({ status }) => status === 'contradicted')
    .map(({ key, clause, requirement, value }) => ({
      code: 'declaration',
      message: `The set-up declares ${key}: ${value}, which does not meet ${clause}: ${requirement}`,
    }));
}
