import { outsideCalibration } from '../calibration/correction.js';
import { clipSegment, worse, worstReading, type Reading, type Search } from '../hold/reading.js';
import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { memo } from '../memo.js';
import { CISPR_BANDS } from '../model/cispr.js';
import { DETECTORS, isMeter, readsAtLeast } from '../model/detectors/table.js';
import { isLiveAnalyser, type HeldTrace } from '../model/hold.js';
import type { Mask, Segment } from '../model/limit-class.js';
import { contains, intersect, subtract, type FrequencyRange } from '../model/range.js';
import { passbandOf } from './passband.js';

/** A trace, and what is asked of it. */
export interface Sight {
  readonly trace: HeldTrace;
  readonly mask: Pick<Mask, 'detector' | 'otherRbw' | 'atMaximum'>;
  /** The filter that the standard asks for. */
  readonly wantedHz: number;
  /** It lies above the analogue bandwidth. */
  readonly rolledOff?: boolean;
  /** A calibration table does not reach it. This names the table. */
  readonly unreached?: string;
  /** Where readings are wanted, if it matters that none is missing. */
  readonly pieces?: readonly Segment[];
}

/** The part of a trace that bears on a mask. */
export interface View extends Sight, FrequencyRange {
  /** The standard's limit over that part. */
  readonly limits: readonly Segment[];
  /** The same, or empty if the trace has no readings there. */
  readonly pieces: readonly Segment[];
}

/** An analyser's trace may begin below band A. */
const CISPR_FILTERS = CISPR_BANDS.map((band, i) => ({ ...band, fromHz: i > 0 ? band.fromHz : 0 }));

/** A trace, asked for nothing but what it reads. */
export const sightOf = memo((trace: HeldTrace): Sight => {
  const { detector, rbwHz } = trace;
  return { trace, mask: { detector }, wantedHz: rbwHz };
});

/** Whether a trace's detector and filter can never read lower, and never higher, than those asked for. */
export function fitOf({ trace, mask, wantedHz }: Sight): { noLower: boolean; noHigher: boolean } {
  const { detector, rbwHz } = trace.analyser ?? trace;
  const known = DETECTORS.find((name) => name === detector);
  if (!known || rbwHz === null) return { noLower: false, noHigher: false };
  const narrowestHz = mask.otherRbw === 'narrower' ? Math.min(wantedHz, 1e6) : wantedHz;
  // The 1 MHz filter of the average limit runs anyway, and is nobody's choice for a narrower one.
  const widestHz = mask.otherRbw === 'wider' ? Math.max(wantedHz, SURVEY_RBW_HZ - 1) : wantedHz;
  return {
    noLower: readsAtLeast(known, mask.detector) && rbwHz >= narrowestHz,
    noHigher: readsAtLeast(mask.detector, known) && rbwHz <= widestHz,
  };
}

/** A live analyser's filter may be this much wider or narrower than the one that it stands in for. */
const NEAREST_FILTER = 5;

/** A live analyser takes each trace for some masks, and it would only cast doubt on the others. */
export function wasTakenFor(
  trace: Pick<HeldTrace, 'detector' | 'rbwHz' | 'analyser'>,
  mask: Sight['mask'],
  wantedHz: number,
): boolean {
  const { detector, rbwHz } = trace.analyser ?? trace;
  const ratio = Number(rbwHz) / wantedHz;
  if (mask.otherRbw === 'narrower') return detector === mask.detector && Number(rbwHz) >= 1e6;
  const isFilter =
    ratio >= 1 / NEAREST_FILTER && (ratio <= NEAREST_FILTER || mask.otherRbw === 'wider');
  const standsIn =
    detector === 'peak' ? isMeter(mask.detector) : !DETECTORS.some((name) => name === detector);
  return isFilter && (detector === mask.detector || standsIn);
}

/** Another instrument's trace was brought to be judged. Our own run for other masks too. */
function bearsOn(sight: Sight): boolean {
  const { trace, mask } = sight;
  const { noLower, noHigher } = fitOf(sight);
  if (isLiveAnalyser(trace)) return wasTakenFor(trace, mask, sight.wantedHz);
  if (trace.analyser) return noLower || !(mask.detector === 'peak' && mask.otherRbw);
  return trace.detector === mask.detector && noLower && (noHigher || mask.otherRbw === 'wider');
}

