// Where an analyser goes back to, as the results so far call for.
import { highestAmong } from '../../../src/evidence/foreign.js';
import { surroundingsOf } from '../../../src/evidence/evidence.js';
import { surveyOf } from '../../../src/hold/survey.js';
import { spanOf } from '../../../src/limits/spans.js';
import type { Detector } from '../../../src/model/detectors/table.js';
import { contains, intersect, unite, type FrequencyRange } from '../../../src/model/range.js';
import type { Result, ResultTrace } from '../../../src/model/result.js';
import { capturesOf } from '../../../src/stored/stored-captures.js';
import { heldTraceOf } from '../../../src/stored/stored-traces.js';
import { marginsOf, tracesOf } from './held.js';
import type { Need } from './needs.js';
import type { AnalyserPlan, Look } from './plan.js';

interface Place {
  readonly hz: number;
  readonly marginDb: number;
  /** It stands above what lies two filter widths to each side. */
  readonly isLine: boolean;
  readonly trace: ResultTrace;
}

/** A scan reads a line up to 1.5 dB low. */
const DOUBT_DB = 2;
/** As in a test laboratory, the meter is used at the six highest within 6 dB of the limit. */
const FINAL_DB = 6;
const LISTED_FINALS = 6;
const MOST_FINALS = 30;
/** The worst few lines are read exactly for the report, unless they are this far under the limit. */
const LISTED_LINES = 3;
const LISTED_DB = 20;
const MOST_LINES = 24;
/** A line that stands out less adds too little to be read low. */
const LINE_DB = 0.5;
/** Wider gaps between stretches are worth another setting. */
const JOIN_WIDTHS = 20;

const isFine = ({ stepHz, rbwHz }: ResultTrace): boolean => stepHz < rbwHz / 5;

/** The points of some traces that are within `nearDb` of a limit, the worst first. */
function placesIn(
  results: readonly Result[],
  traces: readonly ResultTrace[],
  { need, nearDb, judged }: { need: Need; nearDb: number; judged?: Detector[] },
): Place[] {
  const places: Place[] = [];
  for (const trace of traces) {
    const { levels, startHz, stepHz, rbwHz } = heldTraceOf(trace);
    const away = Math.ceil((2 * rbwHz) / stepHz);
    marginsOf(results, trace, need, judged).forEach((marginDb, i) => {
      if (!(marginDb < nearDb)) return;
      const isTop = !(levels[i - 1] > levels[i] || levels[i + 1] > levels[i]);
      const isLine = isTop && [-away, away].every((k) => !(levels[i + k] > levels[i] - LINE_DB));
      places.push({ hz: startHz + i * stepHz, marginDb, isLine, trace });
    });
  }
  return places.sort((a, b) => a.marginDb - b.marginDb);
}

/** The standard's own filter, wherever the wider one of the scan left a doubt. */
export function narrowerLooks(results: readonly Result[], plan: AnalyserPlan, need: Need): Look[] {
  const wide = plan.scanFilter(need);
  if (wide.rbwHz === need.rbwHz || !plan.abilities.detectors.includes('rms')) return [];
  const places = placesIn(results, tracesOf(results[0], wide), { need, nearDb: LISTED_DB });
  const listed = places.filter(({ isLine }) => isLine).slice(0, 1);
  const doubtful = [...listed, ...places.filter(({ marginDb }) => marginDb < DOUBT_DB)];
  const reach = (widths: number, { fromHz, toHz }: FrequencyRange): FrequencyRange => ({
    fromHz: fromHz - widths * wide.rbwHz,
    toHz: toHz + widths * wide.rbwHz,
  });
  return unite(doubtful.map(({ hz }) => reach(JOIN_WIDTHS / 2, { fromHz: hz, toHz: hz })))
    .flatMap((stretch) => intersect(reach(2 - JOIN_WIDTHS / 2, stretch), need) ?? [])
    .flatMap((stretch) => plan.segments(need, stretch));
}

