import type { Reason } from '../model/result.js';
import { formatHz, formatSeconds } from '../units.js';

/** Keeps the first reason of each code. */
export function distinct(reasons: readonly Reason[]): Reason[] {
  const codes = new Set<string>();
  return reasons.filter(({ code }) => !codes.has(code) && codes.add(code));
}

const reason = (code: string, message: string): Reason => ({ code, message });

export const UNCALIBRATED = reason(
  'uncalibrated',
  'The levels are relative, so no limit applies. Give --full-scale-dbm or --setup, or --spectrum-unit for a saved spectrum.',
);

export const DEAD_INPUT = reason(
  'dead-input',
  'The input stood at one value. Check the cable, the gain and the sample format.',
);

export const PEAK_STAND_IN = reason(
  'peak-stand-in',
  'The level is the peak reading, which the meter can never exceed. A record of ten meter time constants (up to 1.6 s) gives the true margin.',
);

export const NO_MAXIMUM = reason(
  'no-maximum',
  'The peak is over the limit, but it counts only at the highest average level, which was not measured. Add the rms detector.',
);

export const STILL_RISING = reason(
  'still-rising',
  'The emission misses this so far, but its hold is still taking shape. Let it run, or stop it to judge what there is.',
);

export function sweepUnfinished(hz: number): Reason {
  return reason(
    'sweep-unfinished',
    `The scan reads over the limit at ${formatHz(hz)}. The sweep will go back there from another tuning, or with a wider window, which decides.`,
  );
}

export function calibrationConflict(ownDbm: number): Reason {
  return reason(
    'calibration-conflict',
    `The set-up's full-scale level is not the input's own, ${Number(ownDbm.toFixed(2))} dBm. Take it out of the set-up, or say which holds with --full-scale-dbm.`,
  );
}

export function clipped(count: number): Reason {
  return reason(
    'clipped',
    `${count} values sit at the converter's rails, which hides peaks and makes spurs. Lower the gain or add attenuation.`,
  );
}

export function gap(gaps: number, lostSamples: number): Reason {
  const lost = lostSamples > 0 ? `${lostSamples} samples were` : 'Samples were';
  return reason(
    'gap',
    `${lost} lost in ${gaps} ${gaps === 1 ? 'gap' : 'gaps'}, where an emission could hide. Lower the rate, or record to a file first.`,
  );
}

export function notFinite(what: string): Reason {
  return reason(
    'not-finite',
    `${what} are missing, NaN or infinite, and an emission could hide there. Check the format and the program that wrote them.`,
  );
}

export function tooShort(range: string, rbwHz: number): Reason {
  return reason(
    'too-short',
    `The record is too short for the ${formatHz(rbwHz)} filter from ${range}. Record for longer, or give --periodic if it repeats.`,
  );
}

export function unsettled(hz: number, watchedSeconds: number): Reason {
  return reason(
    'unsettled',
    `The peak at ${formatHz(hz)} is over the limit, and the meter did not settle on it (${formatSeconds(watchedSeconds)} watched). Record 2 s without a break, or give --periodic if the record repeats.`,
  );
}

export function ambient(hz: number): Reason {
  return reason(
    'ambient',
    `The level at ${formatHz(hz)} is within 3 dB of that with the device off. Shield the bench, or move the antenna closer.`,
  );
}

export function movesWithTuning(hz: number): Reason {
  return reason(
    'moves-with-tuning',
    `The excess at ${formatHz(hz)} was not there from another tuning. It is an image or a spur of the radio, or it comes and goes. Attenuate, or watch it with monitor.`,
  );
}

export function betweenPoints(hz: number): Reason {
  return reason(
    'sparse-points',
    `The limit steps at ${formatHz(hz)}, between two points of the spectrum, and the nearer one is over the tighter side. Measure there with more points.`,
  );
}

export function uncertain(uncertaintyDb: number): Reason {
  return reason(
    'uncertainty',
    `The margin is within the measurement uncertainty of ${uncertaintyDb} dB. Lower the emission, or the uncertainty.`,
  );
}

export function reducedRbw(rbwHz: number, fullHz: number, over: boolean): Reason {
  const hope = over
    ? ` That rule is strict on noise-like signals, so ${formatHz(fullHz)} may still pass: use a wider radio.`
    : '';
  return reason(
    'reduced-rbw',
    `The window is ${formatHz(rbwHz)}, not ${formatHz(fullHz)}, so the limit is lowered by 20 log of their ratio.${hope}`,
  );
}

export function widenedRbw(rbwHz: number, leastHz: number, over: boolean): Reason {
  const hope = over
    ? ` Noise reads lower in ${formatHz(leastHz)}, so a longer record may pass.`
    : '';
  return reason(
    'widened-rbw',
    `The filter is ${formatHz(rbwHz)}, not ${formatHz(leastHz)}, as the standard allows.${hope}`,
  );
}

export function shortAverage(seconds: number): Reason {
  return reason(
    'short-average',
    `The average is over ${formatSeconds(seconds)}, the whole record. If that is one burst and not whole periods, it may read lower over the 1 ms that is allowed: record that long.`,
  );
}

export function noPeakWindow(hz: number): Reason {
  return reason(
    'no-peak-window',
    `No peak window reaches ${formatHz(hz)}, where the average is highest. Tune there, at 4 MS/s or more.`,
  );
}
