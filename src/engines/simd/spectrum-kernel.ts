import type { KernelInput, SpectrumKernel } from '../engine.js';
import { wrapBin, type SpectrumPlan } from '../plans.js';
import { Arena } from './arena.js';
import { KERNEL_FULL_SCALE, withInput, type Fields } from './jobs.js';
import { pastSteps, WINDOW_PAST } from './past-steps.js';
import { NO_JOB, type Pool } from './pool.js';
import { storeWideFft } from './twiddles.js';

const CHANNELS_PER_TASK = 128;

export class SimdSpectrumKernel implements SpectrumKernel {
  private readonly arena: Arena;
  private readonly fixed: Fields;
  /** For each vector of channels: the highest sum, a spare, and the past steps. */
  private readonly state: Float32Array;
  /** Where each channel's first slot is in `state`. */
  private readonly places: Int32Array;
  private readonly scratchBytes: number;
  /** The last job that moves `state`. */
  private sliding = NO_JOB;

  constructor(
    private readonly pool: Pool,
    private readonly plan: SpectrumPlan,
  ) {
    const { frameLength, hop, frameWindow, fade, window, spacing, taps, grid } = plan;
    const arena = (this.arena = new Arena(pool));
    const channels = 16 * Math.ceil(grid.count / 16);
    const fft = storeWideFft(arena, frameLength, pool.lanes);
    const slots = WINDOW_PAST + window.whole;
    this.state = arena.zeros(channels * slots);
    this.places = new Int32Array(grid.count).map(
      (_, channel) => (channel - (channel % pool.lanes)) * slots + (channel % pool.lanes),
    );
    this.scratchBytes =
      fft.scratchBytes + 4 * (4 * frameLength + channels * spacing + taps.weights.length);
    this.fixed = {
      ...fft.fields,
      hop,
      framesPerStep: window.unitsPerStep,
      window: arena.store(frameWindow, 1 / frameLength),
      fadeLength: fade.length,
      fade: arena.store(fade),
      firstBin: wrapBin(taps.firstBin, frameLength),
      spacing,
      taps: taps.weights.length,
      channels,
      channelsPerTask: CHANNELS_PER_TASK,
      weights: arena.store(taps.weights),
      whole: window.whole,
      fraction: window.fraction,
      state: this.state.byteOffset,
    };
  }

  run(input: KernelInput, batch: Parameters<SpectrumKernel['run']>[1]): void {
    const { pool, fixed } = this;
    const count = Math.ceil(batch.frames / fixed.framesPerStep);
    const fresh = pool.heap.allocate(Float32Array, count * fixed.channels);
    const steps = fresh.byteOffset;
    const summing = pool.fork(
      { kind: 'spectrum', fixed, batch: withInput(input, { ...batch, steps }) },
      count,
      this.scratchBytes,
    );
    this.sliding = pool.fork(
      { kind: 'slide', fixed, batch: { steps, count } },
      Math.ceil(fixed.channels / CHANNELS_PER_TASK),
      4 * pool.lanes * (fixed.whole + count),
      [summing, this.sliding],
    );
    pool.release(fresh);
  }

  take(): Float32Array {
    this.pool.join(this.sliding);
    const { state, places } = this;
    const powers = new Float32Array(places.length);
    for (let channel = 0; channel < powers.length; channel++) {
      const at = places[channel];
      powers[channel] = state[at] / KERNEL_FULL_SCALE ** 2;
      state[at] = 0;
    }
    return powers;
  }

  steps(count: number, stride: number): Float32Array {
    this.pool.join(this.sliding);
    const layout = { lanes: this.pool.lanes, whole: this.plan.window.whole, count, stride };
    return pastSteps(this.state, this.places, layout, KERNEL_FULL_SCALE ** -2);
  }

  reset(): void {
    this.pool.join(this.sliding);
    this.state.fill(0);
  }

  close(): void {
    this.arena.close();
  }
}