/** Finer steps at the lines that may lie between two points. */
export function closerLooks(results: readonly Result[], plan: AnalyserPlan, need: Need): Look[] {
  const filter = plan.abilities.detectors.includes('rms') ? need : plan.scanFilter(need);
  const scans = tracesOf(results[0], filter).filter((trace) => !isFine(trace));
  const lines = placesIn(results, scans, { need, nearDb: LISTED_DB }).filter((p) => p.isLine);
  const chosen: number[] = [];
  for (const { hz, marginDb } of lines) {
    if (chosen.length >= (marginDb < DOUBT_DB ? MOST_LINES : LISTED_LINES)) break;
    if (chosen.every((other) => Math.abs(other - hz) > filter.rbwHz)) chosen.push(hz);
  }
  return chosen.sort((a, b) => a - b).map((hz) => plan.closer(filter, hz));
}

/**
 * The next look towards a final reading with a detector that the scan only stood in for: finer steps
 * to find the emission's top, and then the detector there. `taken` are the frequencies of those so far.
 */
export function nextFinal(
  results: readonly Result[],
  plan: AnalyserPlan,
  { need, detector, taken }: { need: Need; detector: Detector; taken: readonly number[] },
): Look | undefined {
  const hasDetector = plan.abilities.detectors.includes(detector);
  const filter = plan.scanFilter(need);
  const traces = tracesOf(results[0], filter);
  const fine = traces.filter(isFine);
  const hasFailed = results.some(({ checks }) =>
    checks.some(({ status, frequencyHz: hz }) => status === 'fail' && contains(need, Number(hz))),
  );
  if (taken.length >= (hasFailed || !hasDetector ? LISTED_FINALS : MOST_FINALS)) return undefined;
  const nearDb = hasDetector && taken.length < LISTED_FINALS ? FINAL_DB : 0;
  const isOpen = ({ hz, trace }: Place): boolean =>
    taken.every((other) => Math.abs(other - hz) > filter.rbwHz - trace.stepHz) &&
    (isFine(trace) || !fine.some((closer) => contains(closer, hz)));
  const place = placesIn(results, traces, { need, nearDb, judged: [detector] }).find(isOpen);
  if (!place) return undefined;
  const { hz, trace } = place;
  return isFine(trace) ? plan.stay({ ...filter, detector }, hz) : plan.closer(filter, hz);
}

/** f_M of each capture: its highest average in a range, passing over what the ambient has too. */
export function maximaIn(result: Result, span: FrequencyRange): number[] {
  return capturesOf(result).flatMap((capture) => {
    const survey = surveyOf(capture.traces);
    const top = highestAmong(survey, span, surroundingsOf(capture)) ?? highestAmong(survey, span);
    return top?.frequencyHz ?? [];
  });
}

/** The widest window at f_M, for each limit that holds there. */
export function peakLooks(results: readonly Result[], plan: AnalyserPlan): Look[] {
  const { widestRbwHz, hasZeroSpan, detectors } = plan.abilities;
  const looks = results.flatMap((result) =>
    result.limits.masks
      .filter(({ atMaximum, detector }) => atMaximum && detectors.includes(detector))
      .filter(({ detector }) => plan.options.detectors?.includes(detector) ?? true)
      .flatMap(({ detector, rbwHz = widestRbwHz, segments }) => {
        const filter = { detector, rbwHz: Math.min(rbwHz, widestRbwHz) };
        return maximaIn(result, spanOf(segments))
          .filter((hz) => contains(plan.range, hz))
          .map((hz) =>
            hasZeroSpan
              ? plan.stay(filter, hz)
              : plan.closer({ ...filter, ...plan.range, judged: [] }, hz),
          );
      }),
  );
  return [...new Map(looks.map((look) => [`${look.fromHz} ${look.rbwHz}`, look])).values()];
}
