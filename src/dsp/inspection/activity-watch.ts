import type { Band } from '../../engines/plans.js';
import { NO_LEVEL_DB, type Activity } from '../../model/activity.js';
import { scalingOf } from '../../model/block.js';
import { dbOf } from '../decibels.js';
import { isDue, type Cell, type RecordState, type Span } from './cell.js';
import { FrameTracker } from './frames.js';

/** The power of fewer values scatters too much to be followed. */
export const FEWEST_SLICE_VALUES = 128;

/** A mean over this long holds under −50 dB of a tone 100 kHz away. */
const OFFSET_SECONDS = 1e-3;

/** Gaussian noise gets this far once in 10¹⁵ values. */
const PULSE_SIGMAS = 8;

/** Pulses too dense for that still reach this far, and leave most samples under a quarter of the power. */
const TRAIN_CREST = 3;
const TRAIN_RATIO = 4;

/** Noise that toggles between two codes has up to this variance, however weak it is. */
const TOGGLE_VARIANCE = 0.25;

const MEDIAN_SAMPLES = 127;

const GOLDEN = (Math.sqrt(5) - 1) / 2;

const NO_CREST = { crest: 0, isFar: false };

/** Of a cell's good slices, in the samples' own numbers. The pairs are I and Q. */
interface Totals {
  readonly count: number;
  readonly means: readonly number[];
  readonly sigmas: readonly number[];
}

/** The variance between sparse pulses, from the median difference of scattered samples. */
function medianVariance({ samples, complex, from, to, step }: Cell): number {
  const width = complex ? 2 : 1;
  const place = (i: number): number => width * Math.floor(((i * GOLDEN) % 1) * (to - from));
  const squares = new Float64Array(MEDIAN_SAMPLES).map((_, i) => {
    const [a, b] = [place(i), place(i + 1)];
    return (samples[a] - samples[b]) ** 2 + (complex ? (samples[a + 1] - samples[b + 1]) ** 2 : 0);
  });
  // The median of χ² over its mean, for two degrees of freedom and for one.
  const variance = squares.sort()[MEDIAN_SAMPLES >> 1] / 2 / (complex ? Math.LN2 : 0.455);
  return Math.max(variance, (width * step ** 2) / 12);
}

/** Follows how the power of one record moves in time, cell by cell. */
export class ActivityWatch {
  private readonly tracker: FrameTracker;
  private lastSlice = -1;
  /** The mean square of the change in a real signal's mean from slice to slice, at its highest. */
  private wander = 0;
  private lastMean?: number;
  private capPower = Infinity;
  private peakyCells = 0;
  private train = false;
  private offset = { i: 0, q: 0, count: 0, given: false };
  /** The power between sparse pulses, and the power with them when that was found. */
  private pulses?: { betweenPower: number; withPower: number };

  constructor(
    private readonly band: Band,
    sliceSamples: number,
  ) {
    this.tracker = new FrameTracker(sliceSamples / band.sampleRateHz);
  }

  /** What `cell` adds, leaving out its `filled` spans. Undefined until the record has a good slice. */
  inspect(cell: Cell, filled: readonly Span[], record: RecordState): Activity | undefined {
    const { tracker, band } = this;
    const { scale } = scalingOf(cell.samples);
    // A real sine of amplitude 1 has a variance of a half.
    const gain = scale ** 2 * (cell.complex ? 1 : 2);
    const totals = this.follow(cell, filled, gain, record.periodic);
    if (this.lastSlice < 0) return undefined;
    if (record.ended) tracker.end(this.lastSlice, record.periodic);
    const seen = tracker.take();
    // Filled zeros are among the extremes, and lie far from a strong DC.
    const { crest, isFar } = filled.length > 0 ? NO_CREST : crestOf(cell, totals);
    const pulsed = isFar || (crest > TRAIN_CREST && this.isTrain(cell, gain));
    const quietPower = pulsed ? this.powerBetweenPulses(cell, gain) : tracker.quietPower;
    // Written out, since a spread here would cost more than the slices do.
    return {
      recordSeconds: cell.to / band.sampleRateHz,
      periodic: record.periodic,
      offsetDbfs: cell.complex ? dbOf(gain * this.offsetPower(totals, record.ended)) : NO_LEVEL_DB,
      offsetCapDbfs: cell.complex ? dbOf(gain * this.capPower) : NO_LEVEL_DB,
      quietDbfsPerHz: dbOf((quietPower * (cell.complex ? 1 : 2)) / band.sampleRateHz),
      crest,
      bursts: seen.bursts || pulsed,
      frames: seen.frames,
      frameSeconds: seen.frameSeconds,
      periodSeconds: seen.periodSeconds,
      frameDbfs: seen.frameDbfs,
      frameOverQuietDb: seen.frameOverQuietDb,
      cutDbfs: seen.cutDbfs,
      cutSeconds: seen.cutSeconds,
    };
  }

