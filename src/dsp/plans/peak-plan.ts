import { cheapest, envelopeCost, LANE_LENGTHS, laneCost } from '../../engines/fft-lengths.js';
import type { Band, PeakPlan, PeakRun, PeakWindow } from '../../engines/plans.js';
import { LimitlineError } from '../../errors.js';
import { intersect, subtract, type FrequencyRange } from '../../model/range.js';
import { formatHz, formatRate } from '../../units.js';
import { amplitudeGain, binOf, reachOf } from '../band.js';
import { gaussianTaps, sigmaHzOf3dB, sigmaSecondsOf } from '../gaussian.js';
import { planSieves, siftsNoise, type Rung } from './sieve-plan.js';

/** RSS-220 Annex 4(c) allows any window from 1 to 50 MHz. */
export const PEAK_LADDER_HZ: readonly number[] = [50, 40, 30, 20, 10, 8, 5, 3, 1].map(
  (mhz) => mhz * 1e6,
);

/** A window needs this many RBW on each side inside the sampled band. */
const CLEARANCE_RBW = 1.25;

/** The envelope's first, coarse samples are at most this far apart; crests are then refined. */
const LONGEST_OUTPUT_SIGMAS = 1.25;

/** The filter's length on each side of its centre, in σ. What lies beyond is 73 dB down. */
const FILTER_REACH_SIGMAS = 3.5;

/**
 * A Gaussian's impulse response is never negative, so its magnitudes sum to its gain. Sampling it
 * and cutting its skirts add under 1% to that.
 */
const RIPPLE = 1.02;

/** Reading and sifting one sample of a frame, in `laneCost`'s units. */
const SIFTING_COST = 25;

/** The share of frames of noise that the sieves let through: this, and so much for each σ of a rung. */
const LET_THROUGH = { least: 0.1, perSigma: 0.0015 };

/** Covers `range` with the widest window that fits at each frequency, widest first. */
export function peakLadder(
  band: Band,
  usable: number,
  range: FrequencyRange,
  widestHz: number,
): PeakRun[] {
  const covered: FrequencyRange[] = [];
  return [widestHz, ...PEAK_LADDER_HZ.filter((hz) => hz < widestHz)].flatMap((rbwHz) => {
    const reach = reachOf(band, usable, CLEARANCE_RBW * rbwHz);
    const fits = reach && intersect(range, reach);
    if (!fits) return [];
    const margins = subtract(fits, covered);
    covered.push(fits);
    return margins.map(({ fromHz, toHz }) => {
      // An even number of steps, so that every other window lies between two that bound it.
      const steps = 2 * Math.max(1, Math.ceil((toHz - fromHz) / (rbwHz / 2) - 1e-9));
      return {
        rbwHz,
        grid: { fromHz, toHz, startHz: fromHz, stepHz: (toHz - fromHz) / steps, count: steps + 1 },
      };
    });
  });
}

export function peakSigmaSamples(band: Band, rbwHz: number): number {
  return sigmaSecondsOf(sigmaHzOf3dB(rbwHz)) * band.sampleRateHz;
}

function sampling(
  band: Band,
  rbwHz: number,
  frameLength: number,
): Pick<PeakWindow, 'length' | 'margin'> {
  const sigmas = frameLength / peakSigmaSamples(band, rbwHz);
  const length = LANE_LENGTHS.find((option) => option >= sigmas / LONGEST_OUTPUT_SIGMAS) ?? NaN;
  return { length, margin: Math.ceil((FILTER_REACH_SIGMAS * length) / sigmas) };
}

interface Sharing {
  readonly runs: readonly PeakRun[];
  readonly frameLength: number;
  readonly hop: number;
  readonly cost: number;
}

function share(
  band: Band,
  runs: readonly PeakRun[],
  frameLength: number,
  sifted: boolean,
): Sharing {
  let [hop, work] = [Infinity, frameLength * laneCost(frameLength)];
  for (const { rbwHz, grid } of runs) {
    const { length, margin } = sampling(band, rbwHz, frameLength);
    if (Number.isNaN(length)) return { runs, frameLength, hop: 0, cost: Infinity };
    // Frames overlap by an output more than the filter needs, so that every crest has neighbours.
    hop = Math.min(hop, Math.floor(((length - 2 * margin - 0.5) * frameLength) / length));
    // Of the windows between two others, about a quarter are computed.
    work += (0.625 * grid.count + 0.375) * length * envelopeCost(length);
  }
  const through = [...new Set(runs.map(({ rbwHz }) => rbwHz))].reduce(
    (sum, rbwHz) => sum + (LET_THROUGH.perSigma * hop) / peakSigmaSamples(band, rbwHz),
    LET_THROUGH.least,
  );
  const cost = frameLength * SIFTING_COST + (sifted ? Math.min(1, through) : 1) * work;
  return { runs, frameLength, hop, cost: hop > 0 ? cost / hop : Infinity };
}

