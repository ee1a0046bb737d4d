import { highest } from '../../../src/hold/slot.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import type { Scan } from '../../instruments/analysers/analyser.js';

/** How a device was seen to send. */
export type Rhythm =
  /** The longest time between the starts of two bursts. */
  | { readonly kind: 'regular' | 'irregular'; readonly periodSeconds: number }
  /** `rare` bursts come too seldom, and with no beat, for a hold to wait for them. */
  | { readonly kind: 'steady' | 'rare'; readonly periodSeconds?: undefined };

export const STEADY: Rhythm = { kind: 'steady' };
const RARE: Rhythm = { kind: 'rare' };

/** Takes the peak in zero span, in so many points of so long. */
export type Watch = (points: number, dwellSeconds: number) => Promise<Scan>;

const LISTEN_SECONDS = 2.2;
const LONG_LISTEN_SECONDS = 9;
const POINTS = 10_001;
/** With this many filter lengths in a point, the peaks of noise lie within `NOISE_DB`. */
const FILTER_LENGTHS = 100;
const NOISE_DB = 6.5;
const BURST_DB = 8;
const ON_DB = 5;
/** A hold for this period is 1,000 sweeps. */
const LONGEST_IRREGULAR_SECONDS = 0.2;
/** Narrower filters are too slow to show a frame. */
export const NARROWEST_LISTENING_HZ = 100e3;

/** As far as its points can show. A scan read `seenDbm` there. */
function rhythmOf({ levelsDbm, dwellSeconds }: Scan, seenDbm: number): Rhythm {
  const rounded = (points: number): number => Number((points * dwellSeconds).toPrecision(3));
  const top = highest(levelsDbm);
  if (top < seenDbm - ON_DB) return RARE;
  const quiet = levelsDbm.toSorted()[Math.floor(levelsDbm.length / 10)];
  if (!(top - quiet >= BURST_DB)) return STEADY;
  const isOn = (i: number): boolean => levelsDbm[i] >= Math.max(top - ON_DB, quiet + NOISE_DB);
  const starts = [...levelsDbm.keys()].filter((i) => i > 0 && isOn(i) && !isOn(i - 1));
  let [offPoints, pause, longestPause] = [0, 0, 0];
  for (const i of levelsDbm.keys()) {
    [offPoints, pause] = isOn(i) ? [offPoints, 0] : [offPoints + 1, pause + 1];
    longestPause = Math.max(longestPause, pause);
  }
  if (starts.length < 2) return RARE;
  const gaps = starts.slice(1).map((start, i) => start - starts[i]);
  const mean = (starts[gaps.length] - starts[0]) / gaps.length;
  const [before, after] = [starts[0], levelsDbm.length - starts[gaps.length]];
  const longest = Math.max(...gaps, before, after);
  // Each start is known to a point.
  const isRegular = longest <= 1.05 * mean + 2;
  if (isRegular) return { periodSeconds: rounded(mean), kind: 'regular' };
  // Where it is mostly on, pauses are near a point long and many go unseen, so starts say little.
  const isMostlyOn = offPoints < levelsDbm.length / 2;
  const periodSeconds = rounded(isMostlyOn ? Math.min(longest, 2 * (longestPause + 2)) : longest);
  return periodSeconds > LONGEST_IRREGULAR_SECONDS ? RARE : { periodSeconds, kind: 'irregular' };
}

/** Listens at one frequency: for longer if bursts are rare, and in finer points if they may be close. */
export async function listen(
  watch: Watch,
  seenDbm: number,
  { rbwHz, fewestPoints, mostPoints }: { rbwHz: number; fewestPoints: number; mostPoints: number },
): Promise<Rhythm> {
  const finestSeconds = FILTER_LENGTHS / rbwHz;
  const watchFor = (seconds: number): Promise<Scan> => {
    const most = Math.min(mostPoints, POINTS, Math.floor(seconds / finestSeconds));
    const points = Math.max(fewestPoints, most);
    return watch(points, Math.max(finestSeconds, seconds / points));
  };
  const first = await watchFor(LISTEN_SECONDS);
  const rhythm = rhythmOf(first, seenDbm);
  if (rhythm.kind === 'rare') {
    const longer = rhythmOf(await watchFor(LONG_LISTEN_SECONDS), seenDbm);
    return longer.kind === 'steady' ? rhythm : longer;
  }
  const isCoarse = first.dwellSeconds > Math.max(finestSeconds, AVERAGE_SECONDS / 2);
  const isSharp = Number(rhythm.periodSeconds) > 10 * first.dwellSeconds;
  if (!isCoarse || isSharp) return rhythm;
  const finer = rhythmOf(await watchFor(50 * first.dwellSeconds), seenDbm);
  return finer.kind === 'regular' ? finer : rhythm;
}
