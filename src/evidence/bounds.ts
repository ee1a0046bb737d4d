import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { CISPR_BANDS } from '../model/cispr.js';
import { DETECTORS, readsAtLeast } from '../model/detectors/table.js';
import type { HeldTrace } from '../model/hold.js';
import type { Mask } from '../model/limit-class.js';
import { intersect, type FrequencyRange } from '../model/range.js';
import type { Analyser, Reason } from '../model/result.js';
import { formatHz } from '../units.js';

/** What a trace can prove about the reading that a mask asks for, over some range. */
export interface Bound extends FrequencyRange {
  /** The required reading is no higher than the trace. */
  readonly canPass: boolean;
  /** The required reading is no lower. */
  readonly canFail: boolean;
  /** Why not, if it cannot do both. */
  readonly doubt?: Reason;
}

/** An analyser's trace may begin below band A. */
const CISPR_FILTERS = CISPR_BANDS.map((band, i) => ({ ...band, fromHz: i > 0 ? band.fromHz : 0 }));

/** The narrowest and widest filter that the standard accepts, where it asks for `rbwHz`. */
function acceptedRbw({ otherRbw }: Mask, rbwHz: number): [number, number] {
  if (otherRbw === 'narrower') return [Math.min(rbwHz, 1e6), rbwHz];
  // The 1 MHz filter of the average limit runs anyway, and is nobody's choice for this one.
  return [rbwHz, otherRbw === 'wider' ? Math.max(rbwHz, SURVEY_RBW_HZ - 1) : rbwHz];
}

function notBounded(message: string): Reason {
  return { code: 'not-bounded', message };
}

/** What keeps a saved spectrum from proving a pass, whatever the limit. */
export function whyNoPass({ detector, rbwHz, spacingHz, survey }: Analyser): Reason | undefined {
  if (survey) {
    const message = 'A hopping survey misses most of the time. Record samples, or use sweep.';
    return { code: 'survey', message };
  }
  if (detector === null || rbwHz === null) {
    const [what, flag] = detector === null ? ['detector', 'detector'] : ['RBW', 'rbw'];
    return notBounded(`The spectrum does not say its ${what}. Give --spectrum-${flag}.`);
  }
  if (detector === 'peak' || spacingHz <= rbwHz * 1.001) return undefined;
  const message = `The points are ${formatHz(spacingHz, 3)} apart, wider than the RBW, so an emission could hide between them. Use more points, or the peak detector.`;
  return { code: 'sparse-points', message };
}

function analyserBound(
  analyser: Analyser,
  mask: Mask,
  wantedHz: number,
): Omit<Bound, keyof FrequencyRange> {
  const { detector, rbwHz, survey } = analyser;
  const [narrowest, widest] = acceptedRbw(mask, wantedHz);
  const obstacle = whyNoPass(analyser);
  const known = DETECTORS.find((name) => name === detector);
  const noLower = !!known && readsAtLeast(known, mask.detector) && Number(rbwHz) >= narrowest;
  const noHigher =
    !!known && readsAtLeast(mask.detector, known) && rbwHz !== null && rbwHz <= widest;
  const mismatch = notBounded(
    `The spectrum is ${detector} in ${formatHz(rbwHz ?? 0)}, which may read ${noLower ? 'higher' : 'lower'} than ${mask.detector} in ${formatHz(wantedHz)}. Measure again with that.`,
  );
  return {
    canPass: noLower && !obstacle,
    canFail: noHigher && !survey,
    doubt: obstacle ?? mismatch,
  };
}

function ownBound(
  trace: HeldTrace,
  mask: Mask,
  wantedHz: number,
): Omit<Bound, keyof FrequencyRange> | undefined {
  const [narrowest, widest] = acceptedRbw(mask, wantedHz);
  if (trace.rbwHz < narrowest) return undefined;
  if (trace.rbwHz <= widest) return { canPass: true, canFail: true };
  if (mask.otherRbw !== 'wider') return undefined;
  const doubt = notBounded(
    `The level in ${formatHz(trace.rbwHz)} is over the limit, but that in ${formatHz(wantedHz)} may not be. Measure with that filter, over 10 ms or more.`,
  );
  return { canPass: true, canFail: false, doubt };
}

/** Where a trace bears on a mask, and how. Our own traces count only for their own detector. */
export function boundsOf(trace: HeldTrace, mask: Mask): Bound[] {
  const { analyser, fromHz, toHz } = trace;
  if (!analyser && trace.detector !== mask.detector) return [];
  const filters = mask.rbwHz ? [{ fromHz, toHz, rbwHz: mask.rbwHz }] : CISPR_FILTERS;
  return filters.flatMap((filter) => {
    // Where a filter only just fits the sampled band, a trace answers for one frequency.
    const range = fromHz === toHz && mask.rbwHz ? { fromHz, toHz } : intersect(filter, trace);
    const bound = analyser
      ? analyserBound(analyser, mask, filter.rbwHz)
      : ownBound(trace, mask, filter.rbwHz);
    if (!range || !bound) return [];
    // A spectrum for the average limit has no bearing on a peak limit that it cannot bound.
    if (mask.detector === 'peak' && mask.otherRbw && !bound.canPass) return [];
    return [{ ...range, ...bound }];
  });
}