function bestSharing(band: Band, runs: readonly PeakRun[]): Sharing | undefined {
  const sigmaSamples = peakSigmaSamples(band, Math.min(...runs.map(({ rbwHz }) => rbwHz)));
  const lengths = LANE_LENGTHS.filter(
    (length) =>
      length % 16 === 0 && length >= 10 * sigmaSamples && length <= 16 + 200 * sigmaSamples,
  );
  const sifted = siftsNoise(rungsOf(band, runs));
  return cheapest(
    lengths.map((length) => share(band, runs, length, sifted)),
    ({ cost }) => cost,
  );
}

/** A narrow window wants a long frame and a wide one a short: finds the cheapest split of the ladder. */
function split(band: Band, runs: readonly PeakRun[]): Sharing[] | undefined {
  const cuts = [...runs.keys()]
    .filter((i) => runs[i].rbwHz !== runs[i - 1]?.rbwHz)
    .concat(runs.length);
  const bestUpTo: (Sharing[] | undefined)[] = [[]];
  for (const end of cuts.slice(1)) {
    const options = bestUpTo.flatMap((before, cut) => {
      const last = before && bestSharing(band, runs.slice(cuts[cut], end));
      return last ? [[...before, last]] : [];
    });
    bestUpTo.push(cheapest(options, (groups) => groups.reduce((sum, { cost }) => sum + cost, 0)));
  }
  return bestUpTo.at(-1);
}

function rungsOf(band: Band, runs: readonly PeakRun[]): Rung[] {
  const channels = runs.flatMap(({ rbwHz, grid }) =>
    Array.from({ length: grid.count }, (_, i) => ({ rbwHz, hz: grid.startHz + i * grid.stepHz })),
  );
  return [...new Set(runs.map(({ rbwHz }) => rbwHz))].map((rbwHz) => {
    const own = channels.filter((channel) => channel.rbwHz === rbwHz);
    return {
      sigma: peakSigmaSamples(band, rbwHz),
      firstWindow: channels.indexOf(own[0]),
      frequencies: own.map(({ hz }) => binOf(band, hz, 1)),
      gain: amplitudeGain(band),
    };
  });
}

export function planPeaks(band: Band, ladder: readonly PeakRun[]): PeakPlan[] {
  const groups = split(band, ladder);
  if (!groups) {
    throw new LimitlineError(
      `A peak window of ${formatHz(ladder[ladder.length - 1].rbwHz)} over so wide a range is too long at ${formatRate(band.sampleRateHz)}. Narrow the range with --from and --to.`,
    );
  }
  return groups.map(({ runs, frameLength, hop }) => {
    const windows = runs.flatMap(({ rbwHz, grid }) => {
      const { length, margin } = sampling(band, rbwHz, frameLength);
      const sigmaBins = (sigmaHzOf3dB(rbwHz) * frameLength) / band.sampleRateHz;
      return Array.from({ length: grid.count }, (_, channel) => {
        const centerBin = binOf(band, grid.startHz + channel * grid.stepHz, frameLength);
        const taps = gaussianTaps(
          centerBin,
          sigmaBins,
          1.5 * length,
          amplitudeGain(band) / frameLength,
        );
        const between = channel % 2 === 1 && channel < grid.count - 1;
        const slack = between ? Math.exp((grid.stepHz / sigmaHzOf3dB(rbwHz)) ** 2) : 0;
        return { length, margin, taps, slack };
      });
    });
    const sieves = planSieves(
      rungsOf(band, runs).map((rung) => {
        const { length, margin } = windows[rung.firstWindow];
        const from = (margin * frameLength) / length;
        return { ...rung, from, to: frameLength - from };
      }),
    );
    const mostGain = (RIPPLE * amplitudeGain(band)) ** 2;
    return { frameLength, hop, runs, windows, sieves, mostGain };
  });
}
