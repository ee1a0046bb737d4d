/** The power of one channel, or of a group, in each slice of a record. */
export interface Profile {
  /** As shares of its mean over the record. */
  readonly powers: Float64Array;
  /** How many independent values of noise each slice averages. */
  readonly looks: Float64Array;
  /** A score over this is no chance. Noise passes s with a chance of exp(−s). */
  readonly significant: number;
}

/** Slices `from` up to but not including `to`. */
export interface Run {
  readonly from: number;
  readonly to: number;
}

/**
 * Each test looks for a stretch at `ratio` times the mean. Noise in a Gaussian filter has more
 * degrees of freedom the deeper it is asked to fade: `weight` is the most for which the chance of a
 * score over s still falls as exp(−s).
 */
const TESTS = [
  { ratio: 3, weight: 1.2 },
  { ratio: 1 / 2, weight: 1.4 },
  { ratio: 1 / 8, weight: 1.5 },
  { ratio: 1 / 64, weight: 2 },
  { ratio: 1e-3, weight: 2.4 },
  { ratio: 1e-6, weight: 3.2 },
].map(({ ratio, weight }) => ({
  bias: -weight * Math.log(ratio),
  slope: weight * (1 - 1 / ratio),
}));

/** What a start or an end costs, in log-likelihood. */
const SWITCH_COST = 5;

/** As the weights of the tests, for a quiet of any depth. */
const MEAN_WEIGHT = 2;

/** What is 50 dB under a burst is quiet, as the filter's own tails are. */
const DEEPEST_QUIET = 1e-5;

/** The stretch that is least like the rest, by CUSUM, if noise cannot explain it. */
function oddStretch({ powers, looks, significant }: Profile): Run | undefined {
  let lowest = Infinity;
  let highest = 0;
  let allLooks = 0;
  for (let i = 0; i < powers.length; i++) {
    if (powers[i] < lowest) lowest = powers[i];
    if (powers[i] > highest) highest = powers[i];
    allLooks += looks[i];
  }
  let best = significant;
  let found: Run | undefined;
  for (const { bias, slope } of TESTS) {
    if (allLooks * (bias + slope * (slope > 0 ? highest : lowest)) <= best) continue;
    for (let i = 0, from = 0, score = 0; i < powers.length; i++) {
      score += looks[i] * (bias + slope * powers[i]);
      if (score > best) {
        best = score;
        found = { from, to: i + 1 };
      } else if (score <= 0) {
        score = 0;
        from = i + 1;
      }
    }
  }
  return found;
}

/** The mean power inside `runs`, and outside them. NaN where there is nothing. */
export function meansOf(
  powers: Float64Array,
  weights: Float64Array,
  runs: readonly Run[],
): { inside: number; outside: number } {
  let inside = 0;
  let insideWeight = 0;
  let outside = 0;
  let outsideWeight = 0;
  for (let i = 0, next = 0; i < powers.length; i++) {
    if (next < runs.length && i >= runs[next].to) next++;
    if (next < runs.length && i >= runs[next].from) {
      inside += weights[i] * powers[i];
      insideWeight += weights[i];
    } else {
      outside += weights[i] * powers[i];
      outsideWeight += weights[i];
    }
  }
  return { inside: inside / insideWeight, outside: outside / outsideWeight };
}

/** The likeliest runs at the higher of two levels, by Viterbi's method. */
function runsAt({ powers, looks }: Profile, onPower: number, quietPower: number): Run[] {
  const quiet = Math.max(quietPower, DEEPEST_QUIET * onPower);
  const bias = Math.log(quiet / onPower);
  const slope = 1 / quiet - 1 / onPower;
  // How much likelier the best path that ends on is than the best that ends quiet.
  const leads = new Array<number>(powers.length);
  for (let i = 0, lead = 0; i < powers.length; i++) {
    lead = Math.max(-SWITCH_COST, Math.min(SWITCH_COST, lead));
    lead += MEAN_WEIGHT * looks[i] * (bias + slope * powers[i]);
    leads[i] = lead;
  }
  const runs: Run[] = [];
  let to = leads[powers.length - 1] > 0 ? powers.length : 0;
  for (let i = powers.length - 2; i >= 0; i--) {
    if (to === 0 && leads[i] > SWITCH_COST) to = i + 1;
    else if (to > 0 && leads[i] < -SWITCH_COST) {
      runs.push({ from: i + 1, to });
      to = 0;
    }
  }
  if (to > 0) runs.push({ from: 0, to });
  return runs.reverse();
}

/** Where the power is on, if it changes by more than noise does. */
export function runsOf(profile: Profile): Run[] | undefined {
  const odd = oddStretch(profile);
  if (!odd) return undefined;
  let runs = [odd];
  // The first levels come from one stretch, so they are taken again from all that it led to.
  for (let pass = 0; pass < 2; pass++) {
    const { inside, outside } = meansOf(profile.powers, profile.looks, runs);
    if (Number.isNaN(inside + outside)) return undefined;
    runs = runsAt(profile, Math.max(inside, outside), Math.min(inside, outside));
  }
  const covers = runs[0]?.from === 0 && runs[0].to === profile.powers.length;
  return runs.length === 0 || covers ? undefined : runs;
}
