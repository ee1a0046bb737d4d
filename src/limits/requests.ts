import type { Detector } from '../model/detectors/table.js';
import type { LimitClass, Mask } from '../model/limit-class.js';
import { unite, type FrequencyRange } from '../model/range.js';
import type { DetectorRequest } from '../model/trace.js';

/** The filter of the emission's shape and of f_M. */
export const SURVEY_RBW_HZ = 1e6;

function requestsOf(masks: readonly Mask[]): DetectorRequest[] {
  const groups = new Map<string, { mask: Mask; ranges: FrequencyRange[] }>();
  for (const mask of masks) {
    const key = `${mask.detector} ${mask.rbwHz}`;
    groups.set(key, { mask, ranges: [...(groups.get(key)?.ranges ?? []), ...mask.segments] });
  }
  return [...groups.values()].flatMap(({ mask: { detector, rbwHz }, ranges }) =>
    unite(ranges).map((range) => ({ detector, ...(rbwHz && { rbwHz }), ...range })),
  );
}

/**
 * The detectors that classes need, and `rms` in 1 MHz wherever it fits. With `only`, just those
 * detectors, over the whole range.
 */
export function requestsFor(
  classes: readonly LimitClass[],
  only?: readonly Detector[],
): DetectorRequest[] {
  const survey = { detector: 'rms', rbwHz: SURVEY_RBW_HZ } as const;
  const masks = classes
    .flatMap(({ masks }) => masks)
    .filter(({ detector, rbwHz }) => detector !== 'rms' || rbwHz !== SURVEY_RBW_HZ);
  if (!only) return [survey, ...requestsOf(masks)];
  return [...new Set(only)].flatMap((detector) =>
    detector === 'rms'
      ? [survey, ...requestsOf(masks.filter((mask) => mask.detector === 'rms'))]
      : [{ detector }],
  );
}
