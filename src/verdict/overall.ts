import type { HeldTrace } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { unite } from '../model/range.js';
import type { Check, Phase, Reason } from '../model/result.js';
import { SILENCE } from '../model/status.js';
import { formatRange } from '../units.js';

/** Reasons that leave a check's margin as good as measured. */
const HARMLESS = [
  'reduced-rbw',
  'widened-rbw',
  'short-average',
  'peak-stand-in',
  'uncertainty',
  'too-short',
  'no-peak-window',
];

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

function whyNothing({ id }: LimitClass, traces: readonly HeldTrace[]): string {
  if (traces.length === 0) {
    return 'No detector has a reading: its filter must fit in the sampled band (1 MHz needs 2 MS/s) and in the range asked for. Check --rate, --center, --from, --to and --detector.';
  }
  if (traces.some(({ levels }) => levels.length === 0)) {
    return 'The record is too short for the filters. Record for longer, or give --periodic if it repeats.';
  }
  return `No limit of ${id} applies to what was measured, ${formatRange(unite(traces)[0])}. Check --class, --center and --detector.`;
}

/** Says why no check has anything to go on. */
export function nothingMeasured(limitClass: LimitClass, traces: readonly HeldTrace[]): Reason {
  return { code: 'nothing-measured', message: whyNothing(limitClass, traces) };
}

/** The change of power that brings the worst margin to the uncertainty, if all levels follow it. */
export function headroomOf(checks: readonly Check[], uncertaintyDb: number): number | null {
  const doubted = checks.some(({ status, marginDb, reasons }) =>
    marginDb === null
      ? status === 'fail'
      : status !== 'pass' && reasons.some(({ code }) => !HARMLESS.includes(code)),
  );
  const margins = checks.flatMap(({ marginDb }) => marginDb ?? []);
  return doubted || margins.length === 0 ? null : Math.min(...margins) - uncertaintyDb;
}
