import { SURVEY_RBW_HZ } from '../../../src/limits/requests.js';
import { bandOf } from '../../../src/limits/spans.js';
import { groupBy } from '../../../src/memo.js';
import { CISPR_BANDS, CISPR_TOP_HZ } from '../../../src/model/cispr.js';
import type { Detector } from '../../../src/model/detectors/table.js';
import type { LimitClass, Mask } from '../../../src/model/limit-class.js';
import { intersect, unite, type FrequencyRange } from '../../../src/model/range.js';

export interface Filter {
  readonly detector: Detector;
  readonly rbwHz: number;
  /** `rbwHz` is the 6 dB width of a CISPR filter. */
  readonly cispr?: boolean;
}

/** A range that an analyser must scan through one filter. */
export interface Need extends FrequencyRange, Filter {
  /** The detectors of the limits that it answers for. A peak scan stands in for the meters. */
  readonly judged: readonly Detector[];
  /** The standard accepts a wider filter. */
  readonly mayWiden?: boolean;
  /** It is in a cable of the mains, whose noise follows their cycle. */
  readonly mains?: boolean;
}

export interface Wants {
  readonly classes: readonly LimitClass[];
  /** Only these detectors. */
  readonly detectors?: readonly Detector[];
  readonly widestRbwHz: number;
  /** Scan for the limits that hold at f_M too, and leave the narrow filters to the wider ones. */
  readonly forLiveView?: boolean;
}

/** An analyser's own oscillator shows at 0 Hz, and is 100 dB down this many filter widths away. */
const CLEAR_OF_ZERO_WIDTHS = 3;

export const isSurvey = ({ detector, rbwHz }: Filter): boolean =>
  detector === 'rms' && rbwHz === SURVEY_RBW_HZ;

const from = (fromHz: number): FrequencyRange => ({ fromHz, toHz: Infinity });

/** The filters of a mask, each with the frequencies that it is for. */
function filtersOf(mask: Mask, widestRbwHz: number): (Filter & FrequencyRange)[] {
  const { detector, rbwHz } = mask;
  if (rbwHz === undefined) {
    return CISPR_BANDS.map((band) => ({ ...band, detector: 'peak', cispr: true }));
  }
  const clear = (widthHz: number): FrequencyRange => from(CLEAR_OF_ZERO_WIDTHS * widthHz);
  if (detector === 'rms') return [{ ...clear(rbwHz), detector, rbwHz }];
  if (mask.otherRbw !== 'narrower') {
    return [{ ...clear(rbwHz), detector: 'peak', rbwHz, cispr: detector !== 'peak' }];
  }
  const wide = { detector, rbwHz: Math.min(rbwHz, widestRbwHz) };
  const narrow = { detector, rbwHz: Math.min(wide.rbwHz, SURVEY_RBW_HZ) };
  const { fromHz } = clear(wide.rbwHz);
  return [
    { ...narrow, ...clear(narrow.rbwHz), toHz: fromHz },
    { ...wide, ...from(fromHz) },
  ];
}

/** The emission's shape and f_M come from the survey, also where no limit is for it. */
function surveyMask(
  limitClass: LimitClass,
  isWanted: (mask: Pick<Mask, 'detector'>) => boolean,
): Mask[] {
  const { bandwidth, containment, masks } = limitClass;
  const isForShape = (bandwidth ?? containment) && isWanted({ detector: 'rms' });
  if (!isForShape && !masks.some((mask) => mask.atMaximum && isWanted(mask))) return [];
  const ranges = [from(CISPR_TOP_HZ), bandOf(limitClass) ?? []].flat();
  const segments = ranges.map((range) => ({ ...range, level: 0 }));
  return [{ id: '', title: '', clause: '', detector: 'rms', rbwHz: SURVEY_RBW_HZ, segments }];
}

/** What some classes ask of an analyser over a range. The survey comes first. */
export function needsOf(range: FrequencyRange, wants: Wants): Need[] {
  const { classes, detectors, widestRbwHz, forLiveView } = wants;
  const isWanted = ({ detector }: Pick<Mask, 'detector'>): boolean =>
    detectors?.includes(detector) ?? true;
  const parts = classes.flatMap((limitClass) =>
    [...surveyMask(limitClass, isWanted), ...limitClass.masks.filter(isWanted)]
      .filter(({ atMaximum, otherRbw }) => (forLiveView ? otherRbw !== 'wider' : !atMaximum))
      .flatMap((mask) =>
        filtersOf(mask, widestRbwHz).flatMap((filter) =>
          unite(mask.segments).flatMap((span): Need[] => {
            const inBand = intersect(span, filter);
            const part = inBand && intersect(inBand, range);
            const { detector, rbwHz, cispr } = filter;
            const kind = { mayWiden: mask.otherRbw === 'wider', mains: limitClass.unit === 'dBuV' };
            return part
              ? [{ ...part, detector, rbwHz, cispr, ...kind, judged: [mask.detector] }]
              : [];
          }),
        ),
      ),
  );
  const alike = groupBy(parts, (p) => `${p.detector} ${p.rbwHz} ${!p.cispr} ${p.mayWiden}`);
  const needs = [...alike.values()].flatMap((group) =>
    unite(group).map((span) => {
      const judged = group.filter((part) => intersect(part, span)).flatMap((part) => part.judged);
      return { ...group[0], ...span, judged: [...new Set(judged)] };
    }),
  );
  return needs.sort((a, b) => Number(isSurvey(b)) - Number(isSurvey(a)) || a.fromHz - b.fromHz);
}
