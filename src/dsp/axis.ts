import { LimitlineError } from '../errors.js';
import type { Stream } from '../model/block.js';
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
import { formatRange } from '../units.js';
import { reachOf, type InputBand } from './band.js';
import type { Reading, StageReading } from './stages/stage.js';

const SWEEP_NOT_TOLD =
  'The sweep and the detectors must know of the same mixer. Give both the set-up: sweep(tuner, { ...options, setup }).';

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
  /** The mixer and the swap as one. */
  private readonly whole?: Mixer;

  /** What is `given` comes before what the source knows. */
  constructor(stream: Stream, given: { readonly mixer?: Mixer; readonly invert?: boolean }) {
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
