import { coast, type CisprBand } from '../../model/cispr.js';
import type { Detector } from '../../model/detectors/table.js';
import type { ChannelKernel, KernelInput } from '../engine.js';
import { MeterBank, meterBanks } from '../meter-bank.js';
import { windowUnits, wrapBin, type ChannelPlan } from '../plans.js';
import { Arena } from './arena.js';
import { KERNEL_FULL_SCALE, withInput, type Fields } from './jobs.js';
import { meterConstants } from './meter-constants.js';
import { pastSteps, WINDOW_PAST } from './past-steps.js';
import { NO_JOB, type Pool } from './pool.js';
import { storeTwiddles, storeWideFft, type WideFft } from './twiddles.js';

// These mirror src/kernels/channelizer.h, meters.h and sliding.h.
const RUN = { rms: 1, peak: 2, envelopes: 16, roughPeak: 32 };
const HELD_SLOT = { rms: 0, peak: 8 };
const [INPUT, FIRST_POLE, SECOND_POLE, DEFLECTION] = [0, 1, 2, 3];
const CISPR_SLOTS = 9;
const INTERLEAVE = 4;

interface FusedMeter {
  readonly bit: number;
  readonly firstSlot: number;
  /** Its highest deflection from here on, `phase` outputs into a tick. */
  coast(slot: (index: number) => number, band: CisprBand, fixed: Fields, phase: number): number;
}

/** The meters that the C has built in, for speed. Any other runs on envelopes that it hands over. */
const FUSED: Partial<Record<Detector, FusedMeter>> = {
  'quasi-peak': {
    bit: 4,
    firstSlot: 0,
    coast(slot, band, { quasiPeakGain }) {
      const voltage = quasiPeakGain * slot(INPUT);
      return coast(band, voltage, slot(FIRST_POLE), slot(SECOND_POLE), band.dischargeSeconds);
    },
  },
  'cispr-average': {
    bit: 8,
    firstSlot: 4,
    coast(slot, band, { pole, averageGain, tick }, phase) {
      // What it has summed since its last tick goes into the first pole.
      const push = averageGain * slot(INPUT) - (slot(FIRST_POLE) * phase) / tick;
      return coast(band, 0, slot(FIRST_POLE) + pole * push, slot(SECOND_POLE), 0);
    },
  },
};

const POWER_SCALE = KERNEL_FULL_SCALE ** -2;

const NO_METERS = {
  charge0: 0,
  charge1: 0,
  charge2: 0,
  halfCharge0: 0,
  halfCharge1: 0,
  halfCharge2: 0,
  discharge: 0,
  pole: 0,
  quasiPeakGain: 0,
  averageGain: 0,
};

/** Channels in a lane. Longer runs share more of their bins; shorter ones make more, and fuller, tasks. */
function runLength({ grid, spacing }: ChannelPlan, lanes: number): number {
  let unit = INTERLEAVE;
  while ((unit * spacing) % lanes) unit += INTERLEAVE;
  const wanted = Math.min(32, grid.count / lanes / 12);
  return unit * Math.max(1, Math.floor(wanted / unit));
}

export class SimdChannelKernel implements ChannelKernel {
  private readonly arena: Arena;
  private readonly fft: WideFft;
  private readonly transform: Fields;
  private readonly fixed: Fields;
  private readonly tasks: number;
  private readonly slots: number;
  private readonly state: Float32Array;
  /** Where each channel's first slot is in `state`; its next is `lanes` further on. */
  private readonly places: Int32Array;
  private readonly scratchBytes: number;
  private readonly banks: ReadonlyMap<Detector, MeterBank>;
  /** The last job that moves `state`. */
  private detecting = NO_JOB;
  private phase = 0;

  constructor(
    private readonly pool: Pool,
    private readonly plan: ChannelPlan,
    detectors: ReadonlySet<Detector>,
  ) {
    const { lanes } = pool;
    const { frameLength, length, spacing, margin, hop, grid, taps, detection } = plan;
    const arena = (this.arena = new Arena(pool));
    const run = runLength(plan, lanes);
    const window = detection.kind === 'rms' ? detection.window : { whole: 0, fraction: 0 };
    const slots = detection.kind === 'rms' ? WINDOW_PAST + window.whole : CISPR_SLOTS;
    this.slots = slots;
    this.banks = meterBanks(
      plan,
      [...detectors].filter((detector) => !FUSED[detector]),
    );
    this.tasks = Math.ceil(grid.count / (lanes * run));
    this.state = arena.zeros(this.tasks * run * slots * lanes);
    this.places = new Int32Array(grid.count);
    for (let channel = 0; channel < grid.count; channel++) {
      const lane = Math.floor(channel / run);
      this.places[channel] =
        (Math.floor(lane / lanes) * run + (channel % run)) * slots * lanes + (lane % lanes);
    }
    this.fft = storeWideFft(arena, frameLength, lanes);
    this.transform = { ...this.fft.fields, hop: plan.hopSamples };
    this.scratchBytes = 4 * lanes * (3 * (run * spacing + 2 * lanes) + 21 * length + window.whole);
    this.fixed = {
      bins: frameLength,
      rows: this.fft.fields.rows,
      length,
      twiddles: storeTwiddles(arena, 4 * length),
      weights: arena.store(taps.weights),
      firstBin: wrapBin(taps.firstBin, frameLength),
      spacing,
      run,
      margin,
      hop,
      detectors: [...detectors].reduce(
        (bits, detector) => bits | (FUSED[detector]?.bit ?? 0),
        (detection.kind === 'rms' ? RUN.rms : 0) | (this.banks.size > 0 ? RUN.envelopes : 0),
      ),
      envelopes: 0,
      ...window,
      ...(detection.kind === 'rms'
        ? { tick: detection.window.unitsPerStep, ...NO_METERS }
        : {
            tick: detection.tickOutputs,
            ...meterConstants(detection.band, plan.outputSeconds, detection.tickOutputs),
          }),
      state: this.state.byteOffset,
    };
  }

