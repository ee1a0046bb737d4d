import { identity, takeUntil, tap, type Observable } from 'rxjs';
import { skipSeconds, takeSeconds } from '../../../sources/instruments/length.js';
import { removeOffset } from '../../../sources/sweep/offset.js';
import { usableShare } from '../../../sources/sweep/plan.js';
import { canTune, offsetsFor } from '../../../sources/sweep/slices.js';
import type { Tuner } from '../../../sources/tuner.js';
import { ToneFinder, toneRbwHz, toneReachHz, type Tone } from '../../../src/calibration/tone.js';
import { LimitlineError } from '../../../src/errors.js';
import { receiverHz } from '../../../src/model/mixer.js';
import { formatHz, formatRange } from '../../../src/units.js';
import type { CalibrateJob } from './job.js';
import { listen } from './full-scale.js';
import type { ToneFeed } from './tone-feed.js';

/** How the radio hears the tone at the antenna's `hz`. */
export interface ToneTuning {
  readonly hz: number;
  /** The receiver's own. */
  readonly centerHz: number;
  readonly rbwHz: number;
}

/**
 * A slice runs from one to three times its inner edge. Its very middle is a quarter of the rate,
 * where the tone's own third harmonic would fold onto it.
 */
const PLACES_IN_SLICE = [1.8, -1.8, 2.4, -2.4, 1.3, -1.3, 2.9, -2.9];
/** Five traces, which show whether the tone is steady. */
const LISTEN_SECONDS = 0.1;

/** Puts the tone in a slice that a sweep uses, or else says why it cannot be measured. */
export function tuningFor(radio: Tuner, feed: ToneFeed, hz: number): ToneTuning | string {
  const { sampleRateHz, ranges } = radio;
  const { mixer } = feed;
  const ifHz = receiverHz(mixer, hz);
  if (ifHz <= 0) return 'it is on the other side of the LO';
  const innerHz = offsetsFor(sampleRateHz, usableShare(radio), 0)?.innerHz;
  if (!innerHz) return "the radio's filter is too narrow for this --rate";
  const offsetHz = PLACES_IN_SLICE.map((place) => Math.round(place * innerHz)).find((each) =>
    canTune(ranges, ifHz - each),
  );
  if (offsetHz === undefined) return `the radio tunes from ${ranges.map(formatRange).join(', ')}`;
  // The filter keeps well clear of the centre, and of 0 Hz at either end.
  const rbwHz = toneRbwHz(Math.min(sampleRateHz, 5 * Math.abs(offsetHz), 4 * hz, 4 * ifHz));
  const loHz = Math.abs(mixer?.loHz ?? NaN);
  const leakHz = loHz * Math.max(1, Math.round(ifHz / loHz));
  if (Math.abs(ifHz - leakHz) < toneReachHz(hz, rbwHz, mixer) + 2 * rbwHz) {
    return `the LO leaks at ${formatHz(leakHz)}, and would be taken for the tone`;
  }
  return feed.whyUnknown(hz) ?? { hz, centerHz: ifHz - offsetHz, rbwHz };
}

/** Listens as a step of a sweep does. It rejects if the radio fails, and returns a tone's refusal. */
export async function hearTone(
  radio: Tuner,
  { hz, centerHz, rbwHz }: ToneTuning,
  gainDb: number | undefined,
  { skipSeconds: waitSeconds, ...receiver }: CalibrateJob['receiver'],
  stop$: Observable<unknown>,
): Promise<Tone | LimitlineError> {
  const stopped = (): never => {
    throw new LimitlineError(`${radio.name} stopped. Check its cable and power.`);
  };
  const blocks$ = radio
    .tune({ centerHz, gainDb })
    .pipe(
      tap({ complete: stopped }),
      waitSeconds ? skipSeconds(waitSeconds) : identity,
      takeSeconds(LISTEN_SECONDS),
      removeOffset(),
      takeUntil(stop$),
    );
  const finder = new ToneFinder(hz);
  await listen(blocks$, { ...receiver, rbwHz }, (trace) => finder.add(trace));
  try {
    return finder.tone();
  } catch (error) {
    if (error instanceof LimitlineError) return error;
    throw error;
  }
}
