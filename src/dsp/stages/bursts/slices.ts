import type { RmsKernel } from '../../../engines/engine.js';
import {
  windowUnits,
  type ChannelPlan,
  type Grid,
  type SlidingWindow,
  type SpectrumPlan,
} from '../../../engines/plans.js';

/** A record's power in each channel, slice by slice in time. */
export interface Slices {
  /** Of each slice, in units of 1 / RBW. */
  readonly lengths: Float64Array;
  /** Only every `stride`-th channel is given. */
  readonly stride: number;
  /** Channel after channel: the mean power in each slice, with full scale as 1. */
  readonly powers: Float32Array;
}

/** A narrow span can afford every channel, and the most steps that a kernel keeps. */
const FINE = { steps: 128, mostChannels: 4096 };
const COARSE_STEPS = 64;

/** A fade spreads less than this share of a channel's power, falling by so much with distance. */
const SPLATTER = { share: 0.3, perRbw: 0.1 };

/** A window that holds a whole record of `units` frames or outputs, in fine steps. */
export function slicingWindow(units: number, channels: number): SlidingWindow {
  const steps = channels <= FINE.mostChannels ? FINE.steps : COARSE_STEPS;
  const unitsPerStep = Math.max(1, Math.ceil(units / steps));
  return { unitsPerStep, whole: Math.max(1, Math.ceil(units / unitsPerStep)), fraction: 0 };
}

/** In a wide span, channels one RBW apart will do: nothing is over 3 dB down in the nearest. */
function strideOf({ count, stepHz }: Grid, rbwHz: number): number {
  return count <= FINE.mostChannels ? 1 : Math.floor(rbwHz / stepHz);
}

/**
 * Joins a kernel's `count` steps into slices, in place. The first `head` steps make one slice, and
 * so do those from `tail` on. A step's value over its `shares` is its mean power.
 */
function joined(
  steps: Float32Array,
  { count, head, tail }: { count: number; head: number; tail: number },
  shares: Float64Array,
): Float32Array {
  let to = 0;
  for (let from = 0; from < steps.length;) {
    const start = from;
    for (let slice = 0; slice < shares.length; slice++) {
      const end = start + (head + slice > tail ? count : head + slice);
      let sum = 0;
      while (from < end) sum += steps[from++];
      steps[to++] = sum / shares[slice];
    }
  }
  return steps.subarray(0, to);
}

/** From the channelizer's steps over `outputs` samples of the envelope. */
export function channelSlices(
  { rbwHz, outputSeconds, detection, grid }: ChannelPlan,
  outputs: number,
  kernel: RmsKernel,
): Slices | undefined {
  if (detection.kind !== 'rms') return undefined;
  const { unitsPerStep, whole } = detection.window;
  const count = Math.ceil(outputs / unitsPerStep);
  // A part of a step at the end joins the one before it.
  const tail = Math.floor(outputs / unitsPerStep) - 1;
  if (tail < 2 || count > whole) return undefined;
  const units = new Float64Array(tail + 1).fill(unitsPerStep);
  units[tail] = outputs - tail * unitsPerStep;
  const shares = units.map((own) => own / windowUnits(detection.window));
  const stride = strideOf(grid, rbwHz);
  return {
    stride,
    lengths: units.map((own) => own * outputSeconds * rbwHz),
    powers: joined(kernel.steps(count, stride), { count, head: 1, tail }, shares),
  };
}

/** From the power spectra's steps over a record of `samples`, which loses `lost` at each end. */
export function spectrumSlices(
  { rbwHz, hop, fade, window, grid }: SpectrumPlan,
  record: { samples: number; lost: number; frames: number; sampleRateHz: number },
  kernel: RmsKernel,
): Slices | undefined {
  const { unitsPerStep, whole } = window;
  const stepSamples = unitsPerStep * hop;
  const count = Math.ceil(record.frames / unitsPerStep);
  // The frames that hold a fade make one slice at each end, whose weight is then known exactly.
  const head = Math.ceil(2 / unitsPerStep);
  const tail = Math.floor((record.samples - fade.length) / stepSamples);
  const last = record.samples - tail * stepSamples < stepSamples / 2 ? tail - 1 : tail;
  if (last <= head || count > whole) return undefined;
  const samples = new Float64Array(last - head + 2).fill(stepSamples);
  samples[0] = head * stepSamples - hop / 2 - record.lost;
  samples[samples.length - 1] = record.samples - record.lost - (last * stepSamples - hop / 2);
  const shares = samples.map((own) => own / (whole * stepSamples));
  const stride = strideOf(grid, rbwHz);
  const powers = joined(kernel.steps(count, stride), { count, head, tail: last }, shares);
  const decay = SPLATTER.perRbw ** ((stride * grid.stepHz) / rbwHz);
  removeSplatter(powers, samples.length, 0, 1, decay);
  removeSplatter(powers, samples.length, samples.length - 1, samples.length - 2, decay);
  return { stride, lengths: samples.map((own) => (own * rbwHz) / record.sampleRateHz), powers };
}

/** A steady carrier's fade would be a burst in the channels beside it. */
function removeSplatter(
  powers: Float32Array,
  slices: number,
  edge: number,
  inner: number,
  decay: number,
): void {
  const spread = new Float64Array(powers.length / slices);
  for (let channel = 0, below = 0; channel < spread.length; channel++)
    spread[channel] = below = Math.max(below * decay, powers[channel * slices + inner]);
  for (let channel = spread.length - 1, above = 0; channel >= 0; channel--) {
    const at = channel * slices;
    above = Math.max(above * decay, spread[channel]);
    if (powers[at + edge] > powers[at + inner])
      powers[at + edge] = Math.max(powers[at + inner], powers[at + edge] - SPLATTER.share * above);
  }
}
