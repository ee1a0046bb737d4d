import { filterGain, TURN, valuesPerSample, type Emitter, type View } from './emitter.js';

/** A short pulse with no phase of its own, so that its spectrum is real. */
export interface PulseShape {
  /** The Fourier transform of its analytic signal, in volts per hertz. */
  spectrum(hz: number): number;
  /** How long before and after its middle it is worth keeping. */
  readonly reachSeconds: number;
}

/** The receiver's filter rings below −80 dB this many samples from an impulse. */
const FILTER_REACH = 48;
/** Table entries to a sample. Straight lines between them err by less than −70 dB. */
const PHASES = 64;

/** A pulse as it leaves the receiver's filter, which can be placed at any instant between samples. */
export class FilteredPulse {
  /** Samples on either side of its middle. */
  readonly reach: number;
  /** None of its spectrum is in view. */
  readonly silent: boolean = true;
  /** I and Q at `PHASES` points a sample, from −reach to reach + 1. */
  private readonly table: Float64Array;

  constructor(shape: PulseShape, view: View) {
    const { sampleRateHz, centerHz } = view;
    this.reach = FILTER_REACH + Math.ceil(shape.reachSeconds * sampleRateHz);
    this.table = new Float64Array(2 * ((2 * this.reach + 1) * PHASES + 1));
    // The inverse Fourier integral by the midpoint rule, which repeats only far outside the table.
    const points = 4 * this.reach;
    for (let k = -points / 2; k < points / 2; k++) {
      const turnsPerSample = (k + 0.5) / points;
      const hz = centerHz + turnsPerSample * sampleRateHz;
      const volts = (shape.spectrum(hz) * filterGain(view, hz) * sampleRateHz) / points;
      if (volts === 0) continue;
      this.silent = false;
      this.addComponent(turnsPerSample, volts);
    }
  }

  private addComponent(turnsPerSample: number, volts: number): void {
    const { table } = this;
    const stepRe = Math.cos((TURN * turnsPerSample) / PHASES);
    const stepIm = Math.sin((TURN * turnsPerSample) / PHASES);
    let re = volts * Math.cos(TURN * turnsPerSample * this.reach);
    let im = -volts * Math.sin(TURN * turnsPerSample * this.reach);
    for (let i = 0; i < table.length; i += 2) {
      table[i] += re;
      table[i + 1] += im;
      const next = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = next;
    }
  }

  /** Adds the pulse with its middle `at` samples in, turned by `turns`. Real samples take only I. */
  addTo(samples: Float32Array, width: 1 | 2, at: number, turns: number): void {
    const { table, reach } = this;
    const cos = Math.cos(TURN * (turns % 1));
    const sin = Math.sin(TURN * (turns % 1));
    const first = Math.max(0, Math.ceil(at - reach));
    const end = Math.min(samples.length / width, Math.ceil(at + reach));
    const position = Math.max(0, first - at + reach) * PHASES;
    const blend = position % 1;
    for (let n = first, i = 2 * Math.floor(position); n < end; n++, i += 2 * PHASES) {
      const re = table[i] + blend * (table[i + 2] - table[i]);
      const im = table[i + 1] + blend * (table[i + 3] - table[i + 1]);
      samples[width * n] += re * cos - im * sin;
      if (width === 2) samples[2 * n + 1] += re * sin + im * cos;
    }
  }
}

/** Equal pulses at a steady rate, the first half a period in. */
export function pulseTrain(shape: PulseShape, prfHz: number): Emitter {
  return (view) => {
    const pulse = new FilteredPulse(shape, view);
    if (pulse.silent) return undefined;
    const width = valuesPerSample(view);
    const period = view.sampleRateHz / prfHz;
    const turnsPerPulse = -view.centerHz / prfHz;
    return (samples, firstIndex) => {
      const end = firstIndex + samples.length / width + pulse.reach;
      const first = Math.floor((firstIndex - pulse.reach) / period) + 0.5;
      for (let k = first; k * period < end; k++) {
        pulse.addTo(samples, width, k * period - firstIndex, k * turnsPerPulse);
      }
    };
  };
}