  /** Takes each good slice to the tracker and the cap, and sums them up. */
  private follow(cell: Cell, filled: readonly Span[], gain: number, periodic: boolean): Totals {
    const { moments, sliceSamples, complex, from, to } = cell;
    const width = complex ? 2 : 1;
    const { zero } = scalingOf(cell.samples);
    const zeroQ = complex ? zero : 0;
    const floor =
      gain * Math.max(width * TOGGLE_VARIANCE * cell.step ** 2, this.wanderIn(cell) / 4);
    const firstSlice = from / sliceSamples;
    // Means are summed about the first, for the same reason as values are.
    const [pivotI = 0, pivotQ = 0] = moments;
    let [count, sumI, sumQ, squaresI, squaresQ, next] = [0, 0, 0, 0, 0, 0];
    for (let m = 0, start = from; start < to; m += 4, start += sliceSamples) {
      const length = Math.min(sliceSamples, to - start);
      while (next < filled.length && filled[next].to <= start) next++;
      if (next < filled.length && filled[next].from < start + length) continue;
      // A short end would tell less than the slices before it, and might seem a burst.
      if (start > 0 && length < Math.max(sliceSamples / 4, FEWEST_SLICE_VALUES / width)) break;
      const i = moments[m] - pivotI;
      const q = moments[m + 1] - pivotQ;
      count += length;
      sumI += length * i;
      sumQ += length * q;
      squaresI += length * (moments[m + 2] + i * i);
      squaresQ += length * (moments[m + 3] + q * q);
      const variance = Math.max(0, moments[m + 2] + moments[m + 3]);
      const meanPower = (moments[m] - zero) ** 2 + (moments[m + 1] - zeroQ) ** 2;
      if (meanPower + variance < this.capPower)
        this.capPower = Math.min(this.capPower, (Math.sqrt(meanPower) + Math.sqrt(variance)) ** 2);
      this.lastSlice = firstSlice + m / 4;
      this.tracker.add(this.lastSlice, gain * variance, floor, periodic);
    }
    const sigma = (sum: number, squares: number): number =>
      Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2));
    return {
      count,
      means: [pivotI + sumI / count - zero, pivotQ + sumQ / count - zeroQ],
      sigmas: [sigma(sumI, squaresI), sigma(sumQ, squaresQ)],
    };
  }

  /** A slow real tone has more power in a slice on its slope than on its crest, yet is no burst. */
  private wanderIn({ moments, complex }: Cell): number {
    if (complex || moments.length === 0) return this.wander;
    let [sum, last] = [0, this.lastMean ?? moments[0]];
    for (let m = 0; m < moments.length; m += 4) {
      sum += (moments[m] - last) ** 2;
      last = moments[m];
    }
    this.lastMean = last;
    return (this.wander = Math.max(this.wander, (4 * sum) / moments.length));
  }

  /** The power of the mean, once enough samples have come for one; until then 0. */
  private offsetPower({ count, means }: Totals, ended: boolean): number {
    const { offset } = this;
    if (count > 0) {
      offset.i += count * means[0];
      offset.q += count * means[1];
      offset.count += count;
    }
    const enough = offset.count >= OFFSET_SECONDS * this.band.sampleRateHz;
    if (ended ? offset.given : !enough) return 0;
    this.offset = { i: 0, q: 0, count: 0, given: true };
    return (offset.i ** 2 + offset.q ** 2) / offset.count ** 2;
  }

  private isTrain(cell: Cell, gain: number): boolean {
    if (isDue(++this.peakyCells)) {
      // Noise of a code or two has a median of nothing.
      const between = medianVariance(cell) || Infinity;
      const least = Math.max(between, cell.step ** 2);
      this.train = TRAIN_RATIO * gain * least < this.tracker.quietPower;
    }
    return this.train;
  }

  /** Pulses that fall in every slice are part of what the tracker takes for the quiet. */
  private powerBetweenPulses(cell: Cell, gain: number): number {
    const withPower = this.tracker.quietPower;
    if (!this.pulses || Math.abs(withPower - this.pulses.withPower) > withPower / 2)
      this.pulses = { withPower, betweenPower: gain * medianVariance(cell) };
    // The median is the rougher figure, so it counts only where it is clearly lower.
    return this.pulses.betweenPower < withPower / 2 ? this.pulses.betweenPower : withPower;
  }
}

function crestOf(cell: Cell, { count, means, sigmas }: Totals): { crest: number; isFar: boolean } {
  const { lowI, highI, lowQ, highQ } = cell.extremes;
  const { zero } = scalingOf(cell.samples);
  let [crest, isFar] = [0, false];
  for (let part = 0; count > 0 && part < (cell.complex ? 2 : 1); part++) {
    const low = part ? lowQ : lowI;
    const high = part ? highQ : highI;
    const rounding = 1e-6 * Math.max(-low, high);
    const farthest = Math.max(high - zero - means[part], means[part] - low + zero);
    if (farthest <= rounding || sigmas[part] === 0) continue;
    crest = Math.max(crest, farthest / sigmas[part]);
    isFar ||= farthest - cell.step - rounding > PULSE_SIGMAS * sigmas[part];
  }
  return { crest, isFar };
}