export const countNan = memo((levels: Float32Array) => {
  let count = 0;
  for (let i = 0; i < levels.length; i++) if (Number.isNaN(levels[i])) count++;
  return count;
});

/** The parts of segments that lie outside `holes`. */
export function without(
  pieces: readonly Segment[],
  holes: readonly FrequencyRange[],
): readonly Segment[] {
  if (holes.length === 0) return pieces;
  return pieces.flatMap((piece) => {
    if (piece.fromHz < piece.toHz) return subtract(piece, holes).map((p) => clipSegment(piece, p));
    return holes.some((hole) => contains(hole, piece.fromHz)) ? [] : [piece];
  });
}

function limitsIn(range: FrequencyRange, segments: readonly Segment[]): Segment[] {
  const limits = segments
    .filter(({ fromHz, toHz }) => fromHz <= range.toHz && range.fromHz <= toHz)
    .map((segment) => clipSegment(segment, range));
  // A trace that ends on a step of the mask answers to the tighter side too, but one that only
  // touches the end of the mask does not measure it.
  return range.fromHz === range.toHz || limits.some((l) => l.fromHz < l.toHz) ? limits : [];
}

/** One view where there are readings, and one for each table that falls short. */
function viewsIn(sight: Sight, range: FrequencyRange, segments: readonly Segment[]): View[] {
  const { calibration, levels } = sight.trace;
  const { fromHz, toHz } = range;
  const all = limitsIn(range, segments);
  const holes = calibration ? all.flatMap((limit) => outsideCalibration(calibration, limit)) : [];
  const limits = without(all, holes);
  const pieces = countNan(levels) === levels.length ? [] : limits;
  const unreached = holes.map(({ message, ...hole }) => ({
    ...sight,
    ...hole,
    unreached: message,
    limits: limitsIn(hole, all),
    pieces: [],
  }));
  return [{ ...sight, fromHz, toHz, limits, pieces }, ...unreached].filter(
    (view) => view.limits.length > 0,
  );
}

/** Where a trace bears on a mask. `segments` are those of the mask that are in force. */
export function viewsOf(trace: HeldTrace, mask: Mask, segments: readonly Segment[]): View[] {
  const { fromHz, toHz } = trace;
  const filters = mask.rbwHz ? [{ fromHz, toHz, rbwHz: mask.rbwHz }] : CISPR_FILTERS;
  const passband = passbandOf(trace);
  return filters.flatMap((filter) => {
    const sight = { trace, mask, wantedHz: filter.rbwHz };
    // A final reading, or a filter that only just fits the sampled band, answers for one frequency.
    const range = fromHz === toHz && contains(filter, toHz) ? trace : intersect(filter, trace);
    if (!range || !bearsOn(sight)) return [];
    if (contains(passband, range.fromHz) && contains(passband, range.toHz))
      return viewsIn(sight, range, segments);
    const passed = intersect(range, passband);
    const beyond = passed ? subtract(range, [passed])[0] : range;
    return [
      ...(passed ? viewsIn(sight, passed, segments) : []),
      ...viewsIn({ ...sight, rolledOff: true }, beyond, segments),
    ];
  });
}

type Searched = Pick<View, 'trace' | 'pieces'>;

export function searchIn(
  { trace, pieces }: Searched,
  levels: Float32Array,
  search?: Search,
): Reading | undefined {
  let worst: Reading | undefined;
  for (const piece of pieces) worst = worse(worst, worstReading(trace, levels, piece, search));
  return worst;
}

/** By the levels, which a held trace keeps for as long as none of them rises. */
const knownWorst = memo<Float32Array, Map<string, Reading | undefined>>(() => new Map());

/** A running measurement asks about ever new places, as f_M moves. */
const MAX_KNOWN = 64;

/** The reading with the least margin. */
export function worstIn(view: Searched, levels = view.trace.levels): Reading | undefined {
  const known = knownWorst(levels);
  const key = view.pieces.map((p) => `${p.fromHz} ${p.toHz} ${p.level} ${p.toLevel}`).join();
  if (known.size >= MAX_KNOWN) known.clear();
  if (!known.has(key)) known.set(key, searchIn(view, levels));
  return known.get(key);
}
