import { LimitlineError } from '../errors.js';
import { clippedCount, isDead, mergeHealth, NO_SAMPLES, type Health } from '../model/health.js';
import { receiverHz, type Mixer } from '../model/mixer.js';
import type { Trace } from '../model/trace.js';
import { formatHz } from '../units.js';

/** A steady sine as the receiver saw it. */
export interface Tone {
  /** At the antenna. */
  readonly frequencyHz: number;
  readonly levelDbfs: number;
  readonly aboveNoiseDb: number;
  /** The receiver's gain setting, if the source said. */
  readonly gainDb: number | null;
  readonly simulated: boolean;
  /** The one that it came through, whether that was given or the source knew it. */
  readonly mixer?: Mixer;
}

/** A refusal that another level of the generator may mend. */
export class ToneLevelError extends LimitlineError {
  constructor(
    message: string,
    readonly fault: 'clipped' | 'weak' | 'absent',
    readonly aboveNoiseDb = 0,
  ) {
    super(message);
  }
}

/** Noise this far down moves the reading by under 0.3 dB, even when it adds in phase. */
const MIN_ABOVE_NOISE_DB = 30;
/** Less than this may be the noise itself. */
const SEEN_ABOVE_NOISE_DB = 10;
/** A radio's I/Q image is at least this much weaker than its signal. */
const IMAGE_DB = 20;
const MAX_DRIFT_DB = 0.5;
/** How far a radio's crystal may be off. */
const TUNING_ERROR = 100e-6;

/** Wide enough for a generator's drift, and narrow enough to leave noise beside the tone. */
export function toneRbwHz(sampleRateHz: number): number {
  return [1e6, 1e5, 1e4].find((rbwHz) => rbwHz <= sampleRateHz / 20) ?? 1e3;
}

/** How far from `hz`, at the antenna, a tone that was set to it is looked for. */
export function toneReachHz(hz: number, rbwHz: number, mixer?: Mixer): number {
  return rbwHz + Math.max(hz, receiverHz(mixer, hz)) * TUNING_ERROR;
}

/** Finds a calibration tone in `rms` traces of one tuning, and refuses one that cannot be trusted. */
export class ToneFinder {
  private held?: Trace;
  private lowest = new Float32Array();
  private health: Health = NO_SAMPLES;

  /** Without `nearHz`, the tone is the strongest signal. */
  constructor(private readonly nearHz?: number) {}

  add(trace: Trace): void {
    this.health = mergeHealth(this.health, trace.health);
    if (!trace.levels.some(Number.isFinite)) return;
    if (!this.held) {
      this.held = { ...trace, levels: trace.levels.slice() };
      this.lowest = trace.levels.slice();
    } else if (trace.centerHz !== this.held.centerHz || trace.rbwHz !== this.held.rbwHz) {
      throw new LimitlineError('it changes its tuning. Give one recording for each frequency.');
    }
    const highest = this.held.levels;
    trace.levels.forEach((level, i) => {
      if (level > highest[i]) highest[i] = level;
      if (level < this.lowest[i]) this.lowest[i] = level;
    });
  }

  tone(): Tone {
    if (clippedCount(this.health) > 0) {
      throw new ToneLevelError(
        'it is clipped. Turn the generator down by 10 dB and record again.',
        'clipped',
      );
    }
    if (!this.held || isDead(this.health)) {
      throw new LimitlineError('it is empty, constant or too short. Record 10 ms or more.');
    }
    const { levels, startHz, stepHz, rbwHz, centerHz, origin, mixer } = this.held;
    const top = strongestChannel(this.held, this.nearHz);
    const [before, at, after] = [levels[top - 1], levels[top], levels[top + 1]];
    const noise = levels.filter((level) => !Number.isNaN(level)).sort();
    const noiseDbfs = noise[noise.length >> 1];
    const aboveNoiseDb = at - noiseDbfs;
    const mirrored = this.nearHz && levels[strongestChannel(this.held, 2 * centerHz - this.nearHz)];
    if (mirrored && mirrored >= Math.max(at + IMAGE_DB, noiseDbfs + MIN_ABOVE_NOISE_DB)) {
      throw new LimitlineError(
        'the tone is on the other side of the centre. If I and Q are swapped, give --invert; if they are not, leave it out.',
      );
    }
    const isPeak = at >= before && at >= after;
    if (!(aboveNoiseDb >= MIN_ABOVE_NOISE_DB && isPeak)) {
      const where = this.nearHz === undefined ? '' : ` at ${formatHz(this.nearHz)}`;
      throw new ToneLevelError(
        `no tone stands ${MIN_ABOVE_NOISE_DB} dB above the noise${where}. Turn the generator up, and check that it is inside the usable span.`,
        isPeak && aboveNoiseDb >= SEEN_ABOVE_NOISE_DB ? 'weak' : 'absent',
        aboveNoiseDb,
      );
    }
    // The filter is Gaussian, so a parabola in dB finds the top between channels exactly.
    const offset = (0.5 * (before - after)) / (before - 2 * at + after) || 0;
    const frequencyHz = startHz + (top + offset) * stepHz;
    if (Math.abs(frequencyHz - centerHz) < 2 * rbwHz) {
      throw new LimitlineError(
        `the strongest signal is at the centre, where radios leak. Set the tone ${formatHz(3 * rbwHz)} or more off it, and name it with --tone.`,
      );
    }
    if (at - this.lowest[top] > MAX_DRIFT_DB) {
      throw new LimitlineError(
        `the tone moves by ${(at - this.lowest[top]).toFixed(1)} dB. Turn modulation and automatic gain off, and record once it is steady.`,
      );
    }
    const levelDbfs = at - 0.25 * (before - after) * offset;
    const { gainDb = null, simulated = false } = origin ?? {};
    return { frequencyHz, levelDbfs, aboveNoiseDb, gainDb, simulated, ...(mixer && { mixer }) };
  }
}

function strongestChannel(
  { levels, startHz, stepHz, rbwHz, mixer }: Trace,
  nearHz?: number,
): number {
  const reachHz = nearHz === undefined ? Infinity : toneReachHz(nearHz, rbwHz, mixer);
  let top = -1;
  levels.forEach((level, i) => {
    const near = Math.abs(startHz + i * stepHz - (nearHz ?? startHz)) <= reachHz;
    if (near && level > (levels[top] ?? -Infinity)) top = i;
  });
  return top;
}