  run(
    input: KernelInput,
    { frames, outputs, peak, rough, last }: Parameters<ChannelKernel['run']>[1],
  ): void {
    const { pool, plan, fixed } = this;
    const bins = pool.heap.allocate(Float32Array, 2 * frames * plan.frameLength);
    const spectra = bins.byteOffset;
    const transforming = pool.fork(
      { kind: 'transform', fixed: this.transform, batch: withInput(input, { spectra }) },
      frames,
      this.fft.scratchBytes,
    );
    const detectors = fixed.detectors | (!peak ? 0 : rough ? RUN.roughPeak : RUN.peak);
    const batch = { spectra, frames, outputs, detectors, phase: this.phase, last: Number(last) };
    const count = Math.min(outputs, frames * plan.hop);
    if (this.banks.size > 0) this.runWithBanks(batch, count, transforming);
    else this.detect(batch, transforming);
    pool.release(bins);
    this.phase = (this.phase + count) % fixed.tick;
  }

  take(detector: Detector, goesOn = false): Float32Array {
    const bank = this.banks.get(detector);
    if (bank) return bank.take(POWER_SCALE);
    this.pool.join(this.detecting);
    const { state, places } = this;
    const { detection } = this.plan;
    const { lanes } = this.pool;
    const meter = FUSED[detector];
    const scale = POWER_SCALE / (detection.kind === 'rms' ? windowUnits(detection.window) : 1);
    const held = detection.kind === 'rms' ? HELD_SLOT.rms : HELD_SLOT.peak;
    const slot = (meter ? meter.firstSlot + DEFLECTION : held) * lanes;
    const powers = new Float32Array(places.length);
    for (let channel = 0; channel < places.length; channel++) {
      const at = places[channel] + slot;
      powers[channel] = scale * (meter ? state[at] * state[at] : state[at]);
      // A meter's next stretch starts from where its needle stands.
      if (!goesOn) state[at] = meter ? state[at - lanes] : 0;
    }
    return powers;
  }

  steps(count: number, stride: number): Float32Array {
    const { pool, state, places } = this;
    const { whole, fraction, tick } = this.fixed;
    pool.join(this.detecting);
    const scale = POWER_SCALE / (tick * (whole + fraction));
    return pastSteps(state, places, { lanes: pool.lanes, whole, count, stride }, scale);
  }

  coast(detector: Detector): Float32Array {
    const { state, places, fixed, phase } = this;
    const { detection } = this.plan;
    const { lanes } = this.pool;
    const meter = FUSED[detector];
    if (!meter || detection.kind !== 'cispr') {
      return (this.banks.get(detector) as MeterBank).coast(POWER_SCALE);
    }
    this.pool.join(this.detecting);
    let channel = 0;
    const slot = (index: number): number =>
      state[places[channel] + (meter.firstSlot + index) * lanes];
    const powers = new Float32Array(places.length);
    for (; channel < places.length; channel++) {
      powers[channel] =
        POWER_SCALE * Math.fround(meter.coast(slot, detection.band, fixed, phase)) ** 2;
    }
    return powers;
  }

  reset(): void {
    this.pool.join(this.detecting);
    this.state.fill(0);
    for (const bank of this.banks.values()) bank.reset();
    this.phase = 0;
  }

  close(): void {
    this.arena.close();
  }

  private detect(batch: Fields, transforming: number): void {
    const job = { kind: 'channels', fixed: this.fixed, batch } as const;
    const after = [transforming, this.detecting];
    this.detecting = this.pool.fork(job, this.tasks, this.scratchBytes, after);
  }

  /** The envelopes lie as the state does, with a batch's outputs in place of the slots. */
  private runWithBanks(batch: Fields, count: number, transforming: number): void {
    const { pool, slots } = this;
    const { lanes } = pool;
    const room = batch.frames * this.plan.hop;
    const envelopes = pool.heap.allocate(Float32Array, (this.state.length / slots) * room);
    this.detect({ ...batch, envelopes: envelopes.byteOffset }, transforming);
    pool.join(this.detecting);
    this.places.forEach((place, channel) => {
      const lane = place % lanes;
      const first = ((place - lane) / slots) * room + lane;
      for (const bank of this.banks.values()) bank.add(channel, envelopes, first, count, lanes);
    });
    pool.release(envelopes);
  }
}
