import { passbandOf } from '../evidence/passband.js';
import type { HeldTrace } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { unite } from '../model/range.js';
import type { Phase, Reason } from '../model/result.js';
import { SILENCE } from '../model/status.js';
import { formatRange } from '../units.js';

export const INCOMPLETE: Reason = {
  code: 'incomplete',
  message: 'What was measured passes, but a complete result was required. Measure what is missing.',
};

/** Why a capture in some phase cannot pass yet, though each check that it has so far does. */
export const NOT_YET: Partial<Record<Phase, Reason>> = {
  starting: {
    code: 'detectors-pending',
    message: 'Not every detector has reported yet. Wait for more samples.',
  },
  sweeping: {
    code: 'sweep-unfinished',
    message: 'The sweep has steps left, and passes only at its end.',
  },
};

/** Why no check of a capture in some phase can pass. */
export const UNWATCHED: Partial<Record<Phase, Reason>> = {
  silent: SILENCE,
  cut: {
    code: 'gap',
    message:
      'The input failed before its end, so the rest was not watched. Measure again, or go on with --resume if it was a sweep.',
  },
};

function isBeyondPassband(trace: HeldTrace): boolean {
  const { fromHz, toHz } = passbandOf(trace);
  return trace.fromHz >= toHz || trace.toHz <= fromHz;
}

function whyNothing({ id }: LimitClass, traces: readonly HeldTrace[]): string {
  if (traces.length === 0) {
    return 'No detector has a reading: its filter must fit in the sampled band (1 MHz needs 2 MS/s) and in the range asked for. Check --rate, --center, --from, --to and --detector.';
  }
  if (traces.some(({ levels }) => levels.length === 0)) {
    return 'The record is too short for the filters. Record for longer, or give --periodic if it repeats.';
  }
  if (traces.every(isBeyondPassband)) {
    return "All of the range lies above the oscilloscope's bandwidth. Measure with a wider one.";
  }
  return `No limit of ${id} applies to what was measured, ${formatRange(unite(traces)[0])}. Check --class, --center and --detector.`;
}

/** Says why no check has anything to go on. */
export function nothingMeasured(limitClass: LimitClass, traces: readonly HeldTrace[]): Reason {
  return { code: 'nothing-measured', message: whyNothing(limitClass, traces) };
}
