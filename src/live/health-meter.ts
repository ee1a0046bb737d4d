import { sampleCount, type SampleBlock } from '../model/block.js';
import { clippedCount } from '../model/health.js';
import { isLiveAnalyser } from '../model/hold.js';
import type { Trace } from '../model/trace.js';
import type { InputHealth } from '../protocol/messages.js';

/** How often `tick` must be called. */
export const TICK_MS = 250;
/** Rate, load and clipping are taken over this many ticks. */
const WINDOW_TICKS = 8;
/** Silence is counted in ticks, so that a thread that was busy is not taken for a dead input. */
const PATIENCE_TICKS = 8;
/** An oscilloscope or a sweep pauses between its records by design. */
const PATIENCE_TICKS_FOR_RECORDS = 40;
const PATIENCE_TICKS_AFTER_WARNING = 2;
const FULL_LOAD = 0.85;

interface Tally {
  readonly atMs: number;
  readonly samples: number;
  readonly busyMs: number;
  readonly clippedTraces: number;
}

/**
 * Watches samples on their way to the detectors, and says how the input is doing.
 * When a stream falls silent the device goes unwatched, so that time is marked as a gap.
 */
export class HealthMeter {
  private health: InputHealth = { state: 'starting' };
  private readonly tallies: Tally[] = [];
  private readonly counts = { samples: 0, lostSamples: 0, gaps: 0 };
  private clippedTraces = 0;
  private last?: SampleBlock;
  /** A live analyser gives no samples, and is heard of only by its traces. */
  private hasSwept = false;
  private silentTicks = 0;
  private patienceTicks = PATIENCE_TICKS;
  private warning?: string;

  /** `isLive` overrides what the blocks' origin says. */
  constructor(
    private readonly onHealth: (health: InputHealth) => void,
    private readonly isLive?: boolean,
  ) {}

  private get live(): boolean {
    return this.isLive ?? this.last?.stream.origin?.live ?? false;
  }

  private get stalled(): boolean {
    const gaveWarning = this.warning !== undefined && this.patienceTicks === PATIENCE_TICKS;
    if (this.hasSwept && !gaveWarning) return false;
    return this.silentTicks >= (gaveWarning ? PATIENCE_TICKS_AFTER_WARNING : this.patienceTicks);
  }

  /** The source's own account of its trouble, which is shown while it is silent. */
  noteWarning(message: string): void {
    this.warning = message;
  }

  noteTrace(trace: Trace): void {
    if (clippedCount(trace.health) > 0) this.clippedTraces++;
    if (!isLiveAnalyser(trace)) return;
    [this.hasSwept, this.silentTicks, this.warning] = [true, 0, undefined];
    // A sweep may take any time, so only a monitor's word that it is lost counts.
    this.patienceTicks = trace.origin?.live ? PATIENCE_TICKS : Infinity;
    this.passed();
  }

  /** The block that was admitted has been measured. */
  passed(): void {
    if (this.health.state !== 'running') this.report();
  }

  /** The input has ended. If that was during a silence, this gives the block that marks the gap. */
  end(): SampleBlock[] {
    const last = this.live && this.stalled ? this.last : undefined;
    const marks = last ? [this.admit({ ...nothingAfter(last), breakBefore: 'gap' })] : [];
    this.update(this.counts);
    return marks;
  }

  admit(arrived: SampleBlock): SampleBlock {
    const unwatched = this.live && this.stalled && this.last && !arrived.breakBefore;
    const block: SampleBlock = unwatched ? { ...arrived, breakBefore: 'gap' } : arrived;
    if (block.breakBefore === 'restart') this.patienceTicks = PATIENCE_TICKS_FOR_RECORDS;
    if (block.breakBefore === 'gap') {
      const expected = this.last ? nothingAfter(this.last).firstIndex : 0;
      this.counts.lostSamples += Math.max(0, block.firstIndex - expected);
      this.counts.gaps++;
    }
    this.counts.samples += sampleCount(block);
    this.last = block;
    this.silentTicks = 0;
    this.warning = undefined;
    return block;
  }

  tick(): void {
    this.silentTicks++;
    this.tallies.push({
      atMs: performance.now(),
      samples: this.counts.samples,
      busyMs: performance.eventLoopUtilization().active,
      clippedTraces: this.clippedTraces,
    });
    if (this.tallies.length > WINDOW_TICKS + 1) this.tallies.shift();
    this.report();
  }

  private update(change: Partial<InputHealth>): void {
    this.onHealth((this.health = { ...this.health, ...change }));
  }

  private recent(): Pick<InputHealth, 'inputRateHz' | 'load' | 'clipping'> {
    const [then, now] = [this.tallies[0], this.tallies[this.tallies.length - 1]];
    if (then === now) return {};
    const spanMs = now.atMs - then.atMs;
    return {
      inputRateHz: Math.round((1000 * (now.samples - then.samples)) / spanMs),
      load: Math.min(1, Math.round((1000 * (now.busyMs - then.busyMs)) / spanMs) / 1000),
      clipping: now.clippedTraces > then.clippedTraces,
    };
  }

  private report(): void {
    if (this.hasSwept) {
      const state = this.stalled ? 'stalled' : 'running';
      const message = this.stalled ? this.warning : undefined;
      return this.update({ state, message, clipping: this.recent().clipping });
    }
    if (!this.last) return this.update({ message: this.warning ?? 'Waiting for samples.' });
    const { sampleRateHz, origin } = this.last.stream;
    const facts = { sampleRateHz, simulated: origin?.simulated, ...this.recent() };
    const state = this.stalled ? 'stalled' : 'running';
    const message = this.stalled ? this.silence() : this.slowness(facts);
    this.update({ ...this.counts, ...facts, state, message });
  }

  private silence(): string {
    const seconds = Math.round((this.silentTicks * TICK_MS) / 1000);
    return `No samples for ${seconds} s. ${this.warning ?? 'Check the input.'}`;
  }

  private slowness({
    sampleRateHz = 0,
    inputRateHz,
    load = 0,
  }: Partial<InputHealth>): string | undefined {
    const speed = (inputRateHz ?? Infinity) / sampleRateHz;
    const settled = this.tallies.length > WINDOW_TICKS && this.patienceTicks === PATIENCE_TICKS;
    if (!settled || speed > 0.9 || (this.live && load < FULL_LOAD)) return undefined;
    const percent = `${Number((100 * speed).toPrecision(2))}%`;
    return this.live
      ? `The detectors keep up with only ${percent} of the samples. Lower the rate, or narrow the range with --from and --to.`
      : `Playing at ${percent} of real time, as fast as this machine can. No sample is skipped.`;
  }
}

/** A block with no samples, where `block` ends. */
function nothingAfter(block: SampleBlock): SampleBlock {
  const firstIndex = block.firstIndex + sampleCount(block);
  return { stream: block.stream, samples: block.samples.subarray(0, 0), firstIndex };
}
