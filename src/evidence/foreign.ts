import { highestReading, worse, type Reading, type Search } from '../hold/reading.js';
import { topOf } from '../hold/survey.js';
import type { HeldTrace } from '../model/hold.js';
import { contains, intersect, type FrequencyRange } from '../model/range.js';
import { causesOf } from './bounds.js';
import type { Surroundings } from './evidence.js';
import type { Lower } from './limitation.js';
import { FOREIGN_SIGNALS } from './limitations/list.js';
import { sightOf } from './view.js';

/** Tells which signal, other than the device's, may be all of a reading. */
export function foreignTest(
  trace: HeldTrace,
  around: Surroundings,
): (reading: Reading) => Lower | undefined {
  const causes = causesOf(sightOf(trace), around, FOREIGN_SIGNALS);
  return (reading) => causes.find((cause) => cause.at(reading) === -Infinity);
}

function highestIn(trace: HeldTrace, span: FrequencyRange, search?: Search): Reading | undefined {
  const isInside = contains(span, trace.fromHz) && contains(span, trace.toHz);
  if (isInside && !search) return topOf(trace);
  const range = isInside ? trace : intersect(trace, span);
  return range && highestReading(trace, range, search);
}

/** The highest reading of some traces in a range. With `around`, the highest that is the device's. */
export function highestAmong(
  traces: readonly HeldTrace[],
  span: FrequencyRange,
  around?: Surroundings,
): Reading | undefined {
  const tops = traces.map((trace) => highestIn(trace, span));
  const ownIn = (trace: HeldTrace, top: Reading): Reading | undefined => {
    const isForeign = around && foreignTest(trace, around);
    const lowered = (reading: Reading): number =>
      isForeign?.(reading) ? -Infinity : reading.level;
    return isForeign?.(top) ? highestIn(trace, span, { lowered }) : top;
  };
  // The highest of all comes first: if it is the device's, no other needs to be asked.
  const first = tops.indexOf(tops.reduce(worse, undefined));
  let highest = tops[first] && ownIn(traces[first], tops[first]);
  tops.forEach((top, i) => {
    if (top && i !== first && worse(highest, top) === top)
      highest = worse(highest, ownIn(traces[i], top));
  });
  return highest;
}
