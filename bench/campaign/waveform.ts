// A signal's I and Q as a receiver samples them, in √mW.
import type { Draw } from './draw.js';
import { inverseFft, powerOfTwoOver } from './fft.js';
import { burstsIn, type Frames } from './frames.js';
import { gaussian, lineMilliwatts, widthHzOf, type Pulses, type Signal } from './signal.js';

/** A receiver's front end. */
export interface Sampler {
  readonly rateHz: number;
  readonly centerHz: number;
  /** The amplitude response, which is 0 beyond half the rate from the centre. */
  gainAt(hz: number): number;
}

/** Adds to all of `values`, whose first sample is taken at `startSeconds`. */
type Writer = (values: Float32Array, startSeconds: number) => void;

const TURN = 2 * Math.PI;
/** Table points for each line. Linear interpolation then leaves images 47 dB down. */
const OVERSAMPLING = 8;
/** A Gaussian spectrum is 59 dB down this many widths from its centre. */
const REACH_WIDTHS = 2.2;
/** Bins across a band of noise. The frames' window then widens it by under 0.03 dB. */
const NOISE_BINS = 12;

/** A carrier times an envelope that repeats at `rateHz`, given as a table whose last point is its first. */
function periodic(table: Float32Array, rateHz: number, hz: number, sampler: Sampler): Writer {
  const points = table.length / 2 - 1;
  const offsetHz = hz - sampler.centerHz;
  const stepAngle = (TURN * offsetHz) / sampler.rateHz;
  const [stepRe, stepIm] = [Math.cos(stepAngle), Math.sin(stepAngle)];
  const stride = ((rateHz / sampler.rateHz) % 1) * points;
  return (values, startSeconds) => {
    const angle = TURN * ((offsetHz * startSeconds) % 1);
    let re = Math.cos(angle);
    let im = Math.sin(angle);
    let position = ((startSeconds * rateHz + 0.5) % 1) * points;
    for (let i = 0; i < values.length; i += 2) {
      const whole = Math.floor(position);
      const at = 2 * whole;
      const a = table[at] + (position - whole) * (table[at + 2] - table[at]);
      const b = table[at + 1] + (position - whole) * (table[at + 3] - table[at + 1]);
      values[i] += a * re - b * im;
      values[i + 1] += a * im + b * re;
      const turned = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = turned;
      position += stride;
      if (position >= points) position -= points;
    }
  };
}

/** The lines that the receiver passes, summed over one period. */
function comb(pulses: Pulses, sampler: Sampler): Writer {
  const { hz, rateHz } = pulses;
  const reachHz = REACH_WIDTHS * widthHzOf(pulses);
  const tunedHz = sampler.centerHz - hz;
  const first = Math.ceil(Math.max(-reachHz, tunedHz - sampler.rateHz / 2) / rateHz);
  const last = Math.floor(Math.min(reachHz, tunedHz + sampler.rateHz / 2) / rateHz);
  if (last < first) return () => undefined;
  const middle = Math.round((first + last) / 2);
  const points = powerOfTwoOver(OVERSAMPLING * (last - first + 2));
  const table = new Float32Array(2 * points + 2);
  for (let k = first; k <= last; k++) {
    // Linear interpolation weighs a line by sinc², which is divided out.
    const x = (Math.PI * (k - middle)) / points;
    const amplitude = Math.sqrt(lineMilliwatts(pulses, k)) * sampler.gainAt(hz + k * rateHz);
    table[2 * ((k - middle + points) % points)] = amplitude * (x ? (x / Math.sin(x)) ** 2 : 1);
  }
  inverseFft(table.subarray(0, 2 * points));
  table.copyWithin(2 * points, 0, 2);
  return periodic(table, rateHz, hz + middle * rateHz, sampler);
}

/** One sample of area × rate for each. */
function impulses({ strength, rateHz }: Pulses, sampler: Sampler): Writer {
  const amplitude = Math.sqrt(strength) * sampler.rateHz;
  return (values, startSeconds) => {
    for (let k = Math.ceil(startSeconds * rateHz - 0.5); ; k++) {
      const at = 2 * Math.round(((k + 0.5) / rateHz - startSeconds) * sampler.rateHz);
      if (at >= values.length) return;
      values[at] += amplitude * Math.cos(k);
      values[at + 1] += amplitude * Math.sin(k);
    }
  };
}

/** Independent shaped frames under half-overlapped sine windows, whose squares sum to 1. */
function noise(signal: Signal, sampler: Sampler, draw: Draw): Writer {
  const widthHz = widthHzOf(signal);
  const length = powerOfTwoOver(Math.max(256, (NOISE_BINS * sampler.rateHz) / widthHz));
  const binHz = sampler.rateHz / length;
  const [shape, window] = [new Float32Array(length), new Float32Array(length)];
  for (let k = 0; k < length; k++) {
    const hz = sampler.centerHz + (k < length / 2 ? k : k - length) * binHz;
    const milliwatts = signal.strength * binHz * gaussian(hz - signal.hz, widthHz);
    shape[k] = milliwatts > 1e-30 ? Math.sqrt(milliwatts / 2) * sampler.gainAt(hz) : 0;
    window[k] = Math.sin((Math.PI * (k + 0.5)) / length);
  }
  const frame = new Float32Array(2 * length);
  return (values) => {
    for (let start = -length; start < values.length; start += length) {
      draw.addNoise(frame.fill(0), 1);
      for (let i = 0; i < frame.length; i++) frame[i] *= shape[i >> 1];
      inverseFft(frame);
      const end = Math.min(frame.length, values.length - start);
      for (let i = Math.max(0, -start); i < end; i++)
        values[start + i] += frame[i] * window[i >> 1];
    }
  };
}

function steady(signal: Signal, sampler: Sampler, draw: Draw): Writer {
  if (signal.kind === 'noise') return noise(signal, sampler, draw);
  if (signal.kind === 'pulses') return (signal.sigmaSeconds ? comb : impulses)(signal, sampler);
  const amplitude = Math.sqrt(signal.strength) * sampler.gainAt(signal.hz);
  return periodic(Float32Array.of(amplitude, 0, amplitude, 0), 0, signal.hz, sampler);
}

export function writerOf(signal: Signal, sampler: Sampler, draw: Draw, frames?: Frames): Writer {
  const write = steady(signal, sampler, draw);
  const { rateHz } = sampler;
  return (values, startSeconds) => {
    const endSeconds = startSeconds + values.length / 2 / rateHz;
    for (const burst of burstsIn(frames, [startSeconds, endSeconds])) {
      const [first, end] = burst.map((seconds) => Math.round((seconds - startSeconds) * rateHz));
      write(values.subarray(2 * first, 2 * end), startSeconds + first / rateHz);
    }
  };
}
