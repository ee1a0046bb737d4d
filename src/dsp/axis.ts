import { LimitlineError } from '../errors.js';
import type { Origin, Stream } from '../model/block.js';
import {
  antennaHz,
  antennaRange,
  convertedRange,
  inSeries,
  isSameConversion,
  mirrorAbout,
  mixerText,
  receiverRange,
  type Mixer,
} from '../model/mixer.js';
import { intersect, type FrequencyRange } from '../model/range.js';
import type { Reason } from '../model/result.js';
import { formatHz, formatRange } from '../units.js';
import { reachOf, type InputBand } from './band.js';
import type { Reading, StageReading } from './stages/stage.js';

const SWEEP_NOT_TOLD =
  'The sweep and the detectors must know of the same mixer. Give both the set-up: sweep(tuner, { ...options, setup }).';

/** One mixer folds both sides of its LO onto the same IF. Two in quadrature do not, and need no converting. */
function belowZeroWarning({ loHz }: Mixer, lowestHz: number): Reason {
  const message =
    `The ${formatHz(-lowestHz, 4)} of these samples that lie below 0 Hz at the receiver are left out. ` +
    `If they come from an I/Q demodulator, give its LO as --center ${Math.abs(loHz) / 1e6}M, and no mixer.`;
  return { code: 'zero-if', message };
}

function withReversed<T extends object>(holder: T): T {
  const entries = Object.entries(holder).map(([key, value]: [string, unknown]) => [
    key,
    value instanceof Float32Array ? value.toReversed() : value,
  ]);
  return Object.fromEntries(entries) as T;
}

/**
 * Between the antenna's frequencies and those that a stream's samples seem to hold. Plans are made
 * on the second scale and readings moved to the first, so a mixer or a swap of I and Q touches no sample.
 */
export class Axis {
  readonly mixer?: Mixer;
  readonly band: InputBand;
  /** The stream's, with what has to be said of the conversion. */
  readonly origin?: Origin;
  /** The mixer and the swap as one. */
  private readonly whole?: Mixer;

  /** What is `given` comes before what the source knows. */
  constructor(
    stream: Stream,
    given: { readonly mixer?: Mixer; readonly invert?: boolean; readonly usable?: number },
  ) {
    const { sampleRateHz, centerHz, complex, origin } = stream;
    const mixer = (this.mixer = given.mixer ?? origin?.mixer);
    if (origin?.sweep && !isSameConversion(mixer, origin.mixer))
      throw new LimitlineError(SWEEP_NOT_TOLD);
    const swap = complex && (given.invert || origin?.inverted) ? mirrorAbout(centerHz) : undefined;
    this.whole = swap ? inSeries(mixer, swap) : mixer;
    const extent = receiverRange(swap, convertedRange(mixer));
    this.band = { sampleRateHz, centerHz, complex, extent };
    const sampled = reachOf(stream, 1, 0);
    if (mixer && sampled && !intersect(sampled, convertedRange(mixer))) {
      throw new LimitlineError(
        `The receiver covers ${formatRange(sampled)}, which is below 0 Hz ahead of ${mixerText(mixer)}. ` +
          "Check the LO and the sideband, and that --center is the receiver's own frequency.",
      );
    }
    this.origin = origin;
    const lowestHz = centerHz - ((given.usable ?? 1) * sampleRateHz) / 2;
    // A sweep covers what one tuning leaves out with another, or names it.
    if (mixer && complex && lowestHz < 0 && !origin?.sweep) {
      const warnings = [...(origin?.warnings ?? []), belowZeroWarning(mixer, lowestHz)];
      this.origin = { name: 'input', ...origin, warnings };
    }
  }

  inBand(range: FrequencyRange): FrequencyRange {
    return receiverRange(this.whole, range);
  }

  atAntenna({ count, ...reading }: StageReading): Reading {
    const { whole } = this;
    if (!whole) return reading;
    const { startHz, stepHz, meter, burst } = reading;
    const moved = { ...reading, ...antennaRange(whole, reading) };
    if (whole.sideband === 'upper') return { ...moved, startHz: antennaHz(whole, startHz) };
    return {
      ...withReversed(moved),
      startHz: antennaHz(whole, startHz + (count - 1) * stepHz),
      ...(meter && { meter: withReversed(meter) }),
      ...(burst && { burst: withReversed(burst) }),
    };
  }
}
