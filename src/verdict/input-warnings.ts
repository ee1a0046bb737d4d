import type { MaskOutcome } from '../checks/mask-judge.js';
import { surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { isSameBench } from '../evidence/limitations/ambient.js';
import { surveyOf } from '../hold/survey.js';
import { alike } from '../hold/trace-index.js';
import { AVERAGE_SECONDS } from '../model/detectors/rms.js';
import type { Calibration } from '../model/calibration.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Conditions, Reason } from '../model/result.js';
import { formatHz } from '../units.js';
import { hasOwnRange, HIGHEST_START_HZ } from './completeness.js';

/** What an input leaves unsaid, and the test for a trace of such an input. */
const UNSAID: readonly (Reason & { holds(trace: HeldTrace): boolean })[] = [
  {
    code: 'bandwidth-unknown',
    message:
      "The oscilloscope's analogue bandwidth is not known, and above it levels read low. Give --bandwidth.",
    holds: ({ scopeRateHz, calibration }) => scopeRateHz !== undefined && !calibration?.bandwidthHz,
  },
  {
    code: 'sweep-time',
    message:
      'The RMS trace does not say its sweep time, and at over 1 ms a point bursts read low. Give --spectrum-sweep-time.',
    holds: ({ analyser }) =>
      analyser?.detector === 'rms' && !analyser.survey && !analyser.dwellSeconds,
  },
];

const UNTIMED = {
  code: 'short-average',
  message:
    'A record under 1 ms was saved without its timing, and is taken to be steady. If a burst starts or ends in it, analyse the record again.',
};

export function unsaidWarnings(traces: readonly HeldTrace[]): Reason[] {
  const isUntimed = ({ analyser, health, watchedSeconds, levels }: HeldTrace): boolean =>
    !analyser && !health.activity && levels.length > 0 && watchedSeconds < 0.9 * AVERAGE_SECONDS;
  return [
    ...UNSAID.filter(({ holds }) => traces.some(holds)).map(({ holds, ...reason }) => reason),
    ...(surveyOf(traces).some(isUntimed) ? [UNTIMED] : []),
  ];
}

export function mismatchWarnings(captures: readonly HeldCapture[]): Reason[] {
  const differs = (capture: HeldCapture): boolean => {
    const { siblings, ambient } = surroundingsOf(capture);
    const isOdd = (trace: HeldTrace): boolean =>
      alike(trace, ambient).some((room) => !isSameBench(trace, room));
    return ambient.length > 0 && siblings.some(isOdd);
  };
  return captures.filter(differs).map(({ name }) => ({
    code: 'ambient-mismatch',
    message: `The ambient was taken with another calibration or gain than ${name}, so it excuses nothing. Take it again with the same ones.`,
  }));
}

/** Inputs that added nothing, so that nobody takes the verdict to speak for them. */
export function idleWarnings(
  outcomes: readonly MaskOutcome[],
  { captures, ambient }: Evidence,
): Reason[] {
  const read = outcomes
    .flatMap(({ witnesses }) => witnesses)
    .filter(({ bounds }) => bounds.view.pieces.length > 0);
  const used = new Set(read.map(({ capture }) => capture));
  const idle = captures.filter((_, capture) => used.size > 0 && !used.has(capture));
  const messages = idle.map(({ name }) => `${name} has no reading that a limit applies to.`);
  if (ambient.length > 0 && !read.some(({ bounds }) => alike(bounds.view.trace, ambient)[0])) {
    messages.push(
      'The ambient shares no range and detector with the captures. Take it the same way.',
    );
  }
  return messages.map((message) => ({ code: 'unused-input', message }));
}

/** An override holds, but an input that knows its own full scale is seldom wrong. */
export function overrideWarnings(calibrations: readonly Calibration[]): Reason[] {
  const messages = calibrations.flatMap(({ conflict, terms }) =>
    conflict?.settled
      ? `The full-scale level is the ${terms[0]?.db} dBm that was given. The input's own is ${Number(conflict.ownDbm.toFixed(2))} dBm: to use that, give none.`
      : [],
  );
  return [...new Set(messages)].map((message) => ({ code: 'calibration-conflict', message }));
}

/** Options that were given, and that the class has no use for. */
export function optionWarnings(
  limitClass: LimitClass,
  { certified, pulseWidthSeconds, lowestHz }: Conditions,
  captures: readonly HeldCapture[],
): Reason[] {
  const { id, masks, cease } = limitClass;
  const stated = (key: keyof HeldCapture): unknown => captures.find((c) => c[key] !== undefined);
  const isFixed = hasOwnRange(limitClass);
  const unused: [flag: string, given: unknown, isIdle: boolean, why: string][] = [
    ['released-at', stated('releasedAtSeconds'), !cease, 'does not ask a device to cease'],
    [
      'elevation-deg',
      stated('elevationDeg'),
      masks.every(({ minElevationDeg }) => minElevationDeg === undefined),
      'has no limit for an elevation',
    ],
    [
      'certified',
      certified,
      masks.every(({ segments }) => segments.every(({ since }) => !since)),
      'has no dated limit',
    ],
    ['pulse-width', pulseWidthSeconds, isFixed, 'has a range of its own'],
    ['lowest-frequency', lowestHz, isFixed, 'has a range of its own'],
  ];
  const warnings = unused
    .filter(([, given, isIdle]) => given !== undefined && isIdle)
    .map(([flag, , , why]) => ({
      code: 'unused-option',
      message: `--${flag} has no effect: ${id} ${why}. Leave it out, or choose another --class.`,
    }));
  if (isFixed || !(Number(lowestHz) > HIGHEST_START_HZ)) return warnings;
  const message = `--lowest-frequency counts as ${formatHz(HIGHEST_START_HZ)}: the range to be investigated starts no higher.`;
  return [...warnings, { code: 'lowest-frequency', message }];
}
