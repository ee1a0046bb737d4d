import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import { TURN, valuesPerSample, voltsOf, type Emitter, type View } from './emitter.js';
import { CHIP_RATE_HZ, frameChips, HRP_CHANNELS, type FrameLayout } from './hrp-frame.js';
import { highestEnergy, referencePulse } from './hrp-spectrum.js';
import { FilteredPulse } from './pulse.js';
import { randomAt } from './random.js';

export interface TagSettings extends FrameLayout {
  readonly channel: number;
  /** The highest mean power in 1 MHz and 1 ms. */
  readonly levelDbm: number;
  /** From one frame to the next; at least 1 ms, so that the worst millisecond holds just one. */
  readonly intervalSeconds: number;
  /** No frame begins after this. */
  readonly stopSeconds: number;
  /** The amplitude of a moving reflection at its strongest, against the direct ray. */
  readonly echo: number;
  readonly seed: number;
}

const FIRST_FRAME_SECONDS = 50e-6;
const ECHO = { delaySeconds: 100e-9, startSeconds: 2, periodSeconds: 9, turnsPerSecond: 0.3 };

/** One frame in I and Q, as the view sees it; undefined if it sees none of it. */
function renderFrame(
  chips: Int8Array,
  voltsPerHz: number,
  channel: number,
  view: View,
): Float32Array | undefined {
  const { centerHz, pulseSeconds } = HRP_CHANNELS[channel];
  const spectrum = (hz: number): number => voltsPerHz * referencePulse(hz - centerHz, pulseSeconds);
  const pulse = new FilteredPulse({ spectrum, reachSeconds: 8 * pulseSeconds }, view);
  if (pulse.silent) return undefined;
  const samplesPerChip = view.sampleRateHz / CHIP_RATE_HZ;
  const turnsPerChip = (centerHz - view.centerHz) / CHIP_RATE_HZ;
  const frame = new Float32Array(2 * Math.ceil(chips.length * samplesPerChip + 2 * pulse.reach));
  for (let k = 0; k < chips.length; k++) {
    if (chips[k] === 0) continue;
    const turns = k * turnsPerChip + (chips[k] < 0 ? 0.5 : 0);
    pulse.addTo(frame, 2, pulse.reach + k * samplesPerChip, turns);
  }
  return frame;
}

/** Adds a copy of `frame` that begins `at` samples in, scaled and turned. */
function addFrame(
  samples: Float32Array,
  width: 1 | 2,
  frame: Float32Array,
  { at, gain, turns }: { at: number; gain: number; turns: number },
): void {
  const cos = gain * Math.cos(TURN * turns);
  const sin = gain * Math.sin(TURN * turns);
  const end = Math.min(samples.length / width, at + frame.length / 2);
  for (let n = Math.max(0, at); n < end; n++) {
    const re = frame[2 * (n - at)];
    const im = frame[2 * (n - at) + 1];
    samples[width * n] += re * cos - im * sin;
    if (width === 2) samples[2 * n + 1] += re * sin + im * cos;
  }
}

function echoAt(seconds: number, strongest: number): number {
  const periods = Math.max(0, seconds - ECHO.startSeconds) / ECHO.periodSeconds;
  return strongest * Math.sin(Math.PI * periods) ** 2;
}

/**
 * A tag that repeats one frame, as in its test mode, each time at a new carrier phase. The direct
 * ray and the echo share the amplitude, so the echo moves the live trace but never raises the hold.
 */
export function hrpTag(settings: TagSettings): Emitter {
  const { channel, intervalSeconds, seed } = settings;
  const chips = frameChips(settings, seed);
  const energy = highestEnergy(chips, HRP_CHANNELS[channel].pulseSeconds);
  const voltsPerHz = voltsOf(settings.levelDbm) * Math.sqrt(AVERAGE_SECONDS / energy);
  return (view) => {
    const frame = renderFrame(chips, voltsPerHz, channel, view);
    if (!frame) return undefined;
    const { sampleRateHz } = view;
    const width = valuesPerSample(view);
    const delay = Math.ceil(ECHO.delaySeconds * sampleRateHz);
    return (samples, firstIndex) => {
      const earliest = (firstIndex - frame.length / 2 - delay) / sampleRateHz - FIRST_FRAME_SECONDS;
      for (let k = Math.max(0, Math.floor(earliest / intervalSeconds)); ; k++) {
        const seconds = FIRST_FRAME_SECONDS + k * intervalSeconds;
        const at = Math.round(seconds * sampleRateHz) - firstIndex;
        if (at >= samples.length / width || seconds > settings.stopSeconds) return;
        const echo = echoAt(seconds, settings.echo);
        const turns = randomAt(seed + 1, k);
        addFrame(samples, width, frame, { at, gain: 1 / (1 + echo), turns });
        if (echo === 0) continue;
        addFrame(samples, width, frame, {
          at: at + delay,
          gain: echo / (1 + echo),
          turns: turns + ECHO.turnsPerSecond * seconds,
        });
      }
    };
  };
}
