import type { MaskOutcome } from '../checks/mask-judge.js';
import type { Outcome } from '../checks/outcome.js';
import type { Witness } from '../evidence/witness.js';
import { bandOf } from '../limits/spans.js';
import { groupBy } from '../memo.js';
import { MAX_FREQUENCY_HZ } from '../model/block.js';
import { isLiveAnalyser } from '../model/hold.js';
import type { LimitClass, Mask } from '../model/limit-class.js';
import { intersect, subtract, unite, type FrequencyRange } from '../model/range.js';
import type { Check, Conditions, Emission, Missing, Reason, Watched } from '../model/result.js';
import { formatRange } from '../units.js';
import { ANGLES_LEFT } from './azimuths.js';
import type { CapturedView } from './best-views.js';

const LOWEST_HZ = 9e3;

/** RSS-Gen starts the range at the device's lowest frequency or here, whichever is lower (as recalled). */
export const HIGHEST_START_HZ = 30e6;

/** Warnings that mean that a part of the device's emission may never have reached the receiver. */
const BLIND_SPOTS = [
  'device-not-seen',
  'bandwidth-unknown',
  'other-channels',
  'estimate',
  ANGLES_LEFT,
];

function endOf({ masks }: LimitClass): number {
  return Math.max(...masks.flatMap(({ segments }) => segments.map(({ toHz }) => toHz)));
}

/** The limits end somewhere, so the device does not set the range. */
export function hasOwnRange(limitClass: LimitClass): boolean {
  return endOf(limitClass) < MAX_FREQUENCY_HZ;
}

/** RSS-220 Annex 4(h), with the harmonics of 47 CFR 15.33. What is not known takes the most. */
function highestHz(
  limitClass: LimitClass,
  emission: Emission | null,
  pulseSeconds?: number,
): number {
  const band = bandOf(limitClass);
  const centerHz = emission?.centerHz ?? band?.fromHz ?? 0;
  const [harmonic, capHz] = centerHz < 10e9 ? [10, 40e9] : [5, centerHz < 30e9 ? 100e9 : 200e9];
  if (!emission || !pulseSeconds) return capHz;
  return Math.min(capHz, Math.max(harmonic * centerHz, centerHz + 3 / pulseSeconds));
}

/** The range to be investigated. `emission` is the main one, if it is known to be. */
export function requiredRange(
  limitClass: LimitClass,
  emission: Emission | null,
  { lowestHz = 0, pulseWidthSeconds }: Conditions,
): FrequencyRange {
  // No filter fits between 0 Hz and about its own width.
  const starts = limitClass.masks.map((m) =>
    Math.max(m.segments[0].fromHz, 1.25 * Math.min(1e6, m.rbwHz ?? 0)),
  );
  if (hasOwnRange(limitClass)) return { fromHz: Math.min(...starts), toHz: endOf(limitClass) };
  return {
    fromHz: Math.max(LOWEST_HZ, Math.min(lowestHz, HIGHEST_START_HZ), Math.min(...starts)),
    toHz: highestHz(limitClass, emission, pulseWidthSeconds),
  };
}

/** Able to show a pass, and not another detector standing in, but for the peak scan of a sweep that takes its own final readings. */
function isSound({ bounds: { view, isBounded } }: Witness): boolean {
  const { trace, mask } = view;
  return (
    isBounded && (isLiveAnalyser(trace) || (trace.analyser ?? trace).detector === mask.detector)
  );
}

/** Where a mask had readings; with `sound`, only those that count towards a complete result. */
export function measuredRanges({ witnesses }: MaskOutcome, sound = false): FrequencyRange[] {
  const counted = witnesses.filter((w) => (sound ? isSound(w) : !w.bounds.view.rolledOff));
  return unite(counted.flatMap(({ bounds }) => bounds.view.pieces)).filter(
    (r) => r.fromHz < r.toHz,
  );
}

function missingRanges(
  outcome: MaskOutcome,
  required: FrequencyRange,
  howToMeasure?: string,
): Missing[] {
  const { id, title, detector, segments } = outcome.mask;
  const measured = measuredRanges(outcome, true);
  const advice = howToMeasure ? ` ${howToMeasure}` : '';
  return unite(segments)
    .flatMap((span) => intersect(span, required) ?? [])
    .flatMap((span) => subtract(span, measured))
    .filter(({ fromHz, toHz }) => toHz - fromHz > 1e-9 * toHz)
    .map((range) => {
      const message = `${title}: no sound ${detector} reading from ${formatRange(range)}.${advice}`;
      return { check: id, detector, ...range, message };
    });
}

/** All that the class requires and that was not measured with its own detector. */
export function missingFrom(
  checks: readonly Check[],
  outcomes: readonly Outcome[],
  required: FrequencyRange,
): Missing[] {
  return checks.flatMap(({ id, title, status, reasons }, i): Missing[] => {
    const { levels: outcome, howToMeasure } = outcomes[i];
    if (outcome && !outcome.mask.atMaximum) return missingRanges(outcome, required, howToMeasure);
    const codes = reasons.map(({ code }) => code);
    const open = codes.includes('no-peak-window') || (!outcome && codes.includes('too-short'));
    if (status !== 'not-measured' && !open) return [];
    const advice = reasons[0]?.message ?? howToMeasure ?? '';
    const message = `${title}: not measured. ${advice}`.trim();
    return [{ check: id, detector: null, fromHz: null, toHz: null, message }];
  });
}

/** What no further range can make up for. Each has its warning's code in place of a check's id. */
export function blindSpotsIn(warnings: readonly Reason[]): Missing[] {
  return warnings
    .filter(({ code }) => BLIND_SPOTS.includes(code))
    .map(({ code, message }) => ({
      check: code,
      detector: null,
      fromHz: null,
      toHz: null,
      message,
    }));
}

/** How long each range was watched, by the trace that watched it longest, to within a factor of 2. */
export function watchedBy(mask: Mask, views: readonly CapturedView[]): Watched[] {
  const spans = views.flatMap(({ view: { pieces, trace } }) =>
    pieces.map(({ fromHz, toHz }) => ({ fromHz, toHz, seconds: trace.watchedSeconds })),
  );
  const { id: check, detector } = mask;
  if (mask.atMaximum) return spans.map((span) => ({ check, detector, ...span }));
  const octaves = groupBy(spans, ({ seconds }) => Math.floor(Math.log2(seconds)));
  const watched: Watched[] = [];
  for (const [, group] of [...octaves].sort(([a], [b]) => b - a)) {
    const seconds = group.reduce((least, span) => Math.min(least, span.seconds), Infinity);
    const longer = unite(watched);
    const ranges = unite(group).flatMap((range) => subtract(range, longer));
    for (const range of ranges) watched.push({ check, detector, ...range, seconds });
  }
  return watched.sort((a, b) => a.fromHz - b.fromHz);
}
