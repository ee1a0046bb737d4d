import { highestReading, worse, type Reading } from '../hold/reading.js';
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

/** The highest reading of some traces in a range. With `around`, the highest that is the device's. */
export function highestAmong(
  traces: readonly HeldTrace[],
  span: FrequencyRange,
  around?: Surroundings,
): Reading | undefined {
  let highest: Reading | undefined;
  for (const trace of traces) {
    const isInside = contains(span, trace.fromHz) && contains(span, trace.toHz);
    const range = isInside ? trace : intersect(trace, span);
    const top = range && (isInside ? topOf(trace) : highestReading(trace, range));
    if (!top || worse(highest, top) !== top) continue;
    const isForeign = around && foreignTest(trace, around);
    const lowered = (reading: Reading): number =>
      isForeign?.(reading) ? -Infinity : reading.level;
    highest = worse(highest, isForeign?.(top) ? highestReading(trace, range, { lowered }) : top);
  }
  return highest;
}
