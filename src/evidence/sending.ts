import { surveyOf } from '../hold/survey.js';
import { timingOf } from '../hold/timing.js';
import { AVERAGE_SECONDS } from '../model/detectors/rms.js';
import { isLiveAnalyser, type HeldCapture, type HeldTrace } from '../model/hold.js';

/** What is known of how the device sends. */
export interface Sending {
  /** Given or seen. Infinite where steps missed frames, and nothing tells how rare they are. */
  readonly periodSeconds?: number;
  /** Only if given. */
  readonly frameLengthSeconds?: number;
  /** The capture is steps at several tunings. */
  readonly stepped: boolean;
}

/** Frames this far over the quiet would show in the next step too. */
const STRONG_FRAME_DB = 10;

/** Frames at two tunings this near are taken for one UWB emission, which has no hole. */
const ONE_EMISSION_HZ = 500e6;

/** A step saw no burst, between two that each saw a strong frame. */
function hasMissedFrames(traces: readonly HeldTrace[]): boolean {
  if (!traces.some(({ health }) => health.activity?.frames)) return false;
  let [frameHz, missed] = [-Infinity, false];
  for (const { centerHz, health } of surveyOf(traces).toSorted((a, b) => a.centerHz - b.centerHz)) {
    const { bursts, frameOverQuietDb = 0 } = health.activity ?? {};
    missed ||= !bursts;
    if (frameOverQuietDb < STRONG_FRAME_DB) continue;
    if (missed && centerHz - frameHz < ONE_EMISSION_HZ) return true;
    [frameHz, missed] = [centerHz, false];
  }
  return false;
}

function seenPeriodSeconds(traces: readonly HeldTrace[]): number | undefined {
  return timingOf(traces)?.periodSeconds ?? (hasMissedFrames(traces) ? Infinity : undefined);
}

/** A live analyser has not listened yet, or has heard bursts with no period. */
function isUntimed(traces: readonly HeldTrace[]): boolean {
  const heard = traces.filter(isLiveAnalyser).map(({ health }) => health.sending);
  return heard.includes('rare') || (heard.length > 0 && !heard.includes('steady'));
}

export function sendingIn({ traces, periodSeconds, frameLengthSeconds }: HeldCapture): Sending {
  const stepped = traces.some(({ centerHz }) => centerHz !== traces[0].centerHz);
  const seenSeconds = (): number | undefined => (stepped ? seenPeriodSeconds(traces) : undefined);
  return {
    periodSeconds: periodSeconds ?? (isUntimed(traces) ? Infinity : seenSeconds()),
    frameLengthSeconds,
    stepped,
  };
}

/** The most frames that can begin in one averaging time. */
export function framesInAverage(periodSeconds: number): number {
  return Math.max(1, Math.ceil(AVERAGE_SECONDS / periodSeconds - 1e-9));
}
