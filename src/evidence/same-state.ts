// Signs that two captures of one label did not see the same thing, so that one cannot settle the other.
import { highestReading, type Reading } from '../hold/reading.js';
import { memo } from '../memo.js';
import type { Detector } from '../model/detectors/table.js';
import { intersect, type FrequencyRange } from '../model/range.js';
import { powerToDb } from '../units.js';
import { lowestOf, noneUnder, obstaclesOf } from './bounds.js';
import { isSameBench } from './limitations/ambient.js';
import { intermittent } from './limitations/intermittent.js';
import { IMPULSE_UNDER_PEAK_DB } from './limitations/unsettled.js';
import type { Witness } from './witness.js';

/** A trace that reads another's strongest emission this much lower saw another state. */
const SAME_STATE_DB = 3;

/** The most that a detector can read under the peak: of one impulse, which is 0.47 µs in 1 MHz. */
const UNDER_PEAK_DB: Partial<Record<Detector, number>> = {
  rms: 33.3,
  'quasi-peak': IMPULSE_UNDER_PEAK_DB,
};

const firmCausesOf = memo((witness: Witness) => witness.causes().filter((c) => !c.provisional));

/** What a witness saw for sure. */
export function provenAt(witness: Witness, reading: Reading): number {
  const { bounds } = witness;
  const isNone = bounds.lowerAt(reading) === -Infinity;
  return isNone ? -Infinity : bounds.lowerAt(reading, firmCausesOf(witness));
}

function topIn(
  { bounds }: Witness,
  range: FrequencyRange,
  lowered?: (reading: Reading) => number,
  ignoredLevel?: number,
): Reading | undefined {
  return highestReading(bounds.view.trace, range, { lowered, ignoredLevel });
}

function readsLower({ bounds }: Witness, top?: Reading): boolean {
  return top !== undefined && bounds.upperAt(top.frequencyHz) < top.level - SAME_STATE_DB;
}

function missesEmission(asker: Witness, lender: Witness, range: FrequencyRange): boolean {
  if (noneUnder(asker.bounds.lowers()) === Infinity) return false;
  if (!readsLower(lender, topIn(asker, range))) return false;
  const lowered = (reading: Reading): number => provenAt(asker, reading);
  return readsLower(lender, topIn(asker, range, lowered, noneUnder(firmCausesOf(asker))));
}

/** A peak scan proves no level, but an emission in it leaves a trace in any detector. */
function missesPeak(asker: Witness, lender: Witness, range: FrequencyRange): boolean {
  const { trace, mask, wantedHz } = asker.bounds.view;
  const underDb = UNDER_PEAK_DB[mask.detector];
  if (trace.analyser?.detector !== 'peak' || underDb === undefined) return false;
  const causes = firmCausesOf(asker);
  const top = topIn(asker, range, (reading) => lowestOf(causes, reading), noneUnder(causes));
  if (!top) return false;
  const { frequencyHz: hz, level } = top;
  const near = intersect(range, { fromHz: hz - trace.rbwHz, toHz: hz + trace.rbwHz }) ?? range;
  const leastLevel = level - underDb - 2 * powerToDb(trace.rbwHz / wantedHz);
  return Number(topIn(lender, near)?.level) + lender.bounds.aboveDb < leastLevel - SAME_STATE_DB;
}

/** A bench makes its own floor and lines again each time. If they went, they were the device's. */
function hasDeviceOff(asker: Witness, lender: Witness, range: FrequencyRange): boolean {
  const [own, other] = [asker, lender].map(({ bounds }) => bounds.view.trace);
  const isAlike = (['centerHz', 'scopeRateHz', 'detector', 'rbwHz'] as const).every(
    (key) => own[key] === other[key],
  );
  return (
    isAlike &&
    isSameBench(own, other) &&
    readsLower(lender, topIn(asker, range)) &&
    !lender.showsSignal()
  );
}

/** A capture that was not told the device's period must still have been long enough for it. */
function missesPeriod({ bounds: { sending } }: Witness, { bounds }: Witness): boolean {
  const { periodSeconds } = sending;
  if (periodSeconds === undefined || bounds.sending.periodSeconds !== undefined) return false;
  const told = { ...bounds.sending, periodSeconds };
  return obstaclesOf(bounds.view.trace, [intermittent], told).length > 0;
}

/** Whether `lender` may have seen all that `asker` did, over a range that they share. */
export function sawTheSame(asker: Witness, lender: Witness, range: FrequencyRange): boolean {
  const signs = [missesPeriod, missesEmission, missesPeak, hasDeviceOff];
  return !signs.some((sign) => sign(asker, lender, range));
}
