import { excusesFor, settledTest, type Surroundings } from '../evidence/excuses.js';
import { conflictIn, faultsOf } from '../evidence/faults.js';
import { worstIn, type View } from '../evidence/view.js';
import { marginOf, type Reading } from '../hold/reading.js';
import type { Mask } from '../model/limit-class.js';
import type { Reason } from '../model/result.js';
import { formatRange } from '../units.js';
import { despite, type Finding } from './finding.js';
import * as reasons from '../evidence/reasons.js';

export interface Context extends Surroundings {
  readonly uncertaintyDb: number;
  /** The capture's own. A merge may ask more of a pass, but takes no fail away. */
  readonly failUncertaintyDb: number;
}

/** Short enough of the 1 ms average to lift a burst by half a decibel. */
const SHORT_AVERAGE_SECONDS = 0.9e-3;

const inconclusive = (reading: Reading, reason?: Reason): Finding => ({
  status: 'inconclusive',
  reading,
  reasons: reason ? [reason] : [],
});

/** An excess fails unless the bench may have made it. A lesser one that it cannot have made does. */
function judgeExcess(view: View, worst: Reading, context: Context): Finding {
  const { trace, canFail, doubt } = view;
  const { uncertaintyDb } = context;
  if (!canFail) return inconclusive(worst, doubt);
  const excuses = excusesFor(trace, context);
  const skip = (reading: Reading): boolean => excuses.some((excuse) => excuse.holds(reading));
  const excused = excuses.find((excuse) => excuse.holds(worst))?.reason(worst.frequencyHz);
  const own = excused ? worstIn(view, trace.levels, { belowDb: 0, skip }) : worst;
  if (own && marginOf(own) <= -context.failUncertaintyDb) {
    return { status: 'fail', reading: own, reasons: excused ? [excused] : [] };
  }
  return inconclusive(worst, excused ?? reasons.uncertain(uncertaintyDb));
}

/** A meter that has not settled reads low, so the peak detector must vouch for it. */
function judgeMeter(view: View, worst: Reading, { siblings, uncertaintyDb }: Context): Finding {
  const { trace } = view;
  const { peakLevels, settled, watchedSeconds } = trace;
  const passed: Finding = { status: 'pass', reading: worst, reasons: [] };
  const peak = peakLevels && worstIn(view, peakLevels);
  if (!peak) {
    return settled === false
      ? inconclusive(worst, reasons.unsettled(worst.frequencyHz, watchedSeconds))
      : passed;
  }
  const isAnswered = settledTest(trace, siblings);
  const skip = (reading: Reading): boolean =>
    isAnswered({ ...reading, limit: reading.limit - uncertaintyDb });
  const open = skip(peak) ? worstIn(view, peakLevels, { skip }) : peak;
  if (!open || marginOf(open) > marginOf(worst)) return passed;
  if (marginOf(open) >= uncertaintyDb) {
    return { status: 'pass', reading: open, reasons: [reasons.PEAK_STAND_IN] };
  }
  return inconclusive(open, reasons.unsettled(open.frequencyHz, watchedSeconds));
}

function judgeLevels(view: View, worst: Reading, context: Context): Finding {
  const { uncertaintyDb } = context;
  if (view.trace.unit === 'dBFS') return inconclusive(worst);
  const conflict = conflictIn(view.trace);
  if (conflict) return inconclusive(worst, conflict);
  if (marginOf(worst) < 0) return judgeExcess(view, worst, context);
  if (!view.canPass) return inconclusive(worst, view.doubt);
  if (marginOf(worst) < uncertaintyDb) return inconclusive(worst, reasons.uncertain(uncertaintyDb));
  return judgeMeter(view, worst, context);
}

function filterNotes({ trace, canPass }: View, mask: Mask, worst: Reading): Reason[] {
  const { otherRbw, rbwHz = trace.rbwHz } = mask;
  const over = trace.unit !== 'dBFS' && marginOf(worst) < 0;
  if (!canPass) return [];
  if (otherRbw === 'narrower' && trace.rbwHz < rbwHz) {
    return [reasons.reducedRbw(trace.rbwHz, rbwHz, over)];
  }
  return otherRbw === 'wider' && trace.rbwHz > rbwHz
    ? [reasons.widenedRbw(trace.rbwHz, rbwHz, over)]
    : [];
}

/** An excess stands, but a record that was cut to one burst may overstate it. */
function lengthNotes({ trace }: View, { status }: Finding): Reason[] {
  const { detector, analyser, watchedSeconds } = trace;
  const isShort = detector === 'rms' && !analyser && watchedSeconds < SHORT_AVERAGE_SECONDS;
  return status === 'fail' && isShort ? [reasons.shortAverage(watchedSeconds)] : [];
}

/** What one trace says about one mask. `worst` is its reading with the least margin. */
export function judgeView(view: View, worst: Reading | undefined, context: Context): Finding {
  const { trace, holes } = view;
  const faults = [...faultsOf(trace), ...holes];
  if (!worst) {
    const open = holes.length > 0 ? [] : view.limits.slice(0, 1);
    const short = open.map((range) => reasons.tooShort(formatRange(range), trace.rbwHz));
    return despite({ status: 'not-measured', reasons: short }, faults);
  }
  const finding = judgeLevels(view, worst, context);
  const notes = [...filterNotes(view, context.mask, worst), ...lengthNotes(view, finding)];
  return despite({ ...finding, trace, reasons: [...finding.reasons, ...notes] }, faults);
}
